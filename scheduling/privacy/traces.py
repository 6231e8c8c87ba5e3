"""What some bookings hold and have held, by which their customer can be known elsewhere."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from functools import cached_property
from typing import Any

from django.db.models import Q, QuerySet

from bookings.models import Booking
from bookings.plain import plain
from scheduling.plans.models import Placement
from tinkerplan.accounts.models import AuditEntry
from tinkerplan.broker.clock import broker_zone
from tinkerplan.geo.osrm import Place

WRITTEN = ("name", "phone", "email", "address", "postcode")
# Of a phone number, what is the same however it is written.
LAST_DIGITS = 9
# Such as 12 or A could be anything.
TELLING_REFERENCE = re.compile(r"(?=.*[a-z])(?=.*[0-9]).{4,}|.{6,}")
NOT_NAMES = {"van", "der", "den", "het", "ter", "ten", "the", "and", "mrs", "dhr", "mevr", "fam"}


def with_parts(leads: Iterable[int]) -> QuerySet[Booking]:
    ids = list(leads)
    return Booking.objects.filter(Q(pk__in=ids) | Q(lead__in=ids)).order_by("pk")


def history_of(bookings: Iterable[Booking]) -> QuerySet[AuditEntry]:
    ids = [booking.pk for booking in bookings]
    return AuditEntry.objects.filter(subject_type=Booking._meta.label_lower, subject_id__in=ids)


class Traces:
    def __init__(self, bookings: Sequence[Booking]) -> None:
        self.bookings = bookings
        self.references = {booking.reference for booking in bookings}
        self.values: defaultdict[str, set[str]] = defaultdict(set)
        self.places: set[Place] = set()
        self._times = {booking.airport_time for booking in bookings}
        changes = defaultdict(list)
        for pk, detail in history_of(bookings).reverse().values_list("subject_id", "detail"):
            changes[pk].append(detail.get("changes", {}))
        for booking in bookings:
            if booking.unpinned_lat is not None and booking.unpinned_lon is not None:
                self.places.add((booking.unpinned_lat, booking.unpinned_lon))
            facts = {name: getattr(booking, name) for name in (*WRITTEN, "lat", "lon")}
            self._add(facts)
            for change in changes[booking.pk]:
                facts |= {name: before for name, (before, _after) in change.items()}
                self._add(facts)

    def _add(self, facts: dict[str, Any]) -> None:
        self.places.add((facts["lat"], facts["lon"]))
        for name in WRITTEN:
            if facts[name]:
                self.values[name].add(plain(facts[name]))
        if time := facts.get("airport_time"):
            self._times.add(datetime.fromisoformat(time))

    @cached_property
    def days(self) -> set[date]:
        """That they were ever booked for, or planned on."""
        zone, placed = broker_zone(), Placement.objects.filter(booking__in=self.bookings)
        booked = {time.astimezone(zone).date() for time in self._times}
        return booked.union(placed.values_list("plan__day", flat=True))

    def identifies(self, text: str) -> bool:
        """Whether it is about them, and not about a namesake."""
        text = plain(text)
        return bool(
            self._sure.search(text) or (self._name.search(text) and self._home.search(text))
        )

    def hints_at(self, text: str) -> bool:
        """Whether it may be about them. That is enough on one of their own days."""
        text = plain(text)
        return any(one.search(text) for one in (self._sure, self._name_word, self._home))

    @cached_property
    def _sure(self) -> re.Pattern[str]:
        references = filter(TELLING_REFERENCE.fullmatch, map(plain, self.references))
        numbers = (re.sub(r"\D", "", phone)[-LAST_DIGITS:] for phone in self.values["phone"])
        phones = [r"[ ./-]?".join(digits) + r"(?!\d)" for digits in numbers if digits]
        return _any([*map(_whole, {*references, *self.values["email"]}), *phones])

    @cached_property
    def _name(self) -> re.Pattern[str]:
        return _any(map(_whole, self.values["name"]))

    @cached_property
    def _name_word(self) -> re.Pattern[str]:
        words = {word for name in self.values["name"] for word in re.findall(r"\w{3,}", name)}
        return _any(map(_whole, (words - NOT_NAMES) | self.values["name"]))

    @cached_property
    def _home(self) -> re.Pattern[str]:
        full = {postcode for postcode in self.values["postcode"] if postcode[-1].isalpha()}
        return _any(map(_whole, self.values["address"] | full))


def _whole(value: str) -> str:
    return r"(?<!\w)" + r"\s*".join(map(re.escape, value.split())) + r"(?!\w)"


def _any(patterns: Iterable[str]) -> re.Pattern[str]:
    return re.compile("|".join(patterns) or "(?!)")
