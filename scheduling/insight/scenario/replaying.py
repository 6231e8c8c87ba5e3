"""Planning a period again under changes, night by night, as the nightly run would."""

import time
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import closing, suppress
from datetime import date, timedelta
from typing import Any, NamedTuple

from scheduling.engine.background import BackgroundSolver, SolverError
from scheduling.engine.instance import Instance
from scheduling.engine.plan import Plan
from scheduling.engine.problem import Problem
from scheduling.engine.trace import trace
from scheduling.insight.scenario.changes import Changes
from scheduling.insight.scenario.checking import check
from scheduling.insight.scenario.figures import Figures
from scheduling.insight.scenario.known_roads import KnownRoads
from scheduling.insight.scenario.measuring import figures_of
from scheduling.insight.scenario.records import Out, Refused, Snapshot, Trip
from scheduling.insight.scenario.terms import carriers_on, settings_for
from scheduling.insight.scenario.trips import trips_for
from scheduling.plans.planning import Order, solve_day
from scheduling.plans.road_planning import RoadPlanning
from scheduling.plans.roads import from_rows
from scheduling.plans.trimming import Solver

# A little under the supervisor's tick, so that none of those is skipped.
ASK_SECONDS = 0.2


class ReplayError(Exception):
    """The scenario could not be worked out. Says why."""


class _StoppedError(Exception):
    pass


class Night(NamedTuple):
    day: date
    figures: Figures
    # JSON, with which a later replay goes on after this night.
    resume: dict[str, Any]


def replay(
    snapshot: Snapshot,
    changes: Changes,
    *,
    resume: dict[str, Any] | None = None,
    stop: Callable[[], bool],
) -> Iterator[Night]:
    """Each day of the period in turn, until `stop` says so. It uses no database."""
    tick = _ticker(stop)
    try:
        check(snapshot, changes)
        with suppress(_StoppedError), closing(BackgroundSolver(tick)) as solver:
            tick()
            yield from Replay(snapshot, changes, solver.solve, tick).nights(resume)
    except (Refused, SolverError) as error:
        raise ReplayError(str(error)) from error


def _ticker(stop: Callable[[], bool]) -> Callable[[], bool]:
    due = 0.0

    def going_on() -> bool:
        nonlocal due
        if time.monotonic() >= due:
            if stop():
                raise _StoppedError
            due = time.monotonic() + ASK_SECONDS
        return True

    return going_on


class Replay:
    def __init__(
        self, snapshot: Snapshot, changes: Changes, solver: Solver, tick: Callable[[], bool]
    ) -> None:
        if changes.restates(snapshot.live):
            # Under the live policy, a promise that was made stays, and so does an airport time.
            changes = Changes()
        self.snapshot, self.changes, self._solver, self._tick = snapshot, changes, solver, tick
        self._settings, self._ways = settings_for(snapshot, changes), from_rows(snapshot.legs)
        self._by_day: dict[date, list[Trip]] = defaultdict(list)
        for trip in trips_for(snapshot, changes):
            self._by_day[snapshot.day_of(trip)].append(trip)

    def nights(self, resume: dict[str, Any] | None = None) -> Iterator[Night]:
        state = resume or {"day": "", "held": [], "out": self.snapshot.still_out}
        for day in self.snapshot.days:
            if day.isoformat() > state["day"]:
                self._tick()
                night = self._night(day, set(state["held"]), [Out(*row) for row in state["out"]])
                state = night.resume
                yield night

    def _night(self, day: date, held: Collection[str], out: Sequence[Out]) -> Night:
        trips, own = self._trips(day, held)
        problem, plan = self._plan(day, trips, own, out) if own else (None, None)
        state: dict[str, Any] = {"day": day.isoformat(), "held": [], "out": []}
        if problem is None or plan is None:
            return Night(day, Figures(nights=1), state)
        discounts = {trip.booking.reference: trip.discount for trip in trips if trip.economic}
        figures = figures_of(
            problem,
            plan,
            discounts=discounts,
            co2=self.snapshot.co2_grams_per_km,
            economic=discounts,
            still_out=[(drive.leaves, drive.returns) for drive in out],
            tick=self._tick,
        )
        taken = {booking.reference for booking in problem.bookings}
        added = sum(trip.slot_minutes_added for trip in trips if trip.booking.reference in taken)
        figures += Figures(slot_minutes_added=added)
        state["held"] = sorted(taken - own)
        state["out"] = [list(drive) for drive in _vehicles_out(problem, plan)]
        return Night(day, figures, state)

    def _trips(self, day: date, held: Collection[str]) -> tuple[list[Trip], frozenset[str]]:
        """All that the night looks at, and the references of those that it must plan."""
        hours, after = self.snapshot.hours(day), self._by_day[day + timedelta(1)]
        today = [trip for trip in self._by_day[day] if trip.booking.reference not in held]
        own = [trip for trip in today if not trip.optional]
        later = [trip for trip in today if trip.optional and trip.booking.time < hours.end]
        later += [
            trip
            for trip in (*(trip for trip in today if trip.optional), *after)
            if hours.looks_at(trip.booking.time)
        ]
        return own + later, frozenset(trip.booking.reference for trip in own)

    def _plan(
        self, day: date, trips: Sequence[Trip], own: frozenset[str], out: Sequence[Out]
    ) -> tuple[Problem, Plan]:
        snapshot, changes = self.snapshot, self.changes
        update = {
            "bookings": tuple(trip.booking for trip in trips),
            "carriers": carriers_on(day, self._settings.carriers, snapshot, changes.demand, out),
        }
        order = Order(
            day=day,
            problem=self._settings.model_copy(update=update),
            own=own,
            method=(changes if changes.has("method") else snapshot.live).method,
            time_limit=snapshot.time_limit,
            fingerprint="",
            sources=KnownRoads(self._ways, snapshot.safety_margin),
        )
        if not order.sources:
            return solve_day(order, self._solver)
        roads = RoadPlanning(order, self._tick, lambda note: None)
        return roads.solve(roads.prepared(), self._solver)


def _vehicles_out(problem: Problem, plan: Plan) -> Iterator[Out]:
    """To the second, as a stored plan has them."""
    instance = Instance(problem)
    for drive in trace(instance, plan.drives):
        leaves, returns = (instance.origin + round(60 * t) for t in (drive.leaves, drive.returns))
        yield Out(*instance.fleets.names[drive.fleet], leaves, returns)
