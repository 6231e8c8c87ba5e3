"""A stored party as the texts in its form, and an edit carried over to a newer party."""

from collections.abc import Mapping
from datetime import datetime

from django.utils import timezone

from bookings.luggage import NO_BAGS
from bookings.models import Direction
from bookings.orders import Party
from bookings.pages.forms.party import ADDRESS, DETAILS
from bookings.promises import Terms
from tinkerplan.broker.templatetags.shown import clock

Texts = dict[str, str]


def texts_of(party: Party) -> Texts:
    return _party(party) | _trip(party)


def texts_for_return(party: Party) -> Texts:
    lead = party.lead
    return _party(party) | {"direction": opposite(lead.direction), "airport": lead.airport.code}


def opposite(direction: str) -> str:
    return Direction.BACK if direction == Direction.TO else Direction.TO


def merged(typed: Mapping[str, str], shown: Mapping[str, str], now: Texts) -> Texts:
    """What the user changed in the form that was `shown`, and for the rest what is stored `now`."""
    return dict(typed) | {
        name: text
        for name, text in now.items()
        if name in shown and typed.get(name, "").split() == shown[name].split()
    }


def _party(party: Party) -> Texts:
    order = party.order()
    values = {
        **{n: getattr(order, n) for n in (*DETAILS, *ADDRESS, "language", "passengers", "promise")},
        **{kind: pieces or None for kind, pieces in order.bags._asdict().items()},
        "luggage": order.luggage if order.luggage and order.bags == NO_BAGS else None,
        "own": order.own_terms is not None,
        **vars(Terms.of(party.lead.promise)),
    }
    return {name: _text(value) for name, value in values.items()}


def _trip(party: Party) -> Texts:
    order = party.order()
    day = _day(order.flight_time or order.airport_time)
    airport_day = _day(order.airport_time)
    return {
        "direction": order.direction,
        "airport": order.airport.code,
        "flight": order.flight,
        "intercontinental": _text(order.intercontinental),
        "day": day,
        "flight_time": _time(order.flight_time),
        "airport_time": _time(order.airport_time),
        "airport_day": "" if airport_day == day else airport_day,
    }


def _text(value: object) -> str:
    if isinstance(value, bool):
        return "on" * value
    return "" if value is None else str(value)


def _day(moment: datetime | None) -> str:
    return f"{timezone.localdate(moment):%d-%m-%Y}" if moment else ""


def _time(moment: datetime | None) -> str:
    return clock(moment, timezone.localdate(moment)) if moment else ""
