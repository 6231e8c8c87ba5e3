"""Carrying out a run that has been claimed."""

import logging
import math
from dataclasses import replace

from django.db.models import Value
from django.db.models.functions import Concat
from django.utils import timezone

from scheduling.engine.english import english
from scheduling.engine.methods import solve
from scheduling.engine.plan import Method
from scheduling.engine.plan import Plan as Solution
from scheduling.engine.problem import Problem
from scheduling.engine.summary import outcome
from scheduling.engine.supervisor import Progress, supervise
from scheduling.plans import planning
from scheduling.plans.crew import WorkerCrew
from scheduling.plans.late_start import soonest_departure
from scheduling.plans.locking import plans_locked
from scheduling.plans.models import Action, Plan, Policy, Run, RunStatus
from scheduling.plans.pacing import paced
from scheduling.plans.plan_rows import StoreError
from scheduling.plans.publishing import PublishError, publish
from scheduling.plans.replanning import replan
from scheduling.plans.road_planning import RoadPlanning
from scheduling.plans.stored_roads import roads_of
from scheduling.plans.storing import store_plan
from scheduling.plans.trimming import Solver
from scheduling.plans.versions import Step
from scheduling.plans.yardstick import add_two_stage
from tinkerplan.broker.clock import broker_zone
from tinkerplan.database.outages import OUTAGE

logger = logging.getLogger(__name__)

# A run that must publish plans again when a booking changes under it.
MOST_ROUNDS = 3


class TakenOverError(Exception):
    """This attempt was given up on, and the run is no longer its to write."""


def logged(text: str) -> Concat:
    """A run's log with one more line."""
    return Concat("log", Value(f"{timezone.localtime(timezone=broker_zone()):%H:%M:%S} {text}\n"))


