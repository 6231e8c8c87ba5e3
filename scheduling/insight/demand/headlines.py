"""The figures on the tiles."""

from typing import NamedTuple

import numpy as np
from django.utils.translation import gettext as _

from scheduling.insight.charts import Table, Value
from scheduling.insight.demand.demand import Demand
from scheduling.insight.demand.parties import Need
from scheduling.insight.demand.party_charts import known_days_ahead


class Headlines(NamedTuple):
    bookings: int
    a_day: float
    to: float
    parties: int
    passengers: int
    bus: Value
    economic: float
    days_ahead: Value
    km: float

    def table(self) -> Table:
        names = (
            _("Bookings"),
            _("Bookings a day"),
            _("To (% of bookings)"),
            _("Parties"),
            _("Passengers"),
            _("Need a bus (% of parties)"),
            _("Economic (% of parties)"),
            _("Booked ahead (days, median of parties)"),
            _("Distance (km, mean of bookings)"),
        )
        return Table([_("Figure"), _("Value")], list(zip(names, self, strict=True)), [1])


def headlines(demand: Demand) -> Headlines:
    bookings, parties, types = demand.bookings, demand.parties, demand.vehicle_types
    days = known_days_ahead(demand)
    return Headlines(
        bookings=len(bookings),
        a_day=len(bookings) / demand.period.length,
        to=100 * float(np.mean(~bookings.back)),
        parties=len(parties),
        passengers=int(parties.passengers.sum()),
        bus=100 * float(np.mean(parties.needs(types) != Need.NONE)) if types else None,
        economic=100 * float(np.mean(bookings.economic[parties.booking])),
        days_ahead=float(np.median(days)) if len(days) else None,
        km=float(demand.km.mean()),
    )
