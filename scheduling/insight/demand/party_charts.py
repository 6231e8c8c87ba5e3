"""Charts of who travels, with what, and when they booked."""

from collections.abc import Sequence

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from scheduling.engine.arrays import Ints
from scheduling.insight.charts import Axis, Chart, Series
from scheduling.insight.demand.counting import class_names, classes, counts
from scheduling.insight.demand.demand import Demand
from scheduling.insight.demand.parties import Need
from tinkerplan.broker.templatetags.shown import figure
from tinkerplan.wording.sentence_values import seeded

SIZES = range(1, 10)
LUGGAGE = (0, *range(1, 34, 4))
DAYS_AHEAD = (0, 1, 2, 4, 7, 14, 28, 56, 112)


def party_size(demand: Demand) -> Chart:
    note = _("Counts parties. One that is split over several vehicles counts once.")
    x = Axis(_("Party size"), _("passengers"))
    return _spread(_("Party size"), x, demand.parties.passengers, SIZES, note)


def luggage(demand: Demand) -> Chart:
    note = _("Counts parties. A piece is 4, 3 or 2 luggage units (LU), by its size.")
    return _spread(_("Luggage"), Axis(_("Luggage"), _("LU")), demand.parties.luggage, LUGGAGE, note)


def bus_need(demand: Demand) -> Chart:
    reasons = {
        Need.SEATS: _("Seats"),
        Need.LUGGAGE: _("Luggage"),
        Need.BOTH: _("Seats and luggage"),
        Need.SEVERAL: _("More than one vehicle"),
    }
    found = counts(demand.parties.needs(demand.vehicle_types), len(Need))
    shares = [round(100 * found[need] / len(demand.parties), 1) for need in reasons]
    smallest = demand.vehicle_types[0]
    note = _(
        "Counts parties that do not fit the smallest vehicle type (%(name)s: %(seats)s seats, "
        "%(luggage)s LU), as a share of all parties. Each has one reason."
    )
    return Chart(
        _("Who needs a bus"),
        "rows",
        Axis(_("Reason")),
        Axis(_("Share of parties"), "%", 1),
        list(reasons.values()),
        [Series(pgettext("part of a whole", "Share"), shares)],
        note=note
        % {"name": seeded(smallest.name), "seats": smallest.seats, "luggage": smallest.luggage},
    )


def known_days_ahead(demand: Demand) -> Ints:
    days = demand.bookings.days_ahead[demand.parties.booking]
    return days[days >= 0]


def days_ahead(demand: Demand) -> Chart:
    days = known_days_ahead(demand)
    note = _(
        "Counts parties, by calendar days from booking to travelling, in steps that about double. "
        "One that was imported without a booking date counts from the day of its import."
    )
    if unknown := len(demand.parties) - len(days):
        left_out = _("Left out, because they were entered after the trip: %(count)s.")
        note += " " + left_out % {"count": figure(unknown)}
    return _spread(
        _("Days booked ahead"), Axis(_("Booked ahead"), _("days")), days, DAYS_AHEAD, note
    )


def _spread(title: str, x: Axis, values: Ints, edges: Sequence[int], note: str) -> Chart:
    series = Series(_("Demand"), counts(classes(values, edges), len(edges)))
    y = Axis(_("Demand"), _("parties"))
    return Chart(title, "bars", x, y, class_names(edges), [series], note=note)
