"""A file that was exported before a change was made here must not take that change back."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import UTC
from typing import Any

from bookings.drafting import Draft
from bookings.models import Booking
from bookings.saving import BATCH, Outcome
from tinkerplan.accounts.models import AuditEntry

SOURCE = "import"
# These follow from other values, so they can come back without anything being undone.
FOLLOWING = {
    *("precision", "parts", "airport_time_given"),
    *("flight_expected", "flight_cancelled", "cancelled_with_flight"),
}


def undone(outcome: Outcome) -> Iterator[tuple[Draft, str, AuditEntry]]:
    """Each value that would go back to what it was before a change that no file has made."""
    edited = {
        draft.old.lead.pk: (draft, changes)
        for draft, changes in outcome.changed
        if draft.old and draft.old.lead.revision > 1
    }
    for booking, entries in _changes_of(list(edited)).items():
        draft, changes = edited[booking]
        for name, wanted in _asked_for(draft, changes).items():
            if entry := _left(name, wanted, entries):
                yield draft, name, entry


def _asked_for(draft: Draft, changes: dict[str, list[object]]) -> dict[str, object]:
    """The new values that the file gives, without what a flight's report makes of them."""
    assert draft.old
    was, now = draft.old.lead, draft.lead
    asked = {name: new for name, (_old, new) in changes.items() if name not in FOLLOWING}
    if draft.order.lat is None and asked.keys() & {"address", "postcode", "city"}:
        # These coordinates only follow from the address.
        asked = {name: new for name, new in asked.items() if name not in ("lat", "lon")}
    if was.cancelled_with_flight:
        asked.pop("status", None)
    given = now.airport_time_given or was.airport_time_given
    if asked.pop("airport_time", None) and given and now.booked_time != was.booked_time:
        asked["airport_time"] = now.booked_time.astimezone(UTC).isoformat()
    return asked


def _changes_of(bookings: list[int]) -> dict[int, list[AuditEntry]]:
    """Newest first."""
    found = defaultdict(list)
    entries = AuditEntry.objects.filter(subject_type=Booking._meta.label_lower).order_by("-id")
    for start in range(0, len(bookings), BATCH):
        for entry in entries.filter(subject_id__in=bookings[start : start + BATCH]):
            if "changes" in entry.detail:
                found[entry.subject_id].append(entry)
    return found


def _left(name: str, value: Any, entries: list[AuditEntry]) -> AuditEntry | None:
    """The change away from this value, if it came after the last one by a file."""
    for entry in entries:
        if name in (changes := entry.detail["changes"]):
            if entry.detail["source"] == SOURCE:
                return None
            if changes[name][0] == value:
                return entry
    return None
