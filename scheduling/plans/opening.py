"""A stored version, taken apart for the engine. Versions never change, so the last few are kept."""

from collections import OrderedDict
from dataclasses import dataclass, replace
from datetime import datetime
from functools import lru_cache
from threading import Lock

from django.utils.translation import gettext as _

from scheduling.engine.instance import Instance
from scheduling.engine.overrides.flags import unanswered
from scheduling.engine.plan import Drive
from scheduling.engine.plan import Plan as Solution
from scheduling.engine.problem import Carrier, Policy, Problem, VehicleType
from scheduling.engine.questions.answers import QuestionError
from scheduling.engine.questions.layout import Layout
from scheduling.engine.validator import validate
from scheduling.engine.violations import Violation
from scheduling.plans.inputs import problem_for
from scheduling.plans.limits import tolerating
from scheduling.plans.models import Plan
from scheduling.plans.stored_roads import with_depot_legs
from scheduling.plans.versions import drives_by_number
from tinkerplan.wording.sentences import translated

MOST_KEPT = 6


class OutdatedError(QuestionError):
    """Bookings or settings have changed under the plan, and must be taken in first."""


@dataclass(frozen=True, eq=False)
class Opened:
    plan_id: int
    layout: Layout
    solution: Solution
    # Of the layout's drives.
    numbers: tuple[int, ...]
    # As it was stored, if this has other names or settings.
    stored: "Opened | None" = None
    # Where it asks more of a firm than is available today. Its problem then allows that much.
    shortage: Violation | None = None

    @property
    def problem(self) -> Problem:
        return self.layout.instance.problem

    @property
    def drives(self) -> dict[int, Drive]:
        return dict(zip(self.numbers, self.layout.drives, strict=True))

    def violations_in(self, problem: Problem) -> list[Violation]:
        """What its drives would break in another problem that has its pins."""
        found = validate(Instance(problem), self.solution, totals=False)
        if not found and any(pin.reason for pin in problem.pinned_drives):
            found = unanswered(self.layout, Layout(problem, self.layout.drives))
        # The validator names a drive by its position.
        return [replace(one, drive=one.drive and self.numbers[one.drive - 1]) for one in found]


_kept: OrderedDict[tuple[int, datetime], Opened] = OrderedDict()
_lock = Lock()


def opened(plan: Plan) -> Opened:
    """As it was stored. Of the legs that are not driven, it has only those of the depots."""
    return remember(plan, _kept.get(_key(plan)) or _read(plan))


def remember(plan: Plan, version: Opened) -> Opened:
    with _lock:
        _kept[_key(plan)] = version
        _kept.move_to_end(_key(plan))
        if len(_kept) > MOST_KEPT:
            _kept.popitem(last=False)
    return version


def _key(plan: Plan) -> tuple[int, datetime]:
    """The time tells it from one that had its id in an undone transaction, or before an erasure."""
    return plan.pk, plan.erased_at or plan.rewritten_at or plan.created_at


def _read(plan: Plan) -> Opened:
    problem, solution = Problem.model_validate(plan.problem), Solution.model_validate(plan.solution)
    rows = list(plan.drives.values_list("number", "reason"))
    reasons = {d.references[0]: row[1] for d, row in zip(solution.drives, rows, strict=True)}
    pins = tuple(
        pin.model_copy(update={"reason": reasons[pin.references[0]] or pin.reason})
        for pin in problem.pinned_drives
    )
    problem = with_depot_legs(problem.model_copy(update={"pinned_drives": pins}), plan)
    numbers = tuple(row[0] for row in rows)
    return Opened(plan.pk, Layout(problem, solution.drives), solution, numbers)


def renamed(plan: Plan) -> Opened:
    """With the names that its carriers and vehicle types have today."""
    then = opened(plan)
    drives = tuple(drives_by_number(plan, then.solution).values())
    return then if drives == then.layout.drives else _renamed(then, drives)


