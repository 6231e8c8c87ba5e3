"""A study's legs: those that the table, the cache and stored plans have. No server is called."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import asdict
from datetime import date

from django.utils.translation import gettext as _

from bookings.promises import PRESETS
from scheduling.engine.problem import Problem, Promise
from scheduling.insight.period import Period
from scheduling.insight.scenario.records import Refused
from scheduling.plans.holding import day_bookings
from scheduling.plans.inputs import problem_for
from scheduling.plans.planning import Order
from scheduling.plans.road_planning import RoadPlanning
from scheduling.plans.roads import Sources
from scheduling.plans.stored_roads import server_answers, whole_problem
from scheduling.plans.versions import current_plan
from tinkerplan.geo.osrm import Pair, Way
from tinkerplan.wording.formats import figure

MOST_LEGS = 1_000_000


class KnownRoads(Sources):
    """Answers from a snapshot, without the database."""

    def __init__(self, ways: Mapping[Pair, Way], margin: float) -> None:
        self._ways, self.margin = ways, margin
        self.table, self.router, self.names = None, None, {}
        self.tabled, self.asked, self._earlier, self._frozen = {}, set(), {}, set()

    def __bool__(self) -> bool:
        return bool(self._ways)

    def fetch(self, pairs: Collection[Pair], wanted: Callable[[], bool] = lambda: True) -> None:
        self.tabled |= {pair: self._ways[pair] for pair in pairs if pair in self._ways}


class _Remembered(Sources):
    """The table and the server's cache."""

    def fetch(self, pairs: Collection[Pair], wanted: Callable[[], bool] = lambda: True) -> None:
        super().fetch(pairs, lambda: False)


def known_ways(period: Period) -> dict[Pair, Way]:
    ways: dict[Pair, Way] = {}
    for day in period.days() if Sources([]) else ():
        ways |= _of_day(day)
        if len(ways) > MOST_LEGS:
            text = _("The period has more than %(most)s known legs. Take fewer days.")
            raise Refused(text % {"most": figure(MOST_LEGS)})
    return ways


def _of_day(day: date) -> dict[Pair, Way]:
    """Those that its nightly run would want, and those that a much wider promise would."""
    found = day_bookings(day)
    everyone = found.own + found.optional + found.elsewhere
    if not everyone:
        return {}
    sources = _Remembered(everyone)
    for problem in problem_for(found.own + found.optional), _widened(problem_for(everyone)):
        order = Order(day, problem, frozenset(), "joint", 0, "", sources)
        RoadPlanning(order, lambda: True, lambda note: None).prepared()
    stored: dict[Pair, Way] = {}
    if plan := current_plan(day):
        sources.fetch([(leg.origin, leg.to) for leg in whole_problem(plan).travel.legs])
        # A plan outlasts the cache.
        stored = server_answers(plan) if sources.router else {}
    return {**stored, **sources.answers, **sources.tabled}


def _widened(problem: Problem) -> Problem:
    promises = tuple(Promise(name=p.name, **asdict(PRESETS["flexible"])) for p in problem.promises)
    switches = dict.fromkeys(("matching", "to_combinations", "back_combinations"), True)
    limits = dict.fromkeys(("max_driver_wait_minutes", "max_bookings_per_ride"))
    policy = problem.policy.model_copy(update=switches | limits)
    return problem.model_copy(update={"promises": promises, "policy": policy})
