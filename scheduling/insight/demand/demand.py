"""What the page and its workbook are made from."""

from dataclasses import dataclass

from bookings.models import Airport
from carriers.models import Carrier, VehicleType
from scheduling.engine.arrays import Floats
from scheduling.engine.problem import Travel
from scheduling.insight.demand.parties import Parties, parties_of
from scheduling.insight.demand.places import Depot, Spots, airport_km
from scheduling.insight.demand.reading import Bookings, read_bookings
from scheduling.insight.period import Period
from scheduling.plans.models import Policy


@dataclass(frozen=True)
class Demand:
    period: Period
    bookings: Bookings
    parties: Parties
    # For each booking, between its address and its airport.
    km: Floats
    spots: Spots
    airports: list[Airport]
    depots: list[Depot]
    # The smallest first.
    vehicle_types: list[VehicleType]


def demand_in(period: Period, airport: Airport | None = None) -> Demand | None:
    bookings = read_bookings(period, airport)
    if not bookings:
        return None
    policy = Policy.load()
    travel = Travel(
        road_factor=policy.road_factor,
        speed_base=policy.speed_base,
        speed_log=policy.speed_log,
        speed_min=policy.speed_min,
    )
    airports = [airport] if airport else list(Airport.objects.all())
    spots = Spots(bookings)
    return Demand(
        period=period,
        bookings=bookings,
        parties=parties_of(bookings),
        km=airport_km(bookings, airports, travel),
        spots=spots,
        airports=airports,
        depots=spots.depots(list(Carrier.objects.filter(active=True)), travel),
        vehicle_types=list(VehicleType.objects.order_by("seats", "luggage", "name")),
    )
