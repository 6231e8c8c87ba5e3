from datetime import datetime

from django.db import transaction

from bookings.models import Booking
from scheduling.desk.pickups import whole_minute
from tinkerplan.accounts import audit
from tinkerplan.accounts.models import User


@transaction.atomic
def mark_told(booking_id: int, time: datetime, user: User) -> Booking:
    """Records that the customer now expects the taxi at this time, in whole minutes."""
    booking = Booking.objects.select_for_update().get(pk=booking_id)
    old, new = booking.told_pickup, whole_minute(time)
    if old != new:
        booking.told_pickup = new
        booking.save(update_fields=["told_pickup"])
        audit.record(user, "pick-up told", booking, old=old, new=new)
    return booking
