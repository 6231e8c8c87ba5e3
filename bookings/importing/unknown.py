"""Whether leaving out a column that is not known could misread a booking."""

import re
from collections.abc import Collection
from difflib import get_close_matches
from typing import NamedTuple

from django.utils.translation import gettext as _

from bookings.importing.columns import MORE_PEOPLE, NAMES, key
from bookings.importing.dates import as_date, plain
from bookings.importing.values import CANCELLED, YES_NO
from bookings.luggage import Bags

CLOCK = re.compile(r"\d:\d\d|\d{2}\s+\d\d?\.\d\d$")
OF_A_TIME = re.compile(r"time|tijd|depart|arriv|vertrek|aankomst|landing")
OF_A_TRIP = re.compile(r"depart|arriv|vertrek|aankomst|landing|flight|vlucht|rit|ride|trip|heen")
OF_A_PICKUP = re.compile(r"ophaal|ophalen|afhaal|pickup")
OF_A_RETURN = re.compile(
    r"(?=.*(retour|return|terug)).*(datum|date|tijd|time|vlucht|flight)", re.ASCII
)
OF_CANCELLING = re.compile(r"annul|cancel")
OF_LUGGAGE = re.compile(
    r"bag|luggage|koffer|suitcase|tas(sen)?$|golf|^ski|fiets|bike|bicycle|rolstoel|wheelchair"
    r"|rollator|kinderwagen|buggy|stroller"
)
HALVES = {"am", "pm"}
ZONES = {"utc", "gmt", "z"}


class Risk(NamedTuple):
    """The user must say what the column is, or leave it out by hand."""

    # The absent columns that it looks like.
    may_be: list[str]
    # With `%(label)s` for the column.
    message: str


def cancels(cells: Collection[str], found: Collection[str]) -> bool:
    return not {"status", "cancelled"}.intersection(found) and any(
        cell.casefold() in CANCELLED for cell in cells
    )


def holds_returns(title: str, cells: Collection[str]) -> bool:
    return bool(OF_A_RETURN.match(key(title)[:60])) and any(cells)


def risk_of(title: str, cells: set[str], found: Collection[str]) -> Risk | None:
    spelt = key(title)[:60]
    if cancels(cells, found):
        return _perhaps(["status"], found)
    if cells and all(key(cell) in HALVES for cell in cells):
        return _cannot_read(_("holds AM and PM. Put them in the time's own cell: 9:40 PM."))
    if ("zone" in spelt or spelt == "tz") and any(key(cell) in ZONES for cell in cells):
        return _cannot_read(_("gives a time zone. Put it in the time's own cell: 08:40 UTC."))
    if holds_returns(title, cells):
        return _cannot_read(_("describes a return. Give each trip a row and reference of its own."))
    if NAMES.get(spelt) in MORE_PEOPLE and any(key(cell) not in ("0", "") for cell in cells):
        message = _(
            "Column %(label)s may come on top of the passengers. If so, say that it is "
            "%(meant)s; if they are counted in already, leave it out."
        )
        return Risk([NAMES[spelt]], message)
    # The nearest name may be one that the file has: "flight time 2" is no misspelt flight_date.
    close = [NAMES[name] for name in get_close_matches(spelt, NAMES, n=1, cutoff=0.8)]
    if close and close[0] not in (*found, "date", *MORE_PEOPLE):
        return _perhaps(close, found)
    return _by_content(spelt, cells, found)


def _by_content(spelt: str, cells: set[str], found: Collection[str]) -> Risk | None:
    if not cells:
        return None
    if OF_CANCELLING.search(spelt):
        return _perhaps(["cancelled"], found)
    if spelt in ("nr", "no", "nummer", "number") and "address" in found:
        return _perhaps(["house_number"], found)
    if OF_LUGGAGE.search(spelt):
        counted = any(
            said != "0" and (said.isdigit() or YES_NO.get(said)) for said in map(key, cells)
        )
        return _more_luggage(found) if counted else None
    if all(map(_is_date_alone, cells)):
        undated = not {"date", "flight_date", "airport_date"}.intersection(found)
        of_the_trip = OF_A_TRIP.search(spelt) or (undated and OF_A_PICKUP.search(spelt))
        dates = ["flight_date", "airport_date"]
        return _perhaps(dates, found) if of_the_trip and dates[0] not in found else None
    if OF_A_PICKUP.search(spelt):
        # Neither time column is this: Tinkerplan works it out.
        return None
    if OF_A_TIME.search(spelt) or any(CLOCK.search(cell) for cell in cells):
        return _perhaps(["flight_time", "airport_time"], found)
    has_flights = {"flight_time", "flight_date"}.intersection(found)
    if has_flights and all(key(cell) in YES_NO for cell in cells):
        return _perhaps(["intercontinental"], found)
    return None


def _is_date_alone(cell: str) -> bool:
    match = as_date(plain(cell))
    return match is not None and not match["rest"]


def _more_luggage(found: Collection[str]) -> Risk:
    return _perhaps(list(Bags._fields), found) or _cannot_read(
        _("may hold more luggage. Add it to the pieces in another column.")
    )


def _perhaps(names: list[str], found: Collection[str]) -> Risk | None:
    absent = [name for name in names if name not in found]
    message = _("Column %(label)s is not known. If it is %(meant)s, say so; else leave it out.")
    return Risk(absent, message) if absent else None


def _cannot_read(reason: str) -> Risk:
    return Risk([], _("Column %%(label)s %s Or leave the column out, if you are sure.") % reason)
