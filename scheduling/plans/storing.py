"""Storing a valid plan as a day's next version."""

from dataclasses import asdict, replace
from datetime import date

from django.db.models import Max

from scheduling.engine.english import english
from scheduling.engine.files import as_json
from scheduling.engine.instance import Instance
from scheduling.engine.numbering import Numbered, numbered
from scheduling.engine.plan import Method
from scheduling.engine.plan import Plan as Solution
from scheduling.engine.problem import Problem
from scheduling.engine.questions.layout import Layout
from scheduling.engine.savings import Savings, savings
from scheduling.engine.validator import validate
from scheduling.engine.violations import Violation
from scheduling.engine.writeup import written_plan
from scheduling.plans.holding import held_by_another_day
from scheduling.plans.locking import plans_locked
from scheduling.plans.models import Action, Drive, Plan, PlanStatus
from scheduling.plans.opening import Opened, remember
from scheduling.plans.plan_rows import Rows, StoreError
from scheduling.plans.roads import Sources
from scheduling.plans.stored_roads import split_off_roads
from scheduling.plans.versions import ERASED_DAY, Step, current_plan, drives_by_number, versions
from tinkerplan.accounts.audit import record
from tinkerplan.accounts.models import User

# A planner's own words may name a customer, and the problem file has no personal details.
REASON_IN_FILES = "A planner has answered for this."


def store_plan(
    day: date,
    problem: Problem,
    solution: Solution,
    user: User | None,
    fingerprint: str = "",
    sources: Sources | None = None,
    step: Step | None = None,
) -> Plan:
    """A run's plan. It replaces the day's earlier draft, unless the step sets it aside."""
    _refuse(validate(Instance(problem), solution))
    with plans_locked():
        current = current_plan(day)
        before = drives_by_number(current) if current else {}
        drives = numbered(solution.drives, before, next_number(day), step.moved if step else ())
        layout = Layout(problem, list(drives.values()))
        solution = solution.model_copy(update={"drives": layout.drives})
        step = replace(step or Step(), undo_to=current.version if current else None)
        plan = _plan(day, solution, savings(layout.instance, layout.traced), user, step)
        plan.fingerprint = fingerprint
        _save(plan, problem, layout, list(drives), sources)
        Rows(plan, layout).save(list(drives), solution.unplanned)
    return plan


def store_drives(
    day: date,
    problem: Problem,
    drives: Numbered,
    method: Method,
    user: User,
    step: Step,
    sources: Sources | None,
    start: Opened | None,
) -> Plan:
    """A planner's version, as the new draft. Every other booking is unplanned in it."""
    layout = Layout(problem, list(drives.values()), start.layout if start else None)
    figures = savings(layout.instance, layout.traced)
    solution = written_plan(layout.instance, method, layout.drives, figures)
    _refuse(validate(layout.instance, solution, totals=False, traces=layout.traced))
    with plans_locked():
        plan = _plan(day, solution, figures, user, step)
        _save(plan, problem, layout, list(drives), sources)
        Rows(plan, layout).save(list(drives), solution.unplanned, start and (start.stored or start))
    remember(plan, Opened(plan.pk, layout, solution, tuple(drives)))
    return plan


def next_number(day: date) -> int:
    return Drive.objects.filter(plan__day=day).aggregate(last=Max("number", default=0))["last"] + 1


def _refuse(violations: list[Violation]) -> None:
    if violations:
        raise StoreError(
            english("The plan breaks a rule and was not stored: %(why)s.", why=violations[0])
        )


def _plan(day: date, solution: Solution, figures: Savings, user: User | None, step: Step) -> Plan:
    last = versions(day).values_list("version", "erased_at").last() or (0, None)
    if last[1]:
        raise StoreError(str(ERASED_DAY))
    return Plan(
        day=day,
        version=last[0] + 1,
        status=PlanStatus.SUPERSEDED if step.action == Action.ASIDE else PlanStatus.DRAFT,
        method=solution.method,
        warning=solution.warning or "",
        ended=solution.ended or "",
        slices=solution.slices,
        solution=as_json(solution),
        lower_bound=solution.lower_bound,
        created_by=user,
        action=step.action,
        step=step.step,
        reason=step.reason,
        notes=list(step.notes),
        copy_of=step.copy_of,
        undo_to=step.undo_to,
        redo_to=step.redo_to,
        origin_id=step.origin_id,
        **asdict(figures),
    )


def _save(
    plan: Plan, problem: Problem, layout: Layout, numbers: list[int], sources: Sources | None
) -> None:
    if plan.status == PlanStatus.DRAFT:
        if taken := held_by_another_day(plan.day, problem.bookings):
            raise StoreError(
                english(
                    "%(reference)s went into another day's plan meanwhile. Plan again.",
                    reference=taken[0],
                )
            )
        drafts = Plan.objects.filter(day=plan.day, status=PlanStatus.DRAFT)
        drafts.update(status=PlanStatus.SUPERSEDED)
    roads = None
    if sources:
        travel, roads = split_off_roads(layout, numbers, sources)
        problem = problem.model_copy(update={"travel": travel})
    pins = tuple(
        pin.model_copy(update={"reason": pin.reason and REASON_IN_FILES})
        for pin in problem.pinned_drives
    )
    plan.problem = as_json(problem.model_copy(update={"pinned_drives": pins}))
    plan.save(force_insert=True)
    if roads:
        roads.plan = plan
        roads.save(force_insert=True)
    record(plan.created_by, "stored", plan, version=plan.version, method=plan.method)
