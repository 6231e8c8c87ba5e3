"""Which trips still need their customer's details."""

from collections.abc import Sequence

from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext as _

from bookings.models import Booking, BookingStatus
from scheduling.plans.models import LIVE, Placement
from scheduling.statements.reckoning.jobs import ANOTHER_TRIP
from scheduling.telling.rule import STRANDED_FOR
from scheduling.trips.models import EventKind, TripEvent


def still_to_come(bookings: Sequence[Booking]) -> set[str]:
    """The references of the parties. Without a driver's word, a taxi may be some hours late."""
    taps = TripEvent.objects.filter(booking__in=bookings, kind=EventKind.DROPPED_OFF)
    dropped_off = dict(taps.values_list("booking").annotate(Max("at")))
    placed = Placement.objects.filter(booking__in=bookings, plan__status__in=LIVE)
    planned = dict(placed.values_list("booking").annotate(Max("dropoff__time")))
    references, now = {booking.pk: booking.reference for booking in bookings}, timezone.now()

    def is_over(booking: Booking) -> bool:
        due, tapped = booking.airport_time, dropped_off.get(booking.pk)
        # One that is cancelled with its flight comes back if the report is taken back.
        cancelled = booking.booked_status == BookingStatus.CANCELLED
        if cancelled or (tapped and tapped > due - ANOTHER_TRIP):
            return True
        return max(due, planned.get(booking.pk) or due) + STRANDED_FOR < now

    return {references[b.lead_id or b.pk] for b in bookings if not is_over(b)}


def why_not(references: set[str]) -> str:
    message = _("Still to come: %(bookings)s. A trip can be erased once it is cancelled or done.")
    return message % {"bookings": ", ".join(sorted(references))}
