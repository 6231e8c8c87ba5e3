"""A problem too large for one search is improved in slices, which can be solved side by side.

A slice is some drives of the plan, close in time, with every other drive counted as busy. Each
round cuts in other places, so its slices overlap those of the round before.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from scheduling.engine.arrays import EPS, Floats, Ints
from scheduling.engine.assignment import Yard
from scheduling.engine.drive_rules import ROUNDING
from scheduling.engine.english import english
from scheduling.engine.instance import Instance
from scheduling.engine.plan import Drive
from scheduling.engine.problem import Problem
from scheduling.engine.remainder import remainder
from scheduling.engine.trace import TracedDrive, trace
from scheduling.engine.watch import Slice, Watch

SLICE_BOOKINGS = 700
STAGED_BOOKINGS = 2500
# Drives within this many minutes can still be joined, so a slice this short is cut by place.
SHORTEST_MINUTES = 400
MOST_ROUNDS = 12
LEAST_GAIN = 0.001


def in_slices(
    instance: Instance, drives: Sequence[Drive], seed: int, watch: Watch, *, staged_first: bool
) -> Iterator[tuple[list[Drive], int]]:
    """The plan after each slice, and the number of slices so far.

    With `staged_first`, the first round does just the two stages, on larger slices.
    """
    random, done = np.random.default_rng(seed), 0
    for round_ in range(MOST_ROUNDS):
        traced = trace(instance, drives)
        staged = staged_first and not round_
        parts = _parts(instance, traced, STAGED_BOOKINGS if staged else SLICE_BOOKINGS, random)
        slices = [
            Slice(
                problem=_problem(instance, traced, own, bookings),
                start=tuple(drives[n] for n in own),
                seed=seed + round_,
                two_stage=staged,
            )
            for own, bookings in parts
        ]
        current = [list(piece.start) for piece in slices]
        yard = Yard(instance)
        for drive in traced:
            yard.put(*_span(drive))
        for number, found in enumerate(watch.solve_slices(slices)):
            old = [traced[n] for n in parts[number][0]]
            if found is not None and _swap(yard, old, trace(instance, found)):
                current[number] = list(found)
            done += 1
            watch.step(
                20 + 75 * round_ // MOST_ROUNDS,
                english("Improving in slices, round %(round)s", round=round_ + 1),
            )
            yield [drive for part in current for drive in part], done
        drives = [drive for part in current for drive in part]
        (served, cost), (now_served, now_cost) = _totals(traced), _totals(trace(instance, drives))
        if round_ > staged_first and now_served == served and now_cost > (1 - LEAST_GAIN) * cost:
            return


def _totals(drives: Sequence[TracedDrive]) -> tuple[int, float]:
    return sum(len(drive.trips) for drive in drives), sum(drive.cost for drive in drives)


def _parts(
    instance: Instance, drives: Sequence[TracedDrive], size: int, random: np.random.Generator
) -> list[tuple[list[int], list[int]]]:
    """For each slice its drives and its bookings. An unplanned booking is cut like a drive."""
    groups = [[trip.booking for trip in drive.trips] for drive in drives]
    groups += [unit.tolist() for unit in _unplanned_units(instance, groups)]
    sample = np.array([group[random.integers(len(group))] for group in groups])
    places = np.array(instance.roads.places)[instance.home[sample]]
    sizes = np.array([len(group) for group in groups])
    shares = sizes / size
    parts = _cut(np.arange(len(groups)), shares, instance.airport_time[sample], places, random)
    return [
        ([n for n in part.tolist() if n < len(drives)], [b for n in part for b in groups[n]])
        for part in parts
    ]


def _unplanned_units(instance: Instance, served: list[list[int]]) -> list[Ints]:
    left = np.setdiff1d(np.arange(len(instance)), [b for group in served for b in group])
    left = left[np.argsort(instance.pins.unit[left], kind="stable")]
    cuts = np.flatnonzero(np.diff(instance.pins.unit[left])) + 1
    return np.split(left, cuts) if len(left) else []


def _cut(
    rows: Ints, sizes: Floats, times: Floats, places: Floats, random: np.random.Generator
) -> Iterator[Ints]:
    """The sizes are in slices."""
    pieces = int(np.ceil(sizes[rows].sum() - EPS))
    if pieces <= 1 or len(rows) == 1:
        yield rows
        return
    along = times[rows]
    if np.ptp(along) < SHORTEST_MINUTES:
        along = places[rows] @ random.normal(size=2)
    rows = rows[np.argsort(along, kind="stable")]
    total = np.cumsum(sizes[rows])
    share = np.clip(round(pieces * random.uniform(0.3, 0.7)), 1, pieces - 1) / pieces
    at = np.clip(
        np.searchsorted(total, (share + random.uniform(-0.3, 0.3) / pieces) * total[-1]),
        1,
        len(rows) - 1,
    )
    for half in np.split(rows, [at]):
        yield from _cut(half, sizes, times, places, random)


def _problem(
    instance: Instance, traced: Sequence[TracedDrive], own: list[int], bookings: list[int]
) -> Problem:
    mine, times = set(own), instance.airport_time[bookings]
    # No drive of the slice is on the road this far from all of its airport times.
    reach = 24 * 60 + instance.direct_minutes[bookings].max() + instance.max_wait[bookings].max()
    since, until = times.min() - reach, times.max() + reach
    others = [
        drive
        for n, drive in enumerate(traced)
        if n not in mine and drive.leaves < until and drive.returns > since
    ]
    references = {instance.bookings[booking].reference for booking in bookings}
    return remainder(instance, references, others)


def _span(drive: TracedDrive) -> tuple[int, float, float]:
    return drive.fleet, drive.leaves + ROUNDING, drive.returns


def _swap(yard: Yard, old: Sequence[TracedDrive], new: Sequence[TracedDrive]) -> bool:
    """Two slices may each have taken the last free vehicle. The later one then loses."""
    for drive in old:
        yard.put(*_span(drive), vehicles=-1)
    taken = [drive for drive in new if yard.take(*_span(drive))]
    if len(taken) == len(new):
        return True
    for drives, vehicles in ((taken, -1), (old, 1)):
        for drive in drives:
            yard.put(*_span(drive), vehicles=vehicles)
    return False
