"""Everything that is held on some parties, as a file for their customer."""

import json
from collections.abc import Collection, Sequence
from datetime import datetime
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db.models import QuerySet
from django.utils import timezone

from bookings.models import Booking
from scheduling.plans.models import Placement
from scheduling.privacy import incoming, remarks
from scheduling.privacy.booking_rows import messages_of
from scheduling.privacy.traces import Traces, history_of, with_parts
from scheduling.trips.models import TripEvent
from tinkerplan.accounts import audit
from tinkerplan.accounts.models import AuditEntry, User
from tinkerplan.broker.models import Broker

# Of a booking. Any other field is exported, so a new one cannot be forgotten.
INTERNAL = ("id", "revision", "link_number", "erased_at")
MESSAGE = ("channel", "to", "subject", "body", "status", "created_at", "ended_at", "error")


class _Encoder(DjangoJSONEncoder):
    def default(self, o: Any) -> Any:
        if isinstance(o, datetime):
            return timezone.localtime(o).isoformat(timespec="seconds")
        return super().default(o)


def export(leads: Collection[int], user: User | None) -> bytes:
    """JSON. It names no other customer and no member of staff."""
    bookings = list(with_parts(leads).filter(erased_at=None))
    traces, broker = Traces(bookings), Broker.load()
    shown, withheld = _remarks(traces)
    held = {
        "held_by": broker.name,
        "exported_at": timezone.now(),
        "bookings": list(map(_booking, bookings)),
        "messages": [{n: getattr(one, n) for n in MESSAGE} for one in messages_of(bookings)],
        "remarks_by_planners_and_carriers": shown,
        "remarks_left_out_as_they_may_be_about_others": withheld,
        "rows_refused_by_an_import": list(incoming.refused_rows(traces)),
        "files_waiting_to_be_imported": len(incoming.waiting_uploads(traces)),
    }
    AuditEntry.objects.bulk_create(
        audit.entry(user, "exported", booking) for booking in bookings if not booking.lead_id
    )
    with timezone.override(broker.zone):
        return json.dumps(held, cls=_Encoder, indent=2, ensure_ascii=False).encode() + b"\n"


def _booking(booking: Booking) -> dict[str, Any]:
    fields = [f for f in Booking._meta.fields if not f.is_relation and f.name not in INTERNAL]
    flight = booking.flight
    return {
        **{field.name: getattr(booking, field.name) for field in fields},
        "airport": booking.airport.code,
        "class": booking.promise.name,
        "flight": flight
        and {
            name: getattr(flight, name) for name in ("number", "scheduled", "expected", "cancelled")
        },
        "return_of": booking.outward and booking.outward.reference,
        "history": _rows(history_of([booking]), when="time", what="action", details="detail"),
        "planned": _rows(
            booking.placements.order_by("plan__day", "plan__version"),
            day="plan__day",
            version="plan__version",
            published_at="plan__published_at",
            carrier="pickup__drive__carrier__name",
            pick_up="pickup__time",
            drop_off="dropoff__time",
            shared_ride="shared",
        ),
        "recorded_by_the_driver": _rows(
            TripEvent.objects.filter(booking=booking).order_by("at"), what="kind", when="at"
        ),
        "new_pick_up_times": _rows(booking.notices.all(), was="old", became="new", sent="sent_at"),
        "confirmations": _rows(booking.confirmations.all(), pick_up="pickup", when="at"),
        "reasons_to_call": _rows(booking.call_requests.all(), reason="reason", when="created_at"),
        "calls": _rows(booking.calls.all(), when="at", outcome="outcome", told="told", note="note"),
    }


def _rows(rows: QuerySet[Any], **columns: str) -> list[dict[str, Any]]:
    return [dict(zip(columns, row, strict=True)) for row in rows.values_list(*columns.values())]


def _remarks(traces: Traces) -> tuple[list[dict[str, Any]], int]:
    """Those that are only about this customer, and how many others there are."""
    found = remarks.about(traces) if traces.bookings else []
    if not found:
        return [], 0
    placed = Placement.objects.filter(plan__day__in=traces.days).exclude(
        booking__in=traces.bookings
    )
    others = _others(list(Booking.objects.filter(pk__in=placed.values("booking"))), traces)
    shared = set(placed.values_list("plan__day", "pickup__drive__number"))
    shown: dict[str, Any] = {}
    for remark in found:
        alone = remark.number and (remark.first, remark.number) not in shared
        if (alone or traces.hints_at(remark.text)) and not others.hints_at(remark.text):
            shown.setdefault(remark.text, {"up_to": remark.last, "text": remark.text})
    return list(shown.values()), len({remark.text for remark in found} - shown.keys())


def _others(bookings: Sequence[Booking], own: Traces) -> Traces:
    """What they have in common with the customer, such as a whole name, tells nothing of them."""
    others = Traces(bookings)
    for name, values in own.values.items():
        others.values[name] -= values
    return others
