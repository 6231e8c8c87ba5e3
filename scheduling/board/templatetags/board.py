import json

from django import template
from django.utils.html import format_html
from django.utils.safestring import SafeString

from tinkerplan.broker.templatetags.shown import figure
from tinkerplan.wording.formats import with_euro

register = template.Library()


@register.simple_tag
def command(action: str, **values: object) -> SafeString:
    """The attribute that makes a button ask for this change."""
    if isinstance(values.get("bookings"), str):
        values["bookings"] = [values["bookings"]]
    return format_html('data-command="{}"', json.dumps({"action": action, **values}))


def _sign(value: float, places: int) -> str:
    return "+" if round(value, places) > 0 else "−" if round(value, places) < 0 else ""


@register.filter
def more_euros(value: float) -> str:
    return with_euro(_sign(value, 2) + figure(abs(value), 2))


@register.filter
def more_km(value: float) -> str:
    places = int(abs(value) < 10)
    return f"{_sign(value, places)}{figure(abs(value), places)}\N{NO-BREAK SPACE}km"


@register.filter
def minus(value: float, other: float) -> float:
    return value - other


@register.filter
def at_least(value: float, least: float) -> float:
    return max(value, least)
