"""A party's history, in words."""

from datetime import datetime
from typing import Any, NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from bookings.luggage import Bags
from bookings.models import Booking, BookingStatus, Direction, Language
from bookings.orders import Party
from bookings.pages.words import in_full
from bookings.promises import Terms
from bookings.wording import by_kind, in_plain_words
from tinkerplan.accounts.models import AuditEntry
from tinkerplan.geo.models import Precision
from tinkerplan.wording.formats import exact, with_euro

TOLD = "pick-up told"
ACTIONS = {
    "added": gettext_lazy("Booked"),
    "changed": gettext_lazy("Changed"),
    "cancelled": gettext_lazy("Cancelled"),
    "restored": gettext_lazy("Restored"),
    "link replaced": gettext_lazy("Customer's link replaced"),
    TOLD: gettext_lazy("Customer told"),
    "exported": gettext_lazy("Details exported for the customer"),
    "erased": gettext_lazy("Details erased on request"),
}
WAYS = {
    "form": gettext_lazy("on the form"),
    "page": gettext_lazy("on the booking's page"),
    "map": gettext_lazy("on the map"),
    "import": gettext_lazy("by import"),
    "api": gettext_lazy("through the API"),
    "demo": gettext_lazy("as made-up demo data"),
    "desk": gettext_lazy("at the service desk"),
    "email": gettext_lazy("by e-mail"),
    "sms": gettext_lazy("by SMS"),
    "customer": gettext_lazy("on their own page"),
}
# In the order shown: the database does not keep that of an entry.
LABELS = {
    "status": gettext_lazy("Status"),
    "direction": gettext_lazy("Direction"),
    "airport": gettext_lazy("Airport"),
    "flight": gettext_lazy("Flight"),
    "flight_time": gettext_lazy("Flight time"),
    "flight_expected": gettext_lazy("Flight expected"),
    "flight_cancelled": gettext_lazy("Flight cancelled"),
    "cancelled_with_flight": gettext_lazy("Cancelled with its flight"),
    "intercontinental": gettext_lazy("Intercontinental"),
    "airport_time": gettext_lazy("Airport time"),
    "airport_time_given": gettext_lazy("Airport time given outright"),
    "name": gettext_lazy("Name"),
    "phone": gettext_lazy("Phone"),
    "email": gettext_lazy("E-mail"),
    "language": gettext_lazy("Language"),
    "address": gettext_lazy("Street and number"),
    "postcode": gettext_lazy("Postcode"),
    "city": gettext_lazy("Town"),
    "precision": gettext_lazy("Place"),
    "lat": gettext_lazy("Latitude"),
    "lon": gettext_lazy("Longitude"),
    "passengers": gettext_lazy("Passengers"),
    "bags": gettext_lazy("Luggage by kind"),
    "luggage": gettext_lazy("Luggage (LU)"),
    "parts": gettext_lazy("Vehicles"),
    "promise": gettext_lazy("Class"),
    "own_terms": gettext_lazy("Own promise"),
    "discount": gettext_lazy("Discount"),
    "notes": gettext_lazy("Notes for the driver"),
    "outward": gettext_lazy("Outward trip"),
    "told_pickup": gettext_lazy("Pick-up time"),
}
CHOICES: dict[str, dict[Any, Any]] = {
    "status": dict(BookingStatus.choices),
    "direction": dict(Direction.choices),
    "language": dict(Language.choices),
    "precision": dict(Precision.choices),
}
MOVES_THE_PICKUP = {"airport_time", "airport", "direction", "postcode", "city"}


class Event(NamedTuple):
    entry: AuditEntry
    action: str
    way: str
    # Label, before and after.
    values: list[tuple[str, str, str]]
    # The reference of the part that it is about, if not the whole party.
    part: str


def story(party: Party) -> list[Event]:
    """Newest first."""
    parts = {row.pk: row.reference for row in party.rows}
    entries = AuditEntry.objects.filter(
        subject_type=Booking._meta.label_lower, subject_id__in=parts
    ).select_related("user")
    return [
        _event(entry, parts[entry.subject_id] if entry.action == TOLD and len(parts) > 1 else "")
        for entry in entries.order_by("-id")
    ]


def since(revision: int, party: Party) -> list[Event]:
    """Each change raises the revision by one, and writes one entry."""
    changes = [event for event in story(party) if "changes" in event.entry.detail]
    return changes[: max(party.lead.revision - revision, 0)]


def changed_since_told(events: list[Event]) -> bool:
    for event in events:
        if event.entry.action == TOLD:
            return False
        if MOVES_THE_PICKUP & set(event.entry.detail.get("changes", ())):
            return True
    return False


def _event(entry: AuditEntry, part: str) -> Event:
    detail = entry.detail
    source, changes = detail.get("source", ""), detail.get("changes", {})
    way = WAYS.get(source.lower(), source)
    if entry.action == TOLD:
        way = WAYS.get(source or "desk", source)
        changes = {"told_pickup": [detail["old"], detail["new"]]}
    names = [name for name in LABELS if name in changes] + sorted(set(changes) - set(LABELS))
    values = [
        (
            str(LABELS.get(name, name)),
            _shown(name, changes[name][0]),
            _shown(name, changes[name][1]),
        )
        for name in names
    ]
    return Event(entry, str(ACTIONS.get(entry.action, entry.action)), str(way), values, part)


def _shown(name: str, value: Any) -> str:
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if value and name == "bags":
        value = by_kind(Bags(**value))
    if value in (None, ""):
        return _("none")
    if name in ("flight_time", "flight_expected", "airport_time", "told_pickup"):
        return in_full(datetime.fromisoformat(value))
    if name == "own_terms":
        return " ".join(in_plain_words(Terms(**value)))
    if name == "discount":
        return with_euro(exact(value))
    if name == "promise":
        return value.capitalize()
    return str(CHOICES[name].get(value, value) if name in CHOICES else value)
