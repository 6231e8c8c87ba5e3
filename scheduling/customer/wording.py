"""Places and times in the language of the page."""

from datetime import datetime

from django.utils import timezone
from django.utils.translation import get_language

from bookings.models import Airport, Booking, Language
from scheduling.texts.times import in_words


def in_full(moment: datetime) -> str:
    """As the messages say it."""
    zone = timezone.get_current_timezone()
    return in_words(moment, zone, get_language() or Language.ENGLISH, short=False)


def home(booking: Booking) -> str:
    return ", ".join(filter(None, [booking.address, f"{booking.postcode} {booking.city}".strip()]))


def meeting_point(airport: Airport) -> str:
    return airport.meeting_point_in(get_language())
