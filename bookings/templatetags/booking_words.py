from django import template

from bookings.pages.words import in_full
from bookings.wording import by_kind

register = template.Library()
register.filter(by_kind)
register.filter(in_full)
