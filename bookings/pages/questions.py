"""What the form asks before it saves."""

from collections.abc import Iterator
from hashlib import sha256

from django.utils import timezone
from django.utils.translation import gettext as _

from bookings.drafting import Draft
from bookings.models import Booking, BookingStatus
from bookings.pages.entry import Entry
from bookings.pages.words import in_full
from bookings.slips import before_outward, far_apart
from tinkerplan.wording.sentences import translated


def questions(entry: Entry) -> list[str]:
    found: list[str] = []
    for draft in entry.drafts:
        was = draft.old.lead if draft.old else None
        if not was or was.airport_time != draft.lead.airport_time:
            found += [*_past(draft), *_out_of_order(draft, entry)]
        found += [*_margin(draft), *_reported(draft)]
        if not was:
            found += _twice(draft.lead)
        # The customer is still on the line, and can settle it.
        if draft.lead.place_doubt not in ("", was and was.place_doubt):
            found.append(translated(draft.lead.place_doubt))
    return list(dict.fromkeys(found))


def seal(asked: list[str]) -> str:
    """What the user sends back to agree. It holds for these questions only."""
    return sha256("\n".join(asked).encode()).hexdigest()[:16]


def _past(draft: Draft) -> Iterator[str]:
    pickup = min(trip.pickup for trip in draft.trips)
    if pickup < timezone.now():
        yield _("The pick-up would be in the past: %s.") % in_full(pickup)


def _out_of_order(draft: Draft, entry: Entry) -> Iterator[str]:
    time, was = draft.lead.airport_time, draft.old.lead if draft.old else None
    outward = entry.outward.lead if entry.outward else was and was.outward
    if outward and before_outward(draft.lead, outward):
        yield _("This return is not after its outward trip, %s.") % outward.reference
    if was:
        for back in was.returns.filter(status=BookingStatus.ACTIVE, airport_time__lte=time):
            yield _("This trip is not before its return, %s.") % back.reference


def _margin(draft: Draft) -> Iterator[str]:
    flight, given = draft.order.flight_time, draft.order.airport_time
    before = draft.old.order() if draft.old else None
    if not flight or not given:
        return
    if before and before.airport_time == given:
        if (before.flight_time, before.direction) != (flight, draft.order.direction):
            yield _("The flight has changed, but the airport time stays %s.") % in_full(given)
    elif far_apart(flight, given):
        yield _("The airport time, %s, is over 12 hours from the flight's.") % in_full(given)


def _reported(draft: Draft) -> Iterator[str]:
    flight, before = draft.lead.flight, draft.old.lead.flight if draft.old else None
    if flight is None or (before and before.key == flight.key):
        return
    if flight.cancelled:
        yield _("Flight %s is reported cancelled.") % flight.number
    elif before and before.cancelled and before.number == flight.number:
        question = _("%s is reported cancelled at its old time. At this time, the ride goes ahead.")
        yield question % flight.number
    elif before and before.expected and before.number == flight.number and not flight.expected:
        question = _(
            "This flight is expected %s. With another flight time, the booking no longer follows "
            "its reports. Report a delay at the service desk, under Disruptions."
        )
        yield question % in_full(before.expected)


def _twice(new: Booking) -> Iterator[str]:
    same = {name: getattr(new, name) for name in ("airport_time", "direction", "postcode")}
    others = Booking.objects.filter(**same, name__iexact=new.name, status=BookingStatus.ACTIVE)
    # One with its own reference is this very form, sent twice.
    if other := others.filter(lead=None).exclude(reference=new.reference).first():
        yield _("This customer already has a booking at this time: %s.") % other.reference
