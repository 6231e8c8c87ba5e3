"""Days and plans to ask questions about, and every place for a booking by brute force."""

import math
import random
from datetime import datetime
from itertools import combinations, permutations, product

from scheduling.engine.instance import Instance
from scheduling.engine.methods import Planning
from scheduling.engine.plan import Drive
from scheduling.engine.problem import Problem
from scheduling.engine.questions import HandStop, Questions
from scheduling.engine.validator import validate
from scheduling.engine.writeup import plan_of
from tests.brute_force import World
from tests.problems import random_data


def at(time):
    return datetime.fromisoformat(f"2027-03-10T{time}+01:00")


def stops(text):
    """From text such as "+A@07:00 +B -AB"."""
    found = []
    for word in text.split():
        names, _, time = word[1:].partition("@")
        side = "pickup" if word[0] == "+" else "dropoff"
        found.append(HandStop(**{side: tuple(names)}, time=at(time) if time else None))
    return found


def by_hand(problem, *drives):
    """The plan with these drives, each as text for Alphen's car or as (carrier, vehicle, text)."""
    instance, written = Instance(problem), []
    for drive in drives:
        carrier, vehicle, text = ("Alphen", "car", drive) if isinstance(drive, str) else drive
        questions = Questions(problem, plan_of(instance, "edited", written))
        written.append(questions.try_drive(carrier, vehicle, stops(text)).drive)
    return plan_of(instance, "edited", written)


def asked(problem, *drives):
    plan = by_hand(problem, *drives)
    assert validate(Instance(problem), plan) == []
    return Questions(problem, plan)


def changed(problem, **keys):
    return Problem.model_validate({**problem.model_dump(mode="json"), **keys})


def random_day(seed, size=8, *, pins=False, **settings):
    """Problem data, its problem, and a valid plan that some random moves have stirred."""
    rng, data = random.Random(seed), random_data(seed, size, **settings)
    names = [booking["reference"] for booking in data["bookings"]]
    if pins:
        data["keep_apart"] = [rng.sample(names, 2)]
        rng.choice(data["bookings"])["carrier"] = rng.choice("AB")
    problem = Problem.model_validate(data)
    plan = Planning(problem, "greedy").solo()
    for name in rng.sample(names, size - 2):
        questions = Questions(problem, plan)
        if places := questions.best_places(name, 2):
            plan = questions.apply(rng.choice([places[0], *places]))
    if pins and plan.drives:
        fixed, *others = rng.sample(plan.drives, len(plan.drives))
        key = rng.choice(["pinned_drives", "drives_under_way"])
        data[key] = [Drive.model_dump(fixed, mode="json")]
        rides = [ride[0] for drive in others for ride in rides_of(drive)]
        data["keep_together"] = [ride[:2] for ride in rides if len(ride) > 1][:1]
        data["pinned_rides"] = rides[-1:]
        problem = Problem.model_validate(data)
    assert validate(Instance(problem), plan) == []
    return data, problem, plan


def rides_of(drive):
    """Each ride as its pick-ups and its drop-offs."""
    rides = []
    for stop in drive.stops:
        if not rides or len(rides[-1][0]) == len(rides[-1][1]):
            rides.append(([], []))
        rides[-1][0].extend(stop.pickup)
        rides[-1][1].extend(stop.dropoff)
    return rides


