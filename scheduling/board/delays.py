"""The drives that late landings would break, and the spare vehicles that this would take."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from bookings.models import Booking, BookingStatus, Direction
from scheduling.engine.repair.forecast import Forecast, forecasts
from scheduling.engine.repair.spares import Need
from scheduling.plans.models import Plan
from scheduling.plans.opening import Opened
from scheduling.plans.situations import situation_of
from tinkerplan.wording.sentence_values import seeded


class Landing(NamedTuple):
    """A party whose flight is not known has a landing of its own."""

    key: object
    name: str
    airport: str
    time: datetime | None


def about_delays(plan: Plan, version: Opened) -> dict[str, Any]:
    found = forecasts(version.layout, _landings(plan), situation_of(plan))
    causes: dict[int, dict[Landing, list[int]]] = {}
    for forecast in found:
        for position, landings in forecast.broken.items():
            own = causes.setdefault(version.numbers[position], {})
            for landing in landings:
                own.setdefault(landing, []).append(forecast.minutes)
    delays = [forecast.minutes for forecast in found]
    together = [forecast.together for forecast in found]
    worst = [f.alone[f.worst] if f.worst else None for f in found]
    types = sorted(version.problem.vehicle_types, key=lambda kind: (kind.seats, kind.luggage))
    return {
        "forecasts": found,
        "together": _section(together, [seeded(kind.name) for kind in types]),
        "worst": _section(worst, [seeded(kind.name) for kind in types]),
        "uncovered": [(forecast, _uncovered(forecast)) for forecast in found],
        "broken": {f.minutes: sorted(version.numbers[n] for n in f.broken) for f in found},
        "causes": {
            number: [(landing, _when(minutes, delays)) for landing, minutes in own.items()]
            for number, own in causes.items()
        },
    }


def _landings(plan: Plan) -> dict[str, Landing]:
    rows = Booking.objects.filter(
        placements__plan=plan, direction=Direction.BACK, status=BookingStatus.ACTIVE
    ).values_list(
        "reference",
        "airport__code",
        "flight",
        "flight__number",
        "flight__expected",
        "flight__scheduled",
        "untimed_flight",
        "lead__reference",
    )
    found = {}
    for reference, airport, flight, number, expected, scheduled, untimed, lead in rows.order_by():
        if flight:
            name = number or _("A flight without a number")
        else:
            name = untimed or _("The flight of %(booking)s") % {"booking": lead or reference}
        found[reference] = Landing(flight, name, airport, expected or scheduled)
    return found


def _section(needs: Sequence[Need | None], vehicles: list[str]) -> dict[str, Any]:
    """Rows of a table that has a column for each delay."""
    by_type = ((v, [need.by_type.get(v) if need else None for need in needs]) for v in vehicles)
    return {"needs": needs, "by_type": [(v, peaks) for v, peaks in by_type if any(peaks)]}


def _uncovered(forecast: Forecast[Landing]) -> int:
    return sum(bool(need.lacking) for need in forecast.alone.values())


def _when(minutes: list[int], delays: list[int]) -> str:
    """A longer delay can be harmless, as a vehicle may be free again by then."""
    if minutes == delays[-len(minutes) :]:
        return _("from %(minutes)d min late") % {"minutes": minutes[0]}
    return _("at %(minutes)s min late") % {"minutes": _(" or ").join(map(str, minutes))}
