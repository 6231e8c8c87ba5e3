"""Everything that has happened to a party, in one list."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

from django.db.models import Q
from django.utils.translation import gettext as _

from bookings.orders import Party
from bookings.pages import story
from scheduling.plans.models import Placement
from scheduling.telling.story import events_of
from scheduling.trips.models import DriveKey, EventKind, TripEvent
from scheduling.trips.reading import around
from tinkerplan.accounts.models import User
from tinkerplan.broker.templatetags.shown import clock
from tinkerplan.wording.sentences import translated


class Entry(NamedTuple):
    time: datetime
    kind: str
    title: str
    detail: str = ""
    who: str = ""
    # Label, before and after.
    values: Sequence[tuple[str, str, str]] = ()
    # The reference of the part that it is about, if not the whole party.
    part: str = ""


class Published(NamedTuple):
    at: datetime
    placement: Placement
    drive: DriveKey | None


def timeline(party: Party, changes: list[story.Event]) -> list[Entry]:
    """Newest first."""
    parts = {row.pk: row.reference if len(party.rows) > 1 else "" for row in party.rows}
    published = _published(party)
    entries = [
        *map(_change, reversed(changes)),
        *_times(published, parts),
        *(Entry(e.time, "contact", e.title, e.detail, e.who) for e in events_of(parts)),
        *_on_the_road(published, parts),
    ]
    return sorted(entries, key=lambda entry: entry.time)[::-1]


def _name(user: User | None) -> str:
    return (user.get_full_name() or user.username) if user else ""


def _change(event: story.Event) -> Entry:
    entry, title = event.entry, f"{event.action} {event.way}".strip()
    kind = "contact" if entry.action == story.TOLD else "booking"
    return Entry(entry.time, kind, title, "", _name(entry.user), event.values, event.part)


def _published(party: Party) -> list[Published]:
    """Oldest first."""
    placements = (
        Placement.objects.filter(booking__in=party.rows, plan__published_at__isnull=False)
        .select_related("plan__published_by", "pickup__drive__carrier")
        .defer("plan__problem", "plan__solution")
        .order_by("plan__published_at", "plan_id", "booking_id")
    )
    found = []
    for placement in placements:
        plan, stop = placement.plan, placement.pickup
        key = DriveKey(stop.drive.carrier_id, plan.day, stop.drive.number) if stop else None
        assert plan.published_at
        found.append(Published(plan.published_at, placement, key))
    return found


def _times(published: list[Published], parts: dict[int, str]) -> Iterator[Entry]:
    """Only the versions that changed something for this party."""
    last: dict[int, str] = {}
    for at, placement, _drive in published:
        title, detail = _("Published without a taxi"), translated(placement.unplanned_reason)
        if stop := placement.pickup:
            title = _("Pick-up published")
            words = [
                clock(stop.time),
                stop.drive.carrier.name,
                _("drive %d") % stop.drive.number,
                _("shared ride") if placement.shared else "",
            ]
            detail = " · ".join(filter(None, words))
        if last.get(placement.booking_id) != detail:
            last[placement.booking_id] = detail
            who = _name(placement.plan.published_by)
            yield Entry(at, "plan", title, detail, who, part=parts[placement.booking_id])


def _on_the_road(published: list[Published], parts: dict[int, str]) -> Iterator[Entry]:
    keys = {each.drive for each in published if each.drive}
    leaving = around(keys) & Q(kind=EventKind.ON_MY_WAY, number__in={key.number for key in keys})
    events = TripEvent.objects.filter(Q(booking__in=parts) | leaving)
    for event in events.select_related("recorded_by", "carrier").order_by("at", "pk"):
        key = DriveKey(event.carrier_id, event.day, event.number)
        if event.booking_id or key in _drives_from(event.at, published):
            title = event.get_kind_display() if event.booking_id else _("Taxi on its way")
            detail = f"{event.carrier.name} · {_('drive %d') % event.number}"
            who = _name(event.recorded_by) or _("The driver")
            yield Entry(
                event.at, "trip", title, detail, who, part=parts.get(event.booking_id or 0, "")
            )


def _drives_from(moment: datetime, published: list[Published]) -> set[DriveKey | None]:
    """Those that the party was in then, or has been in since."""
    then = {each.placement.booking_id: each.drive for each in published if each.at <= moment}
    return {*then.values(), *(each.drive for each in published if each.at > moment)}
