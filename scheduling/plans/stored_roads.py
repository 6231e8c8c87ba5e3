"""The legs of a stored plan. Nothing here calls a server."""

from collections.abc import Collection, Iterable, Sequence
from itertools import chain

from bookings.models import Booking
from scheduling.engine.english import english
from scheduling.engine.instance import Instance
from scheduling.engine.plan import Plan as Solution
from scheduling.engine.problem import Problem, Travel
from scheduling.engine.questions.layout import Layout
from scheduling.engine.wanted_legs import driven_legs, traced_legs
from scheduling.plans.distances import Names, place_names, table_ways
from scheduling.plans.models import DistanceTable, Plan, PlanRoads
from scheduling.plans.roads import Sources, as_rows, from_rows, leg_of, safety_margin, with_legs
from tinkerplan.geo.osrm import Pair, Way

LONG_LISTS = ("answers", "names", "other_legs")


def split_off_roads(
    layout: Layout, numbers: Sequence[int], sources: Sources
) -> tuple[Travel, PlanRoads]:
    """The problem's travel with only the legs that are driven, and an unsaved row with the rest."""
    problem = layout.instance.problem
    by_drive = traced_legs(layout.instance, layout.traced)
    driven = set(chain(*by_drive))
    legs = {(leg.origin, leg.to): leg for leg in problem.travel.legs}
    given, formula = driven & legs.keys(), driven - legs.keys()
    served = sorted(given - sources.tabled.keys())
    router, no_route, trouble = sources.router, 0, ""
    if router:
        no_route = len(formula & router.no_route)
        if len(formula) > no_route or sources.unanswered(sources.asked):
            trouble = router.server.cause or english("not every leg could be fetched")
    roads = PlanRoads(
        from_table=len(given) - len(served),
        from_server=len(served),
        from_formula=len(formula),
        no_route=no_route,
        unanswered=len(formula) - no_route if router else 0,
        formula_drives=[n for n, own in zip(numbers, by_drive, strict=True) if formula & set(own)],
        trouble=trouble,
        answers=as_rows((pair, sources.answers[pair]) for pair in served),
        names=[[*place, *names] for place, names in sources.names.items()],
        other_legs=as_rows(
            (p, (leg.km, leg.minutes)) for p, leg in legs.items() if p not in driven
        ),
    )
    travel = problem.travel.model_copy(update={"legs": tuple(legs[p] for p in sorted(given))})
    return travel, roads


def whole_problem(plan: Plan) -> Problem:
    """With every leg that the search had, which its solo km and its bound depend on."""
    return _with_rows(Problem.model_validate(plan.problem), _other_legs(plan))


def with_depot_legs(problem: Problem, plan: Plan) -> Problem:
    """Enough for its solo km. The legs between homes are too many to go along with each edit."""
    depots = {(carrier.lat, carrier.lon) for carrier in problem.carriers}
    rows = (r for r in _other_legs(plan) if (r[0], r[1]) in depots or (r[2], r[3]) in depots)
    return _with_rows(problem, rows)


def _other_legs(plan: Plan) -> list[list[float]]:
    return PlanRoads.objects.filter(plan=plan).values_list("other_legs", flat=True).first() or []


def _with_rows(problem: Problem, rows: Iterable[list[float]]) -> Problem:
    legs = (*problem.travel.legs, *(leg_of(*row) for row in rows))
    return problem.model_copy(update={"travel": problem.travel.model_copy(update={"legs": legs})})


def roads_of(plan: Plan) -> PlanRoads | None:
    """The counts. The long lists are read when they are used."""
    return PlanRoads.objects.defer(*LONG_LISTS).filter(plan=plan).first()


def server_answers(plan: Plan) -> dict[Pair, Way]:
    return from_rows(roads.answers) if (roads := roads_of(plan)) else {}


def legs_of_the_erased(plan: Plan, bookings: Iterable[Booking]) -> dict[Pair, Way]:
    """An erased booking's place is rough, and only these legs keep its drive as it is."""
    places = {(booking.lat, booking.lon) for booking in bookings if booking.erased_at}
    ways = server_answers(plan) if places else {}
    return {pair: way for pair, way in ways.items() if not places.isdisjoint(pair)}


def legs_driven(plan: Plan) -> list[Pair]:
    instance = Instance(Problem.model_validate(plan.problem))
    drives = Solution.model_validate(plan.solution).drives
    return list(dict.fromkeys(chain(*driven_legs(instance, drives))))


def with_todays_legs(problem: Problem, plan: Plan, bookings: Collection[Booking]) -> Problem:
    """The server's answers as the plan had them, under today's table and safety margin."""
    ways = server_answers(plan)
    if DistanceTable.objects.exists():
        roads = roads_of(plan)
        # As they were in the run, where a booking that was let go may have shared a place.
        then: Names = {(row[0], row[1]): row[2:] for row in roads.names} if roads else {}
        ways |= table_ways({**place_names(bookings), **then}, legs_driven(plan))
    return with_legs(problem, ways, safety_margin()) if ways else problem


def legs_on_the_map(plan: Plan) -> list[Pair]:
    drives = plan.drives.prefetch_related("stops")
    return [leg for drive in drives for leg in drive.legs(drive.stops.all())]
