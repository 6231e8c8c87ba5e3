"""A version's drives, stops and carriers as rows under a header."""

from collections.abc import Iterable, Iterator

from django.utils.translation import gettext as _

from scheduling.board.exports.contents import Contents
from scheduling.plans.display import ShownDrive
from scheduling.plans.models import StopKind
from tinkerplan.spreadsheets.cells import EUROS, Styled
from tinkerplan.spreadsheets.tables import Row, table
from tinkerplan.wording.sentence_values import seeded
from tinkerplan.wording.sentences import translated


def drive_table(contents: Contents) -> list[Row]:
    header: Row = [
        *(_("Drive"), _("Carrier"), _("Vehicle"), _("Leaves depot"), _("First pick-up")),
        *(_("Last drop-off"), _("Back at depot"), _("Route"), _("Rides"), _("Bookings")),
        *(_("Passengers"), _("Km"), _("Customer km"), _("Empty km"), _("Cost")),
        *(_("Out of date"), _("Pinned"), _("Extra vehicle"), _("Flags"), _("Planner's reason")),
    ]
    yes = _("Yes")

    def row(shown: ShownDrive) -> Row:
        drive, parties = shown.drive, shown.parties
        marks = shown.out_of_date, drive.pinned, drive.extra_vehicle
        return [
            *(
                drive.number,
                drive.carrier.name,
                seeded(drive.vehicle_type.name),
                drive.leaves_depot,
            ),
            *(shown.first.time, shown.last.time, drive.back_at_depot, " → ".join(shown.route)),
            *(shown.last.ride, len(parties), sum(party.booking.passengers for party in parties)),
            *(drive.km, drive.customer_km, drive.empty_km, Styled(drive.cost, EUROS)),
            *(yes if mark else None for mark in marks),
            *(" ".join(map(translated, drive.flags)), drive.reason),
        ]

    return table(header, map(row, contents.drives))


def stop_table(contents: Contents) -> list[Row]:
    header: Row = [
        *(_("Drive"), _("Carrier"), _("Stop"), _("Ride"), _("Time"), _("Kind"), _("Place")),
        *(_("Address"), _("Postcode"), _("References"), _("Names"), _("Passengers")),
        *(_("Luggage (LU)"), _("Km to here"), _("Driver waits (min)"), _("Since this version")),
    ]
    kinds = {kind: str(label) for kind, label in StopKind.choices}
    cancelled, changed = _("%s cancelled"), _("%s changed")

    def rows(shown: ShownDrive) -> Iterator[Row]:
        for each in shown.stops:
            stop, bookings = each.stop, [party.booking for party in each.parties]
            homes = [] if stop.airport else bookings
            yield [
                *(shown.drive.number, shown.drive.carrier.name, stop.number, stop.ride),
                *(stop.time, kinds[stop.kind], each.place),
                _listed(booking.address for booking in homes),
                _listed(booking.postcode for booking in homes),
                _listed(booking.reference for booking in bookings),
                _listed(booking.name for booking in bookings),
                sum(booking.passengers for booking in bookings),
                sum(booking.luggage for booking in bookings),
                *(stop.leg_km, round(stop.idle_minutes)),
                _listed(
                    (cancelled if party.cancelled else changed) % party.booking.reference
                    for party in each.parties
                    if party.cancelled or party.changed
                ),
            ]

    return table(header, (row for shown in contents.drives for row in rows(shown)))


def carrier_table(contents: Contents) -> list[Row]:
    return table(
        [_("Carrier"), _("Phone"), _("Drives"), _("Bookings"), _("Km"), _("Cost")],
        (
            [
                *(share.carrier.name, share.carrier.phone, len(share.drives), share.bookings),
                *(share.km, Styled(share.cost, EUROS)),
            ]
            for share in contents.shares
        ),
    )


def _listed(texts: Iterable[str]) -> str:
    return "; ".join(dict.fromkeys(filter(None, texts)))
