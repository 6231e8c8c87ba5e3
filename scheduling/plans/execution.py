"""Carrying out a run that has been claimed."""

import logging

from django.db.models import Value
from django.db.models.functions import Concat
from django.utils import timezone

from scheduling.engine.plan import Method
from scheduling.engine.plan import Plan as Solution
from scheduling.engine.problem import Problem
from scheduling.engine.supervisor import supervise
from scheduling.plans import planning
from scheduling.plans.locking import plans_locked
from scheduling.plans.models import Plan, Run, RunStatus
from scheduling.plans.publishing import PublishError, publish
from scheduling.plans.storing import StoreError, store_plan
from tinkerplan.broker.clock import broker_zone

logger = logging.getLogger(__name__)

# A run that must publish plans again when a booking changes under it.
MOST_ROUNDS = 3


class TakenOverError(Exception):
    """This attempt was given up on, and the run is no longer its to write."""


def logged(text: str) -> Concat:
    """A run's log with one more line."""
    return Concat("log", Value(f"{timezone.localtime(timezone=broker_zone()):%H:%M:%S} {text}\n"))


class Execution:
    def __init__(self, run: Run, solver: planning.Solver | None = None) -> None:
        self.run, self.solver = run, solver or self._supervised
        self._step = ""

    def carry_out(self) -> None:
        try:
            self._finish(self._error())
        except TakenOverError:
            logger.warning("%s was taken over by another attempt.", self.run)

    def _error(self) -> str:
        try:
            self._plan_and_publish()
        except TakenOverError:
            raise
        except StoreError as error:
            return str(error)
        except PublishError as error:
            return f"The plan was made but not published. {error}"
        except Exception as error:
            logger.exception("%s failed.", self.run)
            return f"{type(error).__name__}: {error}"
        return ""

    def _plan_and_publish(self) -> None:
        for rounds_left in reversed(range(MOST_ROUNDS)):
            plan = self._plan()
            if not self.run.publish:
                return
            try:
                with plans_locked():
                    self._note(f"Version {plan.version} is published.")
                    publish(plan, self.run.started_by)
                return
            except PublishError as error:
                self._note(f"Not published. {error}")
                if not rounds_left:
                    raise

    def _plan(self) -> Plan:
        self._progress(0, "Reading the bookings")
        order = planning.order_for(self.run.day)
        optional = len(order.problem.bookings) - len(order.own)
        self._note(f"Bookings: {len(order.own)}, and {optional} from past midnight.")
        current = planning.still_current(order)
        if current and planning.complete(current):
            return self._keep(current, "nothing has changed")
        problem, solution = planning.solve_day(order, self.solver)
        if solution.warning:
            self._note(solution.warning)
        if current and not planning.improves(solution, current):
            return self._keep(current, "nothing better was found")
        self._progress(95, "Storing the plan")
        with plans_locked():
            plan = store_plan(order.day, problem, solution, self.run.started_by, order.fingerprint)
            self._note(
                f"Version {plan.version}: drives {len(solution.drives)}, "
                f"unplanned {len(solution.unplanned)}, {plan.km:,.0f} km, "
                f"{plan.saved_percent:z.1f}% saved.",
                plan=plan,
            )
        return plan

    def _keep(self, plan: Plan, reason: str) -> Plan:
        self._note(f"Version {plan.version} stands: {reason}.", plan=plan)
        return plan

    def _supervised(self, problem: Problem, method: Method, time_limit: float) -> Solution:
        return supervise(problem, method, time_limit, lambda p: self._progress(p.percent, p.step))

    def _progress(self, percent: int, step: str) -> None:
        news = {} if step == self._step else {"log": logged(step)}
        self._step = step
        self._write(progress=percent, step=step, **news)

    def _finish(self, error: str) -> None:
        self._note(
            f"Failed. {error}" if error else "Done.",
            status=RunStatus.FAILED if error else RunStatus.DONE,
            error=error,
            progress=100,
            step="",
            finished_at=timezone.now(),
        )

    def _note(self, text: str, **fields: object) -> None:
        self._write(log=logged(text), **fields)

    def _write(self, **fields: object) -> None:
        """Every write is a heartbeat. In a transaction, a refused one undoes the rest."""
        mine = Run.objects.filter(
            pk=self.run.pk, status=RunStatus.RUNNING, attempt=self.run.attempt
        )
        if not mine.update(heartbeat_at=timezone.now(), **fields):
            raise TakenOverError
