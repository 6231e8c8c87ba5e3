from tests.routes.roles import STAFF

ROUTES = {
    "bookings:import": (STAFF,),
    "bookings:example": (STAFF,),
}