class Execution:
    def __init__(self, run: Run, solver: Solver | None = None) -> None:
        self.run, self.solver, self._in_process = run, solver or self._supervised, bool(solver)
        self._steps: set[str] = set()
        # What the search before this one had reached, when a day is solved again.
        self._ceiling = math.inf
        self._stopped = False
        self._roads: RoadPlanning | None = None

    def carry_out(self) -> None:
        try:
            self._finish(self._error())
        except TakenOverError:
            logger.warning("%s was taken over by another attempt.", self.run)

    def _error(self) -> str:
        try:
            plan = self._plan_and_publish()
            self._add_shapes(plan)
            self._add_two_stage(plan)
        except (TakenOverError, *OUTAGE):
            # After an outage the sweep finds the run silent, and queues it again.
            raise
        except StoreError as error:
            return str(error)
        except PublishError as error:
            return english("The plan was made but not published. %(error)s", error=error)
        except Exception as error:
            logger.exception("%s failed.", self.run)
            return f"{type(error).__name__}: {error}"
        return ""

    def _plan_and_publish(self) -> Plan:
        for rounds_left in reversed(range(MOST_ROUNDS)):
            plan = self._plan()
            if not self.run.publish:
                break
            try:
                with plans_locked():
                    if self._stop_requested():
                        self._note(english("Nothing is published, because the run was stopped."))
                        break
                    self._note(english("Version %(version)s is published.", version=plan.version))
                    publish(plan, self.run.started_by)
                break
            except PublishError as error:
                self._note(english("Not published. %(error)s", error=error))
                if not rounds_left:
                    raise
        return plan

    def _add_shapes(self, plan: Plan) -> None:
        if self._roads and self._roads.sources.router:
            self._progress(97, english("Fetching the shapes of the roads"))
            self._roads.fetch_shapes(plan)

    def _add_two_stage(self, plan: Plan) -> None:
        def two_stage(problem: Problem) -> Solution:
            if self._in_process:
                return solve(problem, "two-stage")
            limit, going_on = Policy.load().time_limit_seconds, paced(self._going_on)
            return supervise(problem, "two-stage", limit, stop=lambda: not going_on())

        if plan.two_stage_km is None and not plan.origin_id and not self._stop_requested():
            self._progress(98, english("Comparing with the two-stage plan"))
            add_two_stage(plan, two_stage)

    def _plan(self) -> Plan:
        self._steps, self._ceiling = set(), math.inf
        self._progress(0, english("Reading the bookings"), cost=None, lower_bound=None)
        order = planning.order_for(self.run.day, self.run.method)
        optional = len(order.problem.bookings) - len(order.own)
        self._note(
            english(
                "Bookings: %(count)s, and %(later)s from past midnight.",
                count=len(order.own),
                later=optional,
            ),
            method=order.method,
        )
        current = planning.still_current(order)
        if not self._in_process and (soonest := soonest_departure(order)):
            order = replace(order, problem=order.problem.model_copy(update={"now": soonest}))
            self._note(english("No drive can leave before %(new)s.", new=f"{soonest:%H:%M}"))
            if current and current.drives.filter(leaves_depot__lt=soonest).exists():
                current = None
        roads = RoadPlanning(order, paced(self._going_on), self._note) if order.sources else None
        self._roads = roads
        if roads:
            self._progress(0, english("Fetching the roads"))
            order = roads.prepared()
            current = None if current and roads.outdates(current) else current
        if current and planning.complete(order, current):
            return self._keep(current, english("nothing has changed"))
        again = replan(order, paced(lambda: self._going_on() or True))
        order = again.order
        for note in again.notes:
            self._note(note)
        problem, solution = (roads.solve if roads else planning.solve_day)(order, self.solver)
        if self._stopped and not solution.warning:
            # Also when it was a second search that was stopped, before it had a plan to say so.
            solution = solution.model_copy(update={"ended": "stopped"})
        self._write(
            cost=solution.cost, lower_bound=solution.lower_bound, ended=solution.ended or ""
        )
        if solution.warning:
            self._note(solution.warning)
        if solution.ended:
            self._note(
                english(
                    "Cost %(cost)s: %(outcome)s.",
                    cost=f"{solution.cost:,.2f}",
                    outcome=outcome(solution),
                )
            )
        if current and not planning.improves(order, solution, current):
            return self._keep(current, english("nothing better was found"))
        if isinstance(best := again.best(problem, solution), Plan):
            return self._keep(best, english("nothing better was found"))
        return self._store(order, *best, again.step)

    def _store(
        self, order: planning.Order, problem: Problem, solution: Solution, step: Step
    ) -> Plan:
        self._progress(95, english("Storing the plan"))
        with plans_locked():
            if order.overtaken:
                step = replace(step, action=Action.ASIDE)
                self._note(
                    english("The day was edited or published meanwhile, so this plan is set aside.")
                )
            user = self.run.started_by
            plan = store_plan(
                order.day, problem, solution, user, order.fingerprint, order.sources, step
            )
            self._note(
                english(
                    "Version %(version)s: drives %(drives)s, unplanned %(unplanned)s, %(km)s km, "
                    "%(percent)s%% saved.",
                    version=plan.version,
                    drives=len(solution.drives),
                    unplanned=len(solution.unplanned),
                    km=f"{plan.km:,.0f}",
                    percent=f"{plan.saved_percent:z.1f}",
                ),
                plan=plan,
            )
        if used := roads_of(plan):
            self._note(
                english(
                    "Legs: %(table)s from the distance table, %(server)s from the road server, "
                    "%(formula)s from the formula.",
                    table=used.from_table,
                    server=used.from_server,
                    formula=used.from_formula,
                )
                + (
                    " " + english("The road server failed: %(cause)s.", cause=used.trouble)
                    if used.trouble
                    else ""
                )
            )
        return plan

    def _keep(self, plan: Plan, reason: str) -> Plan:
        self._note(
            english("Version %(version)s stands: %(why)s.", version=plan.version, why=reason),
            plan=plan,
        )
        return plan

    def _supervised(self, problem: Problem, method: Method, time_limit: float) -> Solution:
        def report(now: Progress) -> None:
            cost = min(now.cost, self._ceiling)
            self._progress(now.percent, now.step, cost=cost, lower_bound=now.lower_bound)

        def stop() -> bool:
            self._stopped = self._stop_requested()
            return self._stopped

        crew = WorkerCrew(self.run, self._note)
        solution = supervise(problem, method, time_limit, report, stop=paced(stop), crew=crew)
        self._ceiling = math.inf if solution.unplanned else solution.cost
        return solution

    def _going_on(self) -> bool:
        self._write()
        return not self._stop_requested()

    def _stop_requested(self) -> bool:
        return Run.objects.filter(pk=self.run.pk, stop_requested=True).exists()

    def _progress(self, percent: int, step: str, **fields: object) -> None:
        # A search goes back and forth between its steps, and the log names each once.
        news = {} if step in self._steps else {"log": logged(step)}
        self._steps.add(step)
        self._write(progress=percent, step=step, **news, **fields)

    def _finish(self, error: str) -> None:
        self._note(
            f"Failed. {error}" if error else "Done.",
            status=RunStatus.FAILED if error else RunStatus.DONE,
            error=error,
            progress=100,
            step="",
            finished_at=timezone.now(),
        )
        run, ending = self.run, "failed" if error else "is done"
        logger.info("%s for %s (%s) %s.", run, run.day, run.trigger, ending)

    def _note(self, text: str, **fields: object) -> None:
        self._write(log=logged(text), **fields)

    def _write(self, **fields: object) -> None:
        """Every write is a heartbeat. In a transaction, a refused one undoes the rest."""
        mine = Run.objects.filter(
            pk=self.run.pk, status=RunStatus.RUNNING, attempt=self.run.attempt
        )
        if not mine.update(heartbeat_at=timezone.now(), **fields):
            raise TakenOverError
