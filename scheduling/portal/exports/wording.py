"""What the sheet, the files and the feed all say about a drive."""

from django.utils.translation import gettext as _

from scheduling.plans.display import ShownDrive, ShownStop
from scheduling.trips.firm_drives import FirmDrive, is_void


def answer(each: FirmDrive) -> str:
    if each.declined:
        return _("Declined")
    return _("Accepted") if each.accepted else _("Not answered")


def town(stop: ShownStop) -> str:
    """Never the postcode or the coordinates, which `ShownStop.place` falls back on."""
    if stop.stop.airport:
        return stop.place
    towns = (party.booking.town for party in stop.parties)
    return next(filter(None, towns), _("Cancelled") if is_void(stop) else _("Address"))


def route(shown: ShownDrive) -> str:
    places = [stop.stop.airport or town(stop) for stop in shown.stops if not is_void(stop)]
    passed = [place for n, place in enumerate(places) if n == 0 or place != places[n - 1]]
    return " → ".join(passed) or _("All bookings cancelled")
