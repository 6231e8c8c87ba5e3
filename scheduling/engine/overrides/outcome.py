"""What an override comes to, before anything is stored."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from scheduling.engine.english import english
from scheduling.engine.overrides.workshop import Workshop, Written
from scheduling.engine.plan import Drive
from scheduling.engine.problem import MAX_REASON, PinnedDrive, Problem
from scheduling.engine.questions.answers import QuestionError
from scheduling.engine.questions.orders import members
from scheduling.engine.violations import WAIVABLE, Violation

Group = tuple[str, ...]


@dataclass(frozen=True)
class Outcome:
    # With all pins but those on the drives that were written.
    _problem: Problem
    kept: tuple[Drive, ...]
    written: tuple[Written, ...]
    cost_change: float
    km_change: float
    # The bookings that were taken up. A drive keeps its number for those that stayed.
    moved: Group = ()

    @property
    def drives(self) -> list[Drive]:
        return [*self.kept, *(one.drive for one in self.written)]

    @property
    def refusals(self) -> list[Violation]:
        """What is physically impossible, or against another decision of the planner."""
        return [v for one in self.written for v in one.new if v.rule not in WAIVABLE]

    @property
    def breaches(self) -> list[Violation]:
        """The promises and limits that it newly breaks. They need a reason."""
        return [v for one in self.written for v in one.new if v.rule in WAIVABLE]

    def problem(self, reason: str = "") -> Problem:
        """The problem with the override pinned, for which `drives` are a valid plan."""
        if self.refusals:
            raise QuestionError(english("That is not possible: %(why)s.", why=self.refusals[0]))
        if self.breaches and not reason:
            raise QuestionError(
                english("That needs a written reason: %(why)s.", why=self.breaches[0])
            )
        # Only a pin can hold a drive that breaks a rule.
        pins = (_pin(one, reason) for one in self.written if one.pinned or one.rules or one.shifted)
        return self._problem.model_copy(
            update={"pinned_drives": (*self._problem.pinned_drives, *pins)}
        )


def _pin(written: Written, reason: str) -> PinnedDrive:
    reasons = [reason] * bool(written.new) + [waiver.reason for waiver in written.waived]
    lines = dict.fromkeys(line for text in reasons for line in text.splitlines())
    return PinnedDrive(
        **dict(written.drive),
        reason="\n".join(lines)[:MAX_REASON] or None,
        waives=written.rules or None,
        shifted=written.shifted,
    )


def outcome(
    shop: Workshop,
    pinned_rides: Iterable[Sequence[str]],
    keep_apart: Iterable[Iterable[str]],
    moved: Iterable[int] = (),
) -> Outcome:
    """Of the `pinned_rides`, what still rides together stays pinned."""
    layout, opened = shop.layout, set(shop.opened)
    pins = {
        "pinned_drives": tuple(pin for n, pin in layout.pinned.items() if n not in opened),
        "drives_under_way": tuple(
            drive
            for drive in layout.instance.problem.drives_under_way
            if layout.drive_of[layout.booking(drive.references[0])] not in opened
        ),
        "pinned_rides": tuple(sorted(set(_still_rides(shop, pinned_rides)))),
        "keep_apart": tuple(sorted({tuple(sorted(pair)) for pair in keep_apart})),
    }
    new, old = [traced for _, traced in shop.written], [layout.traced[n] for n in opened]
    return Outcome(
        layout.instance.problem.model_copy(update=pins),
        kept=tuple(drive for n, drive in enumerate(layout.drives) if n not in opened),
        written=tuple(written for written, _ in shop.written),
        cost_change=round(sum(d.cost for d in new) - sum(d.cost for d in old), 3) + 0.0,
        km_change=round(sum(d.km for d in new) - sum(d.km for d in old), 3) + 0.0,
        moved=layout.names(moved),
    )


def _still_rides(shop: Workshop, groups: Iterable[Sequence[str]]) -> Iterator[Group]:
    layout, opened = shop.layout, set(shop.opened)
    rides = {b: order for b, order in layout.ride_of.items() if layout.drive_of[b] not in opened}
    rides |= {b: order for one, _ in shop.written for order in one.chain for b in order}
    for group in groups:
        bookings = {layout.instance.number[n] for n in group if n in layout.instance.number}
        for ride in {members(rides[booking]) for booking in bookings if booking in rides}:
            # One who is left of a pinned combination was never meant to ride alone.
            if bookings.issuperset(ride) and (len(ride) > 1 or len(group) == 1):
                yield layout.names(ride)
