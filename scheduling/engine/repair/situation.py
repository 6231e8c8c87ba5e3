"""What is known about a day beyond its problem."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta

# After its airport time. By then a flight has gone, and who has landed has found a way home.
GIVEN_UP_MINUTES = 180


@dataclass(frozen=True)
class Situation:
    now: datetime
    # What a carrier needs to get a taxi going. A drive that leaves sooner counts as under way.
    notice_minutes: float = 10
    # What it must save to put a booking in a drive that was not affected.
    least_gain: float = 5
    # By reference, as far as drivers have said so.
    set_off: frozenset[str] = frozenset()
    picked_up: frozenset[str] = frozenset()
    # The bookings of the drives that their carriers will not do, each with since when.
    dropped: Mapping[str, datetime] = field(default_factory=dict)
    # Each booking with each carrier that has said no to it.
    declined: Collection[tuple[str, str]] = ()

    @property
    def soonest(self) -> datetime:
        """When a drive that is arranged now can leave its depot."""
        return self.now + timedelta(minutes=self.notice_minutes)

    def refusing(self, references: Iterable[str]) -> frozenset[str]:
        return decliners(self.declined, references)


def decliners(declined: Iterable[tuple[str, str]], references: Iterable[str]) -> frozenset[str]:
    """The carriers that have said no to any of these bookings."""
    names = set(references)
    return frozenset(carrier for name, carrier in declined if name in names)