class EveryPlace:
    """Costs by `World`, which shares no code with the engine. Counts need rides without waits."""

    def __init__(self, data, plan):
        self.data, self.world = data, World(data)
        carriers = (c["name"] for c in data["carriers"] for _ in c["fleet"])
        self.fleets = [
            {**f, "carrier": c} for f, c in zip(self.world.fleets, carriers, strict=True)
        ]
        self.drives = [rides_of(drive) for drive in plan.drives]
        by_name = {(fleet["carrier"], fleet["vehicle"]): fleet for fleet in self.fleets}
        self.used = [by_name[drive.carrier, drive.vehicle] for drive in plan.drives]
        given = [*data.get("pinned_drives", ()), *data.get("drives_under_way", ())]
        self.fixed = {name for d in given for s in d["stops"] for name in s.get("pickup", ())}

    def unit(self, name):
        unit, groups = (
            {name},
            self.data.get("keep_together", []) + self.data.get("pinned_rides", []),
        )
        for group in groups * 2:
            if unit & set(group):
                unit |= set(group)
        return unit

    def ride(self, ins, outs):
        group = set(ins)
        if (
            any(group >= set(pair) for pair in self.data.get("keep_apart", ()))
            or any(group & set(r) and group != set(r) for r in self.data.get("pinned_rides", ()))
            or len(group) > 4
        ):
            return None
        bookings = [self.world.bookings[name] for name in ins]
        if len(group) > 1 and (
            len({booking["direction"] for booking in bookings}) > 1
            or any(booking["promise"] == "comfort" for booking in bookings)
        ):
            return None
        return self.world.ride(ins, outs)

    def option(self, chain, fleet):
        """Cost, fleet, and when it leaves and returns."""
        rides = [self.ride(*ride) for ride in chain]
        pinned = {self.world.bookings[name].get("carrier") for ins, _ in chain for name in ins}
        if not all(rides) or pinned - {None, fleet["carrier"]} or fleet.get("count") == 0:
            return math.inf, fleet, 0, 0
        leaves = rides[0].earliest - self.world.leg(fleet["depot"], rides[0].first)[1]
        home = rides[-1].minutes + self.world.leg(rides[-1].last, fleet["depot"])[1]
        return self.world.cost(rides, [fleet]), fleet, leaves, rides[-1].earliest + home

    def cheapest(self, chain):
        return min(self.option(chain, fleet)[0] for fleet in self.fleets)

    def change(self, chains, replaced):
        old = [self.option(*pair) for pair in zip(self.drives, self.used, strict=True)]
        kept = [option for n, option in enumerate(old) if n not in replaced]
        costs = [math.inf]
        able = [[o for f in self.fleets if (o := self.option(c, f))[0] < math.inf] for c in chains]
        for new in product(*able):
            out = [*kept, *new]
            if all(
                sum(f is fleet and a <= leaves + 1e-4 < b for _, f, a, b in out)
                <= (fleet.get("count") or math.inf)
                for _, fleet, leaves, _ in out
            ):
                costs.append(sum(option[0] for option in new))
        return min(costs) - sum(old[n][0] for n in replaced)

    def split(self, chain):
        """In the fewest drives, and then the cheapest."""
        for count in range(len(chain)):
            ways = [
                [chain[a:b] for a, b in zip((0, *cuts), (*cuts, len(chain)), strict=True)]
                for cuts in combinations(range(1, len(chain)), count)
            ]
            way = min(ways, key=lambda way: sum(map(self.cheapest, way)))
            if sum(map(self.cheapest, way)) < math.inf:
                return way
        return None if chain else []

    def changes(self, name):
        """The change in cost at each other spot, cheapest first."""
        unit = self.unit(name)
        if unit & self.fixed:
            return []
        source = next((n for n, d in enumerate(self.drives) if any(name in r[0] for r in d)), None)
        before = self.drives[source] if source is not None else []
        rest = [tuple([b for b in side if b not in unit] for side in ride) for ride in before]
        left = [ride for ride in rest if ride[0]]
        parts = self.split(left)
        # The drive, its rides, how many come before those, and the other drives to be paid.
        hosts = [(source, left, 0, [])] if left else []
        if parts is not None:
            hosts.append((None, [], 0, parts))
            for n, drive in enumerate(self.drives):
                if n != source and not self.fixed & set(drive[0][0]):
                    hosts.append((n, drive, 0, parts))
            for n, part in enumerate(parts):
                hosts.append((source, part, left.index(part[0]), parts[:n] + parts[n + 1 :]))
        best = {}
        for drive, chain, skipped, others in hosts:
            tried = [
                ((drive, skipped + n), [*chain[:n], ride, *chain[n:]])
                for n in range(len(chain) + 1)
                for ride in product(permutations(unit), repeat=2)
            ]
            tried += [
                (frozenset(mates[0]), [*chain[:n], ride, *chain[n + 1 :]])
                for n, mates in enumerate(chain)
                if len(mates[0]) + len(unit) <= 4
                for ride in product(*(among(side, unit) for side in mates))
            ]
            for spot, longer in tried:
                if self.cheapest(longer) < math.inf:
                    change = self.change([longer, *others], {source, drive} - {None})
                    best[spot] = min(change, best.get(spot, math.inf))
        for n, ride in enumerate(before):
            if name in ride[0]:
                best.pop(frozenset(rest[n][0]) or (source if left else None, n), None)
        return sorted(change for change in best.values() if change < math.inf)


def among(order, new):
    return [p for p in permutations([*order, *new]) if [b for b in p if b not in new] == order]
