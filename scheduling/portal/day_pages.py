"""A busy day, a page of drives at a time."""

from collections.abc import Mapping
from datetime import date, datetime
from typing import NamedTuple

from django.core.paginator import Paginator
from django.urls import reverse
from django.utils import timezone

from carriers.models import Carrier
from scheduling.portal.drives import drives_on
from scheduling.portal.offers import Brief, Offers, anchor
from scheduling.trips.reading import trips_of
from scheduling.trips.trip import AFTERWARDS, State

PAGE = 15


class DayPage(NamedTuple):
    number: int
    offers: Offers
    # When its first and its last drive leave.
    first: datetime
    last: datetime
    # How many were due back, and are not.
    still_out: int


def is_busy(drives: int) -> bool:
    return drives > PAGE


def pages_of(drives: list[Brief]) -> list[DayPage]:
    out = _still_out(drives)
    return [
        DayPage(
            page.number,
            Offers(list(page)),
            page[0].drive.leaves_depot,
            page[-1].drive.leaves_depot,
            sum(each.drive.pk in out for each in page),
        )
        for page in Paginator(drives, PAGE)
    ]


def chosen_page(pages: list[DayPage], query: Mapping[str, object]) -> DayPage:
    """The one asked for, by number or by a drive on it, or else the first with a drive to come."""
    for page in pages:
        named = {each.anchor for each in page.offers.all}
        if query.get("page") == str(page.number) or str(query.get("drive")) in named:
            return page
    return next((page for page in pages if page.offers.to_come), pages[0])


def drive_url(carrier: Carrier, page_day: date, day: date, number: int) -> str:
    """To a drive of `day`'s plan, on whichever page of `page_day` has it."""
    name = anchor(day, number)
    query = f"?drive={name}" if is_busy(drives_on(carrier, page_day).count()) else ""
    return f"{reverse('portal:day', args=[page_day])}{query}#{name}"


def _still_out(drives: list[Brief]) -> set[int]:
    now = timezone.now()
    due = [e.drive.pk for e in drives if e.over and now < e.drive.back_at_depot + AFTERWARDS]
    trips = trips_of(due) if due else {}
    return {pk for pk, t in trips.items() if t.progress(now).state in (State.STARTED, State.LATE)}
