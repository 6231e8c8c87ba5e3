"""A firm's drives and their bookings as rows under a header."""

from collections.abc import Iterator
from decimal import Decimal

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from bookings.wording import by_kind
from scheduling.plans.display import Party, ShownStop
from scheduling.portal.exports import wording
from scheduling.trips.firm_drives import FirmDrive
from tinkerplan.spreadsheets.cells import EUROS, Styled
from tinkerplan.spreadsheets.tables import Row, table
from tinkerplan.wording.sentence_values import seeded


def drive_table(drives: list[FirmDrive]) -> list[Row]:
    header: Row = [
        *_drive_header(),
        *(_("Route"), _("Bookings"), _("Passengers"), _("Km"), _("Pay"), _("Out of date")),
        *(_("Reason for declining"), _("Version")),
    ]

    def row(each: FirmDrive) -> Row:
        coming = [party.booking for party in each.shown.parties if not party.cancelled]
        return [
            *_drive_cells(each),
            *(wording.route(each.shown), len(coming), sum(b.passengers for b in coming)),
            *(*_amounts(each), _("Yes") if each.shown.out_of_date else None),
            *(each.answer.reason if each.answer else None, each.drive.plan.version),
        ]

    return table(header, map(row, drives))


def booking_table(drives: list[FirmDrive]) -> list[Row]:
    """Km and pay are on a drive's first row only, so that their columns add up."""
    header: Row = [
        *_drive_header(),
        *(_("Reference"), _("Since publishing"), _("Ride")),
        *(
            _("Pick-up stop"),
            _("Pick-up"),
            _("From"),
            _("Drop-off stop"),
            _("Drop-off"),
            pgettext("destination", "To"),
        ),
        *(_("Name"), _("Phone"), _("Address"), _("Postcode"), _("Town")),
        *(_("Latitude"), _("Longitude"), _("Flight"), _("Flight time")),
        *(_("Passengers"), _("Luggage (LU)"), _("Bags"), _("Notes for the driver")),
        *(_("Km"), _("Pay"), _("Version")),
    ]

    def rows(each: FirmDrive) -> Iterator[Row]:
        stops = {at.stop.pk: at for at in each.shown.stops}
        for n, party in enumerate(each.shown.parties):
            placement = party.placement
            assert placement.pickup_id is not None
            assert placement.dropoff_id is not None
            ends = stops[placement.pickup_id], stops[placement.dropoff_id]
            yield [
                *_drive_cells(each),
                *(party.booking.reference, _since(party), ends[0].stop.ride),
                *(cell for at in ends for cell in (at.stop.number, at.stop.time, _end(at, party))),
                *_customer(party),
                *(_amounts(each) if n == 0 else (None, None)),
                each.drive.plan.version,
            ]

    return table(header, (row for each in drives for row in rows(each)))


def _drive_header() -> Row:
    return [
        *(_("Day"), _("Drive"), _("Answer"), _("Vehicle"), _("Driver"), _("Number plate")),
        *(_("Leaves depot"), _("Back at depot")),
    ]


def _drive_cells(each: FirmDrive) -> Row:
    drive = each.drive
    return [
        *(drive.plan.day, drive.number, wording.answer(each), seeded(drive.vehicle_type.name)),
        each.driver.name if each.driver else None,
        each.vehicle.plate if each.vehicle else None,
        *(drive.leaves_depot, drive.back_at_depot),
    ]


def _amounts(each: FirmDrive) -> Row:
    return [round(each.drive.km, 1), Styled(each.drive.pay, EUROS)]


def _since(party: Party) -> str:
    if party.cancelled:
        return _("Cancelled")
    return _("Changed") if party.changed else ""


def _end(at: ShownStop, party: Party) -> str:
    return at.stop.airport or party.booking.town


def _customer(party: Party) -> Row:
    booking = party.booking
    cells: Row = [
        *(booking.name, booking.phone, booking.address, booking.postcode, booking.city),
        *(Styled(Decimal(f"{degrees:.5f}"), "0.00000") for degrees in (booking.lat, booking.lon)),
        *(booking.flight_number, booking.flight.time if booking.flight else None),
        *(booking.passengers, booking.luggage),
        *(by_kind(booking.bags) if booking.bags.units else None, booking.notes),
    ]
    return [None] * len(cells) if party.cancelled else cells
