"""The sheets of a version's workbook."""

from django.utils import timezone
from django.utils.translation import gettext as _

from scheduling.board.exports import wording
from scheduling.board.exports.booking_table import booking_table
from scheduling.board.exports.contents import Contents
from scheduling.board.exports.tables import carrier_table, drive_table, stop_table
from tinkerplan.broker.models import Broker
from tinkerplan.spreadsheets.cells import EUROS, PERCENT, Styled, Value, one_line
from tinkerplan.spreadsheets.sheet import Sheet
from tinkerplan.spreadsheets.tables import Row
from tinkerplan.wording.sentences import translated


def sheets(contents: Contents) -> list[Sheet]:
    title = wording.title(contents.plan)
    tables = {
        _("Carriers"): carrier_table(contents),
        _("Drives"): drive_table(contents),
        _("Stops"): stop_table(contents),
        _("Bookings"): booking_table(contents),
    }
    return [
        Sheet(_("Summary"), [[_("Plan"), title], *_summary(contents)], heading=title),
        *(
            Sheet(name, rows, filters=True, frozen_columns=1, heading=title)
            for name, rows in tables.items()
        ),
    ]


def _summary(contents: Contents) -> list[Row]:
    plan, broker, drives = contents.plan, Broker.load(), contents.drives
    remarks = [
        wording.since(contents.changes),
        translated(plan.warning),
        _("Demo: all data is made up") if broker.is_demo else "",
    ]
    return [
        _fact(_("Status"), wording.standing(plan), bold=True),
        *(_fact(_("Note"), remark, bold=True) for remark in remarks if remark),
        [],
        _fact(_("Day"), plan.day),
        _fact(_("Version"), plan.version),
        _fact(_("Method"), plan.method),
        _fact(_("Made"), plan.created_at),
        *([_fact(_("Published"), plan.published_at)] if plan.published_at else []),
        _fact(_("Exported"), timezone.now()),
        _fact(_("Broker"), broker.name),
        _fact(_("Time zone"), broker.zone.key),
        [],
        _fact(_("Planned bookings"), sum(len(shown.parties) for shown in drives)),
        _fact(_("Unplanned bookings"), len(contents.unplanned)),
        _fact(_("Drives"), len(drives)),
        _fact(_("Flagged drives"), sum(bool(shown.drive.flags) for shown in drives)),
        _fact(_("Cost"), plan.cost, EUROS),
        [],
        _fact(_("Km"), plan.km),
        _fact(_("Solo km"), plan.solo_km),
        _fact(_("Saving"), plan.saved_percent / 100, PERCENT),
        _fact(_("Km saved"), plan.saved_km),
        _fact(_("Km saved by combination"), plan.combination_saved_km),
        _fact(_("Km saved by matching"), plan.matching_saved_km),
        _fact(_("Km saved by carrier choice"), plan.carrier_choice_saved_km),
        _fact(_("Customer km saved"), plan.customer_saved_km),
        _fact(_("Empty km saved"), plan.empty_saved_km),
    ]


def _fact(label: str, value: Value, code: str = "", bold: bool = False) -> Row:
    value = one_line(value) if isinstance(value, str) else value
    return [label, Styled(value, code, bold, left=True)]
