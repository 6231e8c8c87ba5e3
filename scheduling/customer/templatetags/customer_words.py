from django import template

from scheduling.customer.wording import home, in_full, meeting_point
from tinkerplan.broker.templatetags.shown import clock

register = template.Library()
register.filter(clock)
register.filter(home)
register.filter(in_full)
register.filter(meeting_point)
