from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from scheduling.engine.fields import Record
from scheduling.engine.plan import Drive, Ending
from scheduling.engine.problem import Problem


@dataclass(frozen=True)
class Result:
    """What a method has found, before it is made a plan."""

    drives: Sequence[Drive]
    lower_bound: float | None = None
    ended: Ending | None = None
    slices: int | None = None


class Slice(Record):
    """A part of a large problem, with the drives that serve it now."""

    problem: Problem
    start: tuple[Drive, ...]
    seed: int
    # Whether the two stages are all that is asked.
    two_stage: bool = False


class Watch:
    """Follows a method at work. This one looks away; others override what they need."""

    def step(self, percent: int, text: str) -> None:
        """The method has begun its next step."""

    def offer(self, result: Callable[[], Result]) -> None:
        """There is a better plan or bound. It is written up only if it is called for."""

    def solve_slices(self, slices: Sequence[Slice]) -> Iterator[Sequence[Drive] | None]:
        """For each slice in turn, its new drives or `None`."""
        raise NotImplementedError
