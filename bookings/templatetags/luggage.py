from django import template

from bookings.wording import by_kind

register = template.Library()
register.filter(by_kind)
