"""Putting one ride after another: the rule, and the search for cheap chains that is built on it.

Both are in one file because Numba notices changes only in the file of the function it compiled.
"""

from typing import Any

import numpy as np

from scheduling.engine.arrays import EPS

# A label is a chain that ends in some ride. Its numbers:
COST, SOON, LATE, UNHURRIED, ELAPSED, OUT = range(6)
# and its links:
RIDE, PARENT, DEPTH, ARC = range(4)


def follow(
    soon: Any, late: Any, unhurried: Any, step: Any, earliest: Any, latest: Any, max_idle: Any
) -> tuple[Any, Any, Any, Any]:
    """When the next ride can start, `step` minutes after this one at the least.

    A ride in a chain can start from `soon` until `late`; until `unhurried` that takes no more idle
    time than the chain needs anyway. Gives those three for the next ride, and the idle time that it
    adds. The chain is possible if soon is not after late. Works on numbers and on arrays.
    """
    soon = np.maximum(earliest, soon + step)
    late = np.minimum(latest, late + step + max_idle)
    idle = np.maximum(soon - unhurried - step, 0.0)
    return soon, late, np.minimum(latest, unhurried + step + idle), idle


def label_chains(
    into: Any,
    source: Any,
    arc_km: Any,
    arc_minutes: Any,
    earliest: Any,
    latest: Any,
    minutes: Any,
    members: Any,
    ride_cost: Any,
    out_cost: Any,
    out_minutes: Any,
    worth: Any,
    per_km: float,
    per_minute: float,
    max_idle: float,
    max_service: float,
    max_rides: int,
    timed: bool,
    repeats: bool,
    most_each: int,
    numbers: Any,
    links: Any,
) -> int:
    """Fill `numbers` and `links` with one fleet's chains, and give their count; -1 if out of room.

    The arcs `into[ride]` up to `into[ride + 1]` lead to a ride from earlier ones. A label that
    costs more than its ride's `worth` is dropped. Unless `most_each` is 0, so is one that another
    beats in every way, and the dearest past that many for a ride. `timed` says that the moment of
    leaving the depot matters. `repeats` is for a bound: a booking may then be served twice, and
    past `most_each` two labels become one that has the best of both, and is no real chain.
    """
    count = 0
    first = np.zeros(len(earliest) + 1, dtype=np.int64)
    cheapest = np.full(len(earliest), np.inf)
    long_matters = timed or max_service < 1e6
    rides_matter = max_rides < len(earliest)
    for ride in range(len(earliest)):
        begin = count
        first[ride + 1] = count
        if ride_cost[ride] == np.inf:
            continue
        if count == len(numbers):
            return -1
        ceiling = worth[ride]
        fresh = out_cost[ride] + ride_cost[ride]
        if fresh <= ceiling:
            numbers[count, COST], numbers[count, SOON] = fresh, earliest[ride]
            numbers[count, LATE], numbers[count, UNHURRIED] = latest[ride], latest[ride]
            numbers[count, ELAPSED], numbers[count, OUT] = 0.0, out_minutes[ride]
            links[count, RIDE], links[count, PARENT], links[count, DEPTH] = ride, -1, 1
            count += 1
            if most_each and not (timed and repeats):
                # Coming straight from the depot beats any chain that costs more.
                ceiling = fresh
        for arc in range(into[ride], into[ride + 1]):
            before = source[arc]
            price = ride_cost[ride] + per_km * arc_km[arc] + per_minute * arc_minutes[arc]
            if cheapest[before] + price > ceiling:
                continue
            step = minutes[before] + arc_minutes[arc]
            for old in range(first[before], first[before + 1]):
                if numbers[old, COST] + price > ceiling:
                    continue
                soon, late, unhurried, idle = follow(
                    numbers[old, SOON],
                    numbers[old, LATE],
                    numbers[old, UNHURRIED],
                    step,
                    earliest[ride],
                    latest[ride],
                    max_idle,
                )
                cost = numbers[old, COST] + price + per_minute * idle
                elapsed, depth = numbers[old, ELAPSED] + step + idle, links[old, DEPTH] + 1
                if soon > late + EPS or elapsed + minutes[ride] > max_service + EPS:
                    continue
                if cost > ceiling or depth > max_rides:
                    continue
                out = numbers[old, OUT] + step + idle

                wanted = True
                for other in range(begin, count if most_each else begin):
                    if (
                        numbers[other, COST] <= cost
                        and (not long_matters or numbers[other, ELAPSED] <= elapsed)
                        and numbers[other, SOON] <= soon + 1e-9
                        and numbers[other, LATE] >= late - 1e-9
                        and numbers[other, UNHURRIED] >= unhurried - 1e-9
                        and (not timed or numbers[other, OUT] <= out)
                        and (not rides_matter or links[other, DEPTH] <= depth)
                    ):
                        wanted = False
                        break
                link = -1 if repeats else old
                while wanted and link >= 0:
                    for one in range(members.shape[1]):
                        booking = members[links[link, RIDE], one]
                        for two in range(members.shape[1] if booking >= 0 else 0):
                            wanted = wanted and members[ride, two] != booking
                    link = links[link, PARENT]
                if not wanted:
                    continue

                # Close up over the labels that the new one beats.
                end, dearest = begin if most_each else count, -1
                for other in range(end, count):
                    if not (
                        cost <= numbers[other, COST]
                        and (not long_matters or elapsed <= numbers[other, ELAPSED])
                        and soon <= numbers[other, SOON]
                        and late >= numbers[other, LATE]
                        and unhurried >= numbers[other, UNHURRIED]
                        and (not timed or out <= numbers[other, OUT])
                        and (not rides_matter or depth <= links[other, DEPTH])
                    ):
                        for column in range(6):
                            numbers[end, column] = numbers[other, column]
                        for column in range(4):
                            links[end, column] = links[other, column]
                        if links[end, PARENT] >= 0 and (
                            dearest < 0 or numbers[end, COST] > numbers[dearest, COST]
                        ):
                            dearest = end
                        end += 1
                count, slot = end + 1, end
                if most_each and end - begin >= most_each:
                    count, slot = end, dearest
                    if repeats:
                        for other in range(begin, end):
                            if abs(numbers[other, COST] - cost) < abs(numbers[slot, COST] - cost):
                                slot = other
                        cost, soon = min(cost, numbers[slot, COST]), min(soon, numbers[slot, SOON])
                        late, out = max(late, numbers[slot, LATE]), min(out, numbers[slot, OUT])
                        unhurried = max(unhurried, numbers[slot, UNHURRIED])
                        elapsed = min(elapsed, numbers[slot, ELAPSED])
                        depth = min(depth, links[slot, DEPTH])
                    elif cost >= numbers[dearest, COST]:
                        continue
                if slot == len(numbers):
                    return -1
                numbers[slot, COST], numbers[slot, SOON], numbers[slot, LATE] = cost, soon, late
                numbers[slot, UNHURRIED], numbers[slot, ELAPSED] = unhurried, elapsed
                numbers[slot, OUT] = out
                links[slot, RIDE], links[slot, PARENT], links[slot, DEPTH] = ride, old, depth
                links[slot, ARC] = arc
        first[ride + 1] = count
        for label in range(begin, count):
            cheapest[ride] = min(cheapest[ride], numbers[label, COST])
    return count
