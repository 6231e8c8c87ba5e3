from bookings.importing import jobs
from tests.bookings.importing.files import table
from tests.factories import make_user
from tests.routes.roles import ADMIN, STAFF

ROUTES = {
    "bookings:import": (STAFF,),
    "bookings:example": (STAFF,),
    "bookings:import_settings": (ADMIN,),
    "bookings:upload": (STAFF, "upload"),
    "bookings:upload_columns": (STAFF, "upload"),
    "bookings:upload_progress": (STAFF, "upload"),
    "bookings:upload_confirm": (STAFF, "upload"),
    "bookings:upload_discard": (STAFF, "upload"),
    "bookings:upload_refused": (STAFF, "upload"),
}


def arguments():
    data = table({}, {"passengers": "0"}).encode()
    return {"upload": jobs.receive("made-up.csv", data, make_user("service")).pk}
