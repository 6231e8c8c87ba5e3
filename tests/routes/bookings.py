from bookings.models import Booking
from tests.routes.roles import PLANNERS, STAFF

ROUTES = {
    "bookings:list": (STAFF,),
    "bookings:add": (STAFF,),
    "bookings:quote": (STAFF,),
    "bookings:detail": (STAFF, "booking"),
    "bookings:edit": (STAFF, "booking"),
    "bookings:quote_change": (STAFF, "booking"),
    "bookings:add_return": (STAFF, "booking"),
    "bookings:quote_return": (STAFF, "booking"),
    "bookings:cancel": (STAFF, "booking"),
    "bookings:restore": (STAFF, "booking"),
    "bookings:pin": (PLANNERS, "booking"),
}


def arguments():
    return {"booking": Booking.objects.earliest("pk").pk}
