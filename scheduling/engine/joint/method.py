"""The order of things in `joint`."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from scheduling.engine.english import english
from scheduling.engine.growth import MOST_SEEDS
from scheduling.engine.instance import Instance
from scheduling.engine.joint.floor import floor
from scheduling.engine.joint.search import Search
from scheduling.engine.joint.slices import SLICE_BOOKINGS, in_slices
from scheduling.engine.plan import Drive
from scheduling.engine.solo import solo_drives
from scheduling.engine.staged import two_stage
from scheduling.engine.succession import TooManyError
from scheduling.engine.watch import Result, Slice, Watch

# A larger problem is cut into slices.
MOST_BOOKINGS = 2500
# So is one with more arcs: slices then reach a good plan several times sooner.
MOST_ARCS = 3_000_000
# Unless it is no larger than a slice, and cutting would only mean leaving rides out.
MOST_ARCS_UNCUT = 8_000_000
# A problem that was too dense to search whole can still get a bound.
ARCS_FOR_BOUND, ROUNDS_FOR_BOUND = 25_000_000, 80
# With more pairs of bookings this near in time, even the two stages take minutes, and are sliced.
MOST_PAIRS, NEAR_MINUTES = 25_000_000, 12 * 60
# How many replanned parts in a row may bring nothing: so many, and one for each few bookings.
LEAST_PATIENCE = 15
BOOKINGS_PER_TRY = 8
SEEDS_EACH_IN_SLICE = 4
PARTS_IN_SLICE = 6


def joint(instance: Instance, watch: Watch, seed: int) -> Result:
    if _pairs_near_in_time(instance) > MOST_PAIRS:
        return _Joint(instance, watch, seed, solo_drives(instance)).sliced(staged_first=True)
    return _Joint(instance, watch, seed, two_stage(instance, _Scaled(watch))).run()


def _pairs_near_in_time(instance: Instance) -> int:
    times = np.sort(instance.airport_time)
    return int((np.searchsorted(times, times + NEAR_MINUTES) - np.arange(len(times))).sum())


def solve_slice(piece: Slice) -> list[Drive]:
    """A good plan rather than the best: the next round of slices will be back."""
    instance = Instance(piece.problem)
    if piece.two_stage:
        return two_stage(instance, Watch())
    most_seeds = SEEDS_EACH_IN_SLICE * len(instance)
    while True:
        search = Search(instance, piece.start, piece.seed, most_seeds, lambda *news: None)
        search.try_everything()
        try:
            if not search.proven:
                search.relax(MOST_ARCS)
                search.dive()
                search.improve(PARTS_IN_SLICE, PARTS_IN_SLICE)
            return search.drives()
        except TooManyError:
            if not (most_seeds := most_seeds // 4):
                return list(piece.start)


class _Scaled(Watch):
    """The two stages are the first tenth of the work."""

    def __init__(self, watch: Watch) -> None:
        self.offer = watch.offer  # type: ignore[method-assign]
        self._watch = watch

    def step(self, percent: int, text: str) -> None:
        self._watch.step(percent // 10, text)


class _Joint:
    def __init__(self, instance: Instance, watch: Watch, seed: int, start: Sequence[Drive]) -> None:
        self.instance, self.watch, self.seed, self.start = instance, watch, seed, start
        # With prices on changes the search minimises more than cost, so its bound is not ours.
        self.priced = instance.problem.changes_have_a_price
        self._bounds: dict[int, float] = {}
        self._news = 0

    def run(self) -> Result:
        self.watch.offer(lambda: self._result(self.start))
        self.watch.step(10, english("Listing the possible rides"))
        if len(self.instance) <= MOST_BOOKINGS:
            try:
                return self._whole()
            except TooManyError:
                pass
        return self.sliced()

    def _whole(self) -> Result:
        search = Search(self.instance, self.start, self.seed, MOST_SEEDS, self._report)
        search.try_everything()
        if not search.proven:
            search.relax(MOST_ARCS_UNCUT if len(self.instance) <= SLICE_BOOKINGS else MOST_ARCS)
            search.dive()
            search.raise_bound()
        self._report(search, 45, english("Working out a lower bound"))
        if self.priced:
            self._bound_apart(self.start)
        search.improve(LEAST_PATIENCE + len(self.instance) // BOOKINGS_PER_TRY)
        search.finish()
        return replace(self._found(search), ended="proven" if search.proven else "exhausted")

    def _bound_apart(self, drives: Sequence[Drive]) -> None:
        """From a search of its own, over the whole problem and with no price on changes."""
        plain = Instance(self.instance.problem.model_copy(update={"previous": None}))
        search = Search(plain, drives, self.seed, MOST_SEEDS, lambda *news: None)
        search.try_everything()
        if search.all_rides and not search.proven:
            with suppress(TooManyError):
                search.relax(ARCS_FOR_BOUND, ROUNDS_FOR_BOUND)
                search.raise_bound(most_tries=2)
        self._bounds[-search.best.rank(search.rides)[0]] = search.bound
        self._news = -1

    def sliced(self, *, staged_first: bool = False) -> Result:
        drives, slices = self.start, 0
        rounds = in_slices(self.instance, drives, self.seed, self.watch, staged_first=staged_first)
        for drives, slices in rounds:
            self.watch.offer(lambda d=drives, s=slices: replace(self._result(d), slices=s))  # type: ignore[misc]
        if len(self.instance) <= MOST_BOOKINGS:
            self.watch.step(95, english("Working out a lower bound"))
            self._bound_apart(drives)
        return replace(self._result(drives), slices=slices, ended="exhausted")

    def _report(self, search: Search, percent: int, text: str) -> None:
        if search.news != self._news:
            self._news = search.news
            self.watch.offer(lambda: self._found(search))
        self.watch.step(percent, text)

    def _found(self, search: Search) -> Result:
        return self._result(search.drives(), 0 if self.priced else search.bound)

    def _result(self, drives: Sequence[Drive], bound: float = 0) -> Result:
        served = sum(len(drive.references) for drive in drives)
        return Result(drives, max(bound, self._bounds.get(served, 0), floor(self.instance, served)))
