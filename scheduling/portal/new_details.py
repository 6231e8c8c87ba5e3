"""What has changed in a booking since its firm first got it.

An answer does not end this mark: it may have come from a page that still had the old details.
"""

from collections import defaultdict
from datetime import datetime
from typing import NamedTuple

from django.db.models import Min
from django.utils.translation import gettext_lazy as _

from bookings.models import Flight
from carriers.models import Carrier
from scheduling.plans.display import ShownDrive
from scheduling.plans.models import Placement
from tinkerplan.accounts.models import AuditEntry

FLIGHT = {"flight", "flight_time", "airport"}
# The keys of a booking's history that matter to a driver.
DETAILS = [
    (_("name"), {"name"}),
    (_("phone"), {"phone"}),
    (_("address"), {"address", "postcode", "city", "lat", "lon"}),
    (_("flight"), FLIGHT),
    (_("party"), {"passengers"}),
    (_("luggage"), {"luggage", "bags"}),
    (_("notes"), {"notes"}),
]
REPORTS = {"flight_expected", "flight_cancelled"}
KEYS = REPORTS.union(*(keys for _word, keys in DETAILS))


class NewDetails(NamedTuple):
    words: list[str]
    # Of the last change.
    at: datetime
    # What was reported of the flight.
    report: str = ""


def new_details(carrier: Carrier, drives: list[ShownDrive]) -> dict[int, NewDetails]:
    """By placement id."""
    parties = [party for shown in drives for party in shown.parties if not party.cancelled]
    # A party's history is kept with its first booking.
    leads = {party.booking.pk: party.booking.lead_id or party.booking.pk for party in parties}
    history = history_of(set(leads.values()))

    had = Placement.objects.filter(
        booking__in=leads, pickup__drive__carrier=carrier, plan__published_at__isnull=False
    )
    firsts = had.order_by().values_list("booking", "plan__day").annotate(Min("plan__published_at"))
    since = {(booking, day): at for booking, day, at in firsts}
    days = {party.placement.pk: s.drive.plan.day for s in drives for party in s.parties}
    found = {}
    for party in parties:
        offered = since[party.booking.pk, days[party.placement.pk]]
        if later := [(at, keys) for at, keys in history[leads[party.booking.pk]] if at > offered]:
            changed = {key for _at, keys in later for key in keys}
            words = [str(word) for word, keys in DETAILS if keys & changed]
            report = (
                _report(party.booking.flight, new=bool(changed & FLIGHT))
                if changed & REPORTS
                else ""
            )
            found[party.placement.pk] = NewDetails(words, max(at for at, _keys in later), report)
    return found


def history_of(leads: set[int]) -> defaultdict[int, list[tuple[datetime, set[str]]]]:
    """By booking: when something that matters to a driver was changed, and what."""
    entries = AuditEntry.objects.filter(subject_type="bookings.booking", subject_id__in=leads)
    history = defaultdict(list)
    for lead, at, detail in entries.values_list("subject_id", "time", "detail"):
        if keys := KEYS.intersection(detail.get("changes", ())):
            history[lead].append((at, keys))
    return history


def _report(flight: Flight | None, *, new: bool) -> str:
    if flight and flight.cancelled:
        return str(_("Flight cancelled"))
    if flight and flight.delay:
        return str(_("Flight delayed") if flight.time > flight.scheduled else _("Flight early"))
    # The report that has gone was of the flight that the booking has left.
    return "" if new else str(_("Flight on time again"))
