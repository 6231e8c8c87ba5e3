"""A version that is being published, as pay and those who must be told see it."""

from dataclasses import dataclass
from functools import cached_property

from scheduling.plans.drive_digests import digests_of
from scheduling.plans.models import Plan


@dataclass(frozen=True)
class Publication:
    plan: Plan
    # The version that it replaces.
    before: Plan | None

    @cached_property
    def unchanged(self) -> set[int]:
        """The numbers of the drives that have the same form in both."""
        if self.before is None:
            return set()
        digests = digests_of([self.plan.pk, self.before.pk])
        now, then = digests[self.plan.pk], digests[self.before.pk]
        return {number for number, digest in now.items() if digest == then.get(number)}