def _renamed(then: Opened, drives: tuple[Drive, ...]) -> Opened:
    pairs = list(zip(then.layout.drives, drives, strict=True))
    firms = {old.carrier: new.carrier for old, new in pairs}
    kinds = {old.vehicle: new.vehicle for old, new in pairs}
    # One that has no drive cannot be traced, and its old name may be another's by now.
    carriers = tuple(
        carrier.model_copy(
            update={
                "name": firms[carrier.name],
                "fleet": tuple(
                    fleet.model_copy(update={"vehicle": kinds[fleet.vehicle]})
                    for fleet in carrier.fleet
                    if fleet.vehicle in kinds
                ),
            }
        )
        for carrier in then.problem.carriers
        if carrier.name in firms
    )
    types = (kind for kind in then.problem.vehicle_types if kind.name in kinds)
    update = {
        "carriers": carriers,
        "vehicle_types": tuple(
            kind.model_copy(update={"name": kinds[kind.name]}) for kind in types
        ),
        "pinned_drives": tuple(
            pin.model_copy(update={"carrier": drives[n].carrier, "vehicle": drives[n].vehicle})
            for n, pin in then.layout.pinned.items()
        ),
        "drives_under_way": tuple(
            new for old, new in pairs if old in then.problem.drives_under_way
        ),
    }
    solution = then.solution.model_copy(update={"drives": drives})
    layout = Layout(then.problem.model_copy(update=update), drives)
    return replace(then, layout=layout, solution=solution, stored=then)


def under_settings(plan: Plan) -> Opened:
    """With today's policy, carriers and vehicles, unless its drives would have to change.

    Drives beyond a firm's availability are tolerated, so that a planner can move them one by one.
    """
    then, today = renamed(plan), problem_for([], plan.day)
    depots = {carrier.name: (carrier.lat, carrier.lon) for carrier in today.carriers}
    used = {booking.airport for booking in then.problem.bookings}
    if (
        today.travel != then.problem.travel.model_copy(update={"legs": ()})
        or any(a not in today.airports for a in then.problem.airports if a.code in used)
        or any(depots.get(c.name) not in (None, (c.lat, c.lon)) for c in then.problem.carriers)
    ):
        raise OutdatedError(_("Travel settings, an airport or a depot have changed."))
    settings = today.policy, today.carriers, today.vehicle_types
    if settings == (then.problem.policy, then.problem.carriers, then.problem.vehicle_types):
        return then
    return _under(then, *settings)


@lru_cache(MOST_KEPT)
def _under(
    then: Opened, policy: Policy, carriers: tuple[Carrier, ...], types: tuple[VehicleType, ...]
) -> Opened:
    update = {"policy": policy, "carriers": carriers, "vehicle_types": types}
    problem = then.problem.model_copy(update=update)
    if gone := {drive.carrier for drive in then.layout.drives} - {c.name for c in carriers}:
        raise OutdatedError(_("%(carrier)s no longer takes drives.") % {"carrier": min(gone)})
    violations, shortage = then.violations_in(problem), None
    if violations and (tolerant := tolerating(problem, then.layout)) != problem:
        problem, shortage, violations = tolerant, violations[0], then.violations_in(tolerant)
    if violations:
        message = _("Settings or fleets have changed (%(rule)s).")
        raise OutdatedError(message % {"rule": translated(violations[0])})
    layout = Layout(problem, then.layout.drives)
    return replace(then, layout=layout, stored=then.stored or then, shortage=shortage)


def same_terms(one: Problem, other: Problem) -> bool:
    """Whether they have one policy, fleet and set of rates, whatever other days take of those."""

    def fleets(problem: Problem) -> list[object]:
        firms = problem.carriers
        return [(c.name, f.model_copy(update={"busy": ()})) for c in firms for f in c.fleet]

    settings = ((p.policy, p.vehicle_types, fleets(p)) for p in (one, other))
    return next(settings) == next(settings)
