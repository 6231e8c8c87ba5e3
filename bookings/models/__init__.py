from bookings.models.airport import SLOTS, Airport, AirportTimeRules, Direction, Flight
from bookings.models.booking import Booking, BookingStatus, Language
from bookings.models.discount import DiscountRules
from bookings.models.promise import Promise

__all__ = [
    "SLOTS",
    "Airport",
    "AirportTimeRules",
    "Booking",
    "BookingStatus",
    "Direction",
    "DiscountRules",
    "Flight",
    "Language",
    "Promise",
]
