"""A change to a day's plan that is worked out and shown first, and stored if the planner agrees."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from django.utils.translation import gettext as _

from scheduling.engine.difference import Difference, difference
from scheduling.engine.numbering import Numbered, numbered
from scheduling.engine.plan import Drive, Method
from scheduling.engine.problem import Problem
from scheduling.engine.questions.answers import Customer, QuestionError
from scheduling.engine.violations import Violation
from scheduling.plans.locking import plans_locked
from scheduling.plans.models import LIVE, Action, Plan
from scheduling.plans.opening import Opened
from scheduling.plans.roads import Sources
from scheduling.plans.storing import next_number, store_drives
from scheduling.plans.versions import ERASED_DAY, Step, versions
from tinkerplan.accounts.models import User

MAX_REASON = 500


class StaleError(Exception):
    """The version that the planner was looking at is no longer the day's current one."""

    def __init__(self, seen: Plan) -> None:
        super().__init__(f"{seen} has been replaced.")
        self.seen = seen
        later = versions(seen.day).filter(version__gt=seen.version).exclude(action=Action.ASIDE)
        self.since = list(later.select_related("created_by"))


def check_current(seen: Plan) -> None:
    if seen.erased_at:
        raise QuestionError(str(ERASED_DAY))
    live = Plan.objects.filter(day=seen.day, status__in=LIVE)
    # What was worked out before an erasure would bring the home back.
    if live.values_list("pk", "rewritten_at").last() != (seen.pk, seen.rewritten_at):
        raise StaleError(seen)


@dataclass(frozen=True)
class Proposal:
    base: Plan
    # The base's drives, and those that would replace them.
    before: Numbered
    drives: Sequence[Drive]
    # The problem for which they are valid, given the planner's reason.
    problem: Callable[[str], Problem]
    step: Step
    cost_change: float
    km_change: float
    sources: Sources | None = None
    # The version whose drives these mostly are, if the problem is still much the same.
    start: Opened | None = None
    method: Method = "edited"
    refusals: Sequence[Violation] = ()
    breaches: Sequence[Violation] = ()
    # What a repair breaks for lack of a better taxi. It needs no reason.
    unavoidable: Sequence[Violation] = ()
    # The bookings that have been added, changed or cancelled since the version that it mends.
    involved: frozenset[str] = frozenset()
    # Of the drives that an override rewrites.
    customers: Sequence[Customer] = ()
    # How many new legs the road server could not give.
    formula_legs: int = 0

    @cached_property
    def after(self) -> Numbered:
        inherited = self.before if self.step.before is None else self.step.before
        return numbered(self.drives, inherited, next_number(self.base.day), self.step.moved)

    @cached_property
    def difference(self) -> Difference:
        return difference(self.before, self.after)

    @property
    def digest(self) -> str:
        """Of what the planner is shown, to store nothing else."""
        changed = [
            d
            for number, d in self.after.items()
            if d is not self.before.get(number) and d != self.before.get(number)
        ]
        shown = [len(self.after), f"{self.cost_change:z.2f}", *map(str, self.breaches)]
        shown += [drive.model_dump_json() for drive in changed]
        return hashlib.sha256(repr(shown).encode()).hexdigest()


def accept(proposal: Proposal, user: User, reason: str = "") -> Plan:
    """The new draft. After a `StaleError`, `QuestionError` or `StoreError` nothing is stored."""
    reason = " ".join(
        "".join(c for c in word if c.isprintable()) for word in reason.split()
    ).strip()
    if len(reason) > MAX_REASON:
        message = _("The reason has %(length)d characters; the limit is %(most)d.")
        raise QuestionError(message % {"length": len(reason), "most": MAX_REASON})
    problem = proposal.problem(reason)
    with plans_locked():
        check_current(proposal.base)
        return store_drives(
            proposal.base.day,
            problem,
            proposal.after,
            proposal.method,
            user,
            replace(proposal.step, reason=reason),
            proposal.sources,
            proposal.start,
        )
