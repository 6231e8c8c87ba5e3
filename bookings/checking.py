"""What makes an order wrong, whichever way it came in."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from bookings.luggage import NO_BAGS
from bookings.models import Booking, BookingStatus, Direction, Flight, Language, Promise
from bookings.orders import PART_MARK, Order
from bookings.promises import Terms

MOST_PASSENGERS = 999
MOST_LUGGAGE = 9999
LONGEST = {
    **{
        name: getattr(Booking._meta.get_field(name), "max_length", 0)
        for name in ("name", "email", "address", "postcode", "city")
    },
    "flight": getattr(Flight._meta.get_field("number"), "max_length", 0),
    "reference": 64,
    "outward": 64,
    "phone": 64,
    "notes": 2000,
}
EARLIEST, LATEST = datetime(2000, 1, 1, tzinfo=UTC), datetime(2100, 1, 1, tzinfo=UTC)
UNSHOWABLE = re.compile(r"[\x00-\x08\x0e-\x1f\x7f\ud800-\udfff]")
OF_A_PART = re.compile(rf"{PART_MARK}[0-9]+\Z")

ERASED = gettext_lazy("This booking's details were erased, so it can no longer be changed.")

# The name of the order's field, and the remedy.
Fault = tuple[str, str]


class OrderError(ValueError):
    def __init__(self, reference: str, faults: list[Fault]) -> None:
        super().__init__("; ".join(f"{field}: {remedy}" for field, remedy in faults))
        self.reference, self.faults = reference, faults


def faults_in(order: Order, margin: timedelta | None) -> list[Fault]:
    """All that can be told from the order alone, and from how long after its flight it is."""
    times = _times(order, margin)
    return [*_texts(order), *_choices(order), *_load(order), *times, *_terms(order)]


def _texts(order: Order) -> Iterator[Fault]:
    for field, most in LONGEST.items():
        text = getattr(order, field)
        if UNSHOWABLE.search(text):
            yield field, _("This holds a character that cannot be shown. Type it again.")
        elif len(text) > most:
            yield field, _("Shorten this to %(most)d characters.") % {"most": most}
    if not order.reference:
        yield "reference", _("Give each booking a reference of its own.")
    elif OF_A_PART.search(order.reference):
        remedy = _("This names a part of a split party. Use %s, with the whole party's numbers.")
        yield "reference", remedy % OF_A_PART.sub("", order.reference)
    try:
        if order.email:
            validate_email(order.email)
    except ValidationError:
        yield "email", _("Write one e-mail address, or leave it empty.")


DIRECTIONS, STATUSES, LANGUAGES = Direction.values, BookingStatus.values, Language.values


def _choices(order: Order) -> Iterator[Fault]:
    for field, known in (("direction", DIRECTIONS), ("status", STATUSES), ("language", LANGUAGES)):
        if getattr(order, field) not in known:
            yield field, _("Write one of %s.") % ", ".join(known)
    if order.lat is not None or order.lon is not None:
        for field, degrees, most in (("lat", order.lat, 90), ("lon", order.lon, 180)):
            if degrees is None or not abs(degrees) <= most:
                remedy = _("Write both lat and lon in decimal degrees, such as 52.0886 and 5.1174.")
                yield field, remedy


def _load(order: Order) -> Iterator[Fault]:
    luggage = order.luggage if order.bags == NO_BAGS else order.bags.units
    for field, number, least, most in (
        ("passengers", order.passengers, 1, MOST_PASSENGERS),
        ("luggage", min(order.bags) if min(order.bags) < 0 else luggage, 0, MOST_LUGGAGE),
    ):
        if not least <= number <= most:
            remedy = _("Write a whole number from %(least)d to %(most)d.")
            yield field, remedy % {"least": least, "most": most}


def _times(order: Order, margin: timedelta | None) -> Iterator[Fault]:
    for field in ("flight_time", "airport_time", "booked_at"):
        moment = getattr(order, field)
        if moment and not (moment.tzinfo and EARLIEST <= moment < LATEST):
            yield field, _("Give a time from the years 2000 to 2099, with its time zone.")
            return
    if not order.flight_time and not order.airport_time:
        yield "flight_time", _("Give the flight's date and time, or an airport time.")
    elif margin:
        after = margin.total_seconds()
        if order.direction == Direction.TO and after > 0:
            yield "airport_time", _("This is after the flight leaves. Check both times.")
        elif order.direction == Direction.BACK and after < 0:
            yield "airport_time", _("This is before the flight lands. Check both times.")


def _terms(order: Order) -> Iterator[Fault]:
    if order.own_terms:
        try:
            own_promise("own", order.own_terms).full_clean()
        except ValidationError as error:
            yield "own_terms", " ".join(error.messages)


def own_promise(name: str, terms: Terms) -> Promise:
    return Promise(name=name, current=False, own=True, **vars(terms))
