"""One row for each booking: the CSV file, and the workbook's last sheet."""

from collections.abc import Iterator

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from bookings.models import Direction
from scheduling.board.exports.contents import Contents, LeftOut
from scheduling.plans.display import Party, ShownDrive
from tinkerplan.spreadsheets.cells import Cell
from tinkerplan.spreadsheets.tables import Row, table
from tinkerplan.wording.sentence_values import seeded
from tinkerplan.wording.sentences import translated

COLUMNS = {
    "reference": gettext_noop("Reference"),
    "status": gettext_noop("Plan status"),
    "drive": gettext_noop("Drive"),
    "carrier": gettext_noop("Carrier"),
    "vehicle": gettext_noop("Vehicle"),
    "ride": gettext_noop("Ride"),
    "pickup": gettext_noop("Pick-up"),
    "dropoff": gettext_noop("Drop-off"),
    "airport_time": gettext_noop("Airport time"),
    "direction": gettext_noop("Direction"),
    "airport": gettext_noop("Airport"),
    "flight": gettext_noop("Flight"),
    "flight_time": gettext_noop("Flight time"),
    "name": gettext_noop("Name"),
    "phone": gettext_noop("Phone"),
    "address": gettext_noop("Address"),
    "postcode": gettext_noop("Postcode"),
    "town": gettext_noop("Town"),
    "passengers": gettext_noop("Passengers"),
    "luggage": gettext_noop("Luggage (LU)"),
    "class": gettext_noop("Class"),
    "extra": gettext_noop("Extra (min)"),
    "wait": gettext_noop("Wait (min)"),
    "unplanned": gettext_noop("Unplanned because"),
    "since": gettext_noop("Since this version"),
    "moved": gettext_noop("New airport time"),
    "flags": gettext_noop("Flags"),
    "reason": gettext_noop("Planner's reason"),
    "notes": gettext_noop("Notes for the driver"),
    "day": gettext_noop("Day"),
    "version": gettext_noop("Version"),
}
Cells = dict[str, Cell]


def booking_table(contents: Contents) -> list[Row]:
    """Those in no drive come first. Each row names its version, as a CSV file has no title."""
    plan = contents.plan
    version: Cells = {"day": plan.day, "version": plan.version, "status": plan.get_status_display()}
    directions = {direction: str(label) for direction, label in Direction.choices}

    def row(party: Party | LeftOut, planned: Cells) -> Row:
        booking = party.booking
        moved = booking.airport_time != planned["airport_time"]
        cells: Cells = {
            **version,
            **planned,
            "reference": booking.reference,
            "direction": directions[booking.direction],
            "airport": contents.airports[booking.airport_id],
            "flight": booking.flight_number,
            "flight_time": booking.flight.time if booking.flight else None,
            "name": booking.name,
            "phone": booking.phone,
            "address": booking.address,
            "postcode": booking.postcode,
            "town": booking.city,
            "passengers": booking.passengers,
            "luggage": booking.luggage,
            "class": contents.classes[booking.promise_id],
            "since": _since(party),
            "moved": booking.airport_time if moved else None,
            "notes": booking.notes,
        }
        return [cells.get(column) for column in COLUMNS]

    rows = [
        row(left, {"airport_time": left.airport_time, "unplanned": left.reason})
        for left in contents.unplanned + contents.added
    ]
    rows += [row(party, planned) for shown in contents.drives for party, planned in _trips(shown)]
    return table([_(title) for title in COLUMNS.values()], rows)


def _trips(shown: ShownDrive) -> Iterator[tuple[Party, Cells]]:
    drive, stops = shown.drive, {each.stop.pk: each.stop for each in shown.stops}
    pickups = [each for each in shown.stops if each.is_pickup]
    for each in pickups:
        for party in each.parties:
            placement = party.placement
            assert placement.dropoff_id is not None
            cells: Cells = {
                "drive": drive.number,
                "carrier": drive.carrier.name,
                "vehicle": seeded(drive.vehicle_type.name),
                "ride": each.stop.ride,
                "pickup": each.stop.time,
                "dropoff": stops[placement.dropoff_id].time,
                "airport_time": placement.airport_time,
                "extra": round(placement.extra_minutes),
                "wait": round(placement.wait_minutes),
                "flags": " ".join(map(translated, drive.flags)),
                "reason": drive.reason,
            }
            yield party, cells


def _since(party: Party | LeftOut) -> str:
    if party.cancelled:
        return _("Cancelled")
    if party.changed:
        return _("Changed")
    return _("Added") if isinstance(party, LeftOut) and party.added else ""
