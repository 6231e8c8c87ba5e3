"""How times and amounts are written on every page."""

from datetime import date, datetime

from django import template
from django.utils import timezone

from tinkerplan.broker.clock import readings
from tinkerplan.wording.formats import dated, figure, with_euro

register = template.Library()
register.filter(figure)


@register.filter
def clock(moment: datetime, day: date | None = None) -> str:
    """Whole minutes, rounded down, with the date unless it is `day`."""
    local = timezone.localtime(moment)
    text = f"{local:%H:%M}"
    # When summer time ends, an hour comes twice.
    if len(readings(local)) > 1:
        text += f" {local.tzname()}"
    if local.date() != day:
        text = f"{dated(local)} {text}"
    return text


@register.filter
def km(value: float) -> str:
    return f"{figure(value)}\N{NO-BREAK SPACE}km"


@register.filter
def euros(value: float) -> str:
    return with_euro(figure(value, 2))
