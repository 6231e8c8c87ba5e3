"""What storing a reading would do, in plain values for the page."""

from collections import Counter
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from django.utils.translation import gettext as _

from bookings.drafting import Draft
from bookings.importing.errors import shorten
from bookings.importing.reading import Reading
from bookings.importing.storing import by_kind, count
from bookings.models import BookingStatus, Direction, Language
from tinkerplan.broker.clock import readings
from tinkerplan.geo.models import Precision
from tinkerplan.wording.formats import dated
from tinkerplan.wording.sentences import translated

# A page lists this many of each kind, and says so if there are more.
LISTED = 200
MAPPED = 5000


def summary_of(reading: Reading) -> dict[str, Any]:
    zone = reading.drafter.zone
    days = [
        Counter(draft.lead.airport_time.astimezone(zone).date() for draft in drafts)
        for drafts in by_kind(reading.outcome)
    ]
    return {
        "counts": count(reading.outcome)._asdict(),
        "refused": len(reading.refused),
        "skipped": len(reading.skipped),
        "days": [[str(day), *(kind[day] for kind in days)] for day in sorted(set().union(*days))],
    }


def preview_of(reading: Reading) -> dict[str, Any]:
    zone, outcome = reading.drafter.zone, reading.outcome
    rows = {draft.order.reference: row for row, draft in reading.drafts.items()}
    changes = {draft.order.reference: changes for draft, changes in outcome.changed}
    new, changed, unchanged, cancelled = by_kind(outcome)
    active = [d for d in reading.drafts.values() if d.lead.status == BookingStatus.ACTIVE]
    written = [draft for draft in new + changed if draft.lead.status == BookingStatus.ACTIVE]

    def listed(title: str, drafts: list[Draft]) -> dict[str, Any]:
        lines = [
            _line(draft, zone, changes.get(draft.order.reference, {}))
            | {"row": rows[draft.order.reference]}
            for draft in drafts[:LISTED]
        ]
        return {"title": title, "count": len(drafts), "lines": lines}

    precisions = Counter(draft.lead.precision for draft in active)
    lists = [
        listed(_("Places to check"), [draft for draft in written if draft.lead.place_doubt]),
        listed(_("Cancelled"), cancelled),
        listed(_("Changed"), changed),
        listed(_("Split parties"), [draft for draft in written if len(draft.bookings) > 1]),
        listed(_("New"), new),
        listed(_("Unchanged"), unchanged) | {"closed": True},
    ]
    return {
        "notes": reading.notes,
        "faults": len(reading.refusals),
        "refusals": [refusal._asdict() for refusal in reading.refusals[:LISTED]],
        "lists": [entry for entry in lists if entry["count"]],
        "precisions": [
            [str(p.label), precisions[p], p == Precision.TOWN] for p in Precision if precisions[p]
        ],
        "map": _map(active),
    }


def spelt(moment: datetime, zone: ZoneInfo) -> str:
    """With the month's name, so that a swapped day and month shows."""
    local = moment.astimezone(zone)
    repeated = len(readings(local)) > 1
    text = f"{dated(local.date(), 'D j F Y')}, {local:%H:%M}"
    return f"{text} {local.tzname()}" if repeated else text


def _line(draft: Draft, zone: ZoneInfo, changes: dict[str, list[object]]) -> dict[str, Any]:
    lead, order = draft.lead, draft.order
    return {
        "reference": order.reference,
        "name": lead.name,
        "phone": lead.phone,
        "to": lead.direction == Direction.TO,
        "airport": lead.airport.code,
        "time": spelt(lead.airport_time, zone),
        "flight": lead.flight_number,
        "flight_time": spelt(lead.flight.scheduled, zone) if lead.flight else "",
        "address": ", ".join(filter(None, (lead.address, f"{lead.postcode} {lead.city}".strip()))),
        "precision": str(Precision(lead.precision).label),
        "doubt": translated(lead.place_doubt),
        "promise": str(lead.promise),
        "passengers": order.passengers,
        "luggage": order.luggage,
        "parts": [[b.reference, b.passengers, b.luggage] for b in draft.bookings if b.parts > 1],
        "changes": [
            [_label(name), *(_shown(name, value, zone) for value in values)]
            for name, values in changes.items()
        ],
    }


def _label(name: str) -> str:
    labels = {
        "city": _("town"),
        "promise": _("class"),
        "parts": _("vehicles"),
        "own_terms": _("own promise"),
        "luggage": _("luggage (LU)"),
    }
    return labels.get(name, name.replace("_", " "))


def _shown(name: str, value: Any, zone: ZoneInfo) -> str:
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if isinstance(value, dict):
        value = ", ".join(f"{part.replace('_', ' ')} {n}" for part, n in value.items() if n)
    if value in ("", None):
        return _("none")
    if name in ("flight_time", "airport_time"):
        return spelt(datetime.fromisoformat(value), zone)
    labels = {"direction": Direction, "language": Language, "precision": Precision}.get(name)
    return str(labels(value).label) if labels else shorten(str(value), 200)


def _map(drafts: list[Draft]) -> dict[str, Any]:
    """One point for each place, those in doubt first."""
    places: dict[tuple[float, float], list[Draft]] = {}
    for draft in sorted(drafts, key=lambda draft: not draft.lead.place_doubt):
        places.setdefault((draft.lead.lat, draft.lead.lon), []).append(draft)
    points = [
        {
            "at": at,
            "kind": "doubt" if here[0].lead.place_doubt else here[0].lead.precision,
            "lines": [f"{d.order.reference} {d.lead.name}" for d in here[:3]]
            + [_("and %d more") % (len(here) - 3)] * (len(here) > 3)
            + [
                translated(here[0].lead.place_doubt) or str(Precision(here[0].lead.precision).label)
            ],
        }
        for at, here in list(places.items())[:MAPPED]
    ]
    airports = {draft.order.airport.code: draft.order.airport for draft in drafts}
    return {
        "points": points,
        "places": len(places),
        "airports": [{"code": code, "at": (a.lat, a.lon)} for code, a in airports.items()],
    }
