"""Trying everything on tiny problems, in plain Python. It shares no code with the engine."""

import math
from dataclasses import dataclass
from datetime import datetime
from itertools import combinations, groupby, pairwise, permutations


def limit(value):
    return math.inf if value is None else value


def place(thing):
    return thing["lat"], thing["lon"]


def clock(text):
    return datetime.fromisoformat(text).timestamp() / 60


def hours(carrier):
    if "available" not in carrier:
        return [(-math.inf, math.inf)]
    return [(clock(span["start"]), clock(span["end"])) for span in carrier["available"]]


@dataclass(frozen=True)
class Ride:
    references: frozenset
    direction: str
    first: tuple
    last: tuple
    km: float
    minutes: float
    earliest: float
    latest: float
    passengers: int
    luggage: int


class World:
    def __init__(self, data):
        self.data, self.policy = data, data["policy"]
        self.bookings = {booking["reference"]: booking for booking in data["bookings"]}
        self.promises = {promise["name"]: promise for promise in data["promises"]}
        self.airports = {airport["code"]: place(airport) for airport in data["airports"]}
        sizes = {vehicle["name"]: vehicle for vehicle in data["vehicle_types"]}
        self.fleets = [
            sizes[fleet["vehicle"]]
            | fleet
            | {"depot": place(carrier), "carrier": carrier["name"], "hours": hours(carrier)}
            for carrier in data["carriers"]
            for fleet in carrier["fleet"]
        ]

    def leg(self, a, b):
        if a == b:
            return 0, 0
        travel = self.data["travel"]
        for given in travel["legs"]:
            if (given["from"], given["to"]) == (a, b):
                return given["km"], given["minutes"]
        points = [
            (math.cos(lat) * math.cos(lon), math.cos(lat) * math.sin(lon), math.sin(lat))
            for lat, lon in (map(math.radians, end) for end in (a, b))
        ]
        km = 2 * 6371 * math.asin(math.dist(*points) / 2) * travel["road_factor"]
        speed = travel["speed_base"] + travel["speed_log"] * math.log(km)
        return km, 60 * km / max(speed, travel["speed_min"])

    def ends(self, reference):
        booking = self.bookings[reference]
        ends = place(booking), self.airports[booking["airport"]]
        return ends if booking["direction"] == "to" else ends[::-1]

    def handling(self, reference):
        booking = self.bookings[reference]
        return (
            booking["passengers"] * self.policy["handling_minutes_per_passenger"]
            + booking["luggage"] * self.policy["handling_minutes_per_luggage_unit"]
        )

    def rides(self, group):
        """Every valid way to carry these bookings together."""
        bookings = [self.bookings[reference] for reference in group]
        if len(group) > 1 and (
            len({booking["direction"] for booking in bookings}) > 1
            or not all(self.promises[booking["promise"]]["shared"] for booking in bookings)
            or len(group) > limit(self.policy["max_bookings_per_ride"])
        ):
            return []
        found = (
            self.ride(ins, outs) for ins in permutations(group) for outs in permutations(group)
        )
        return list(dict.fromkeys(filter(None, found)))

    def ride(self, ins, outs):
        here, elapsed, km, times = self.ends(ins[0])[0], 0, 0, ({}, {})
        for side, order in enumerate((ins, outs)):
            for there, group in groupby(order, key=lambda r, side=side: self.ends(r)[side]):
                leg_km, leg_minutes = self.leg(here, there)
                here, km, elapsed = there, km + leg_km, elapsed + leg_minutes
                at_stop = dict.fromkeys(group, elapsed)
                times[side].update(at_stop)
                elapsed += sum(map(self.handling, at_stop))
        earliest, latest = -math.inf, math.inf
        for reference in ins:
            booking = self.bookings[reference]
            terms, direct = self.promises[booking["promise"]], self.leg(*self.ends(reference))[1]
            share = limit(terms["max_extra_fraction"]) * direct
            allowed = min(terms["max_extra_minutes"], max(terms["min_extra_minutes"], share))
            got_in, got_out = times[0][reference], times[1][reference]
            spare = allowed - (got_out - got_in - self.handling(reference) - direct)
            if spare < -1e-6:
                return None
            wait = terms["max_wait_minutes"] + spare * terms["spare_extra_as_wait"]
            due = clock(booking["time"])
            low = due - got_out - wait if booking["direction"] == "to" else due - got_in
            earliest, latest = max(earliest, low), min(latest, low + wait)
        if earliest > latest + 1e-6:
            return None
        return Ride(
            frozenset(ins),
            booking["direction"],
            self.ends(ins[0])[0],
            here,
            km,
            elapsed,
            earliest,
            latest,
            sum(self.bookings[reference]["passengers"] for reference in ins),
            sum(self.bookings[reference]["luggage"] for reference in ins),
        )

    def service(self, rides):
        """Km, the fewest minutes from first to last stop, and when that can start; or `None`."""
        first = rides[0]
        # The last ride starts between `soon` and `late`; leaving after `depart` would be too late.
        soon, late, depart, km, busy = first.earliest, first.latest, first.latest, first.km, 0
        for before, ride in pairwise(rides):
            leg_km, leg_minutes = self.leg(before.last, ride.first)
            step = before.minutes + leg_minutes
            soon = max(ride.earliest, soon + step)
            late = min(ride.latest, late + step + limit(self.policy["max_driver_wait_minutes"]))
            if soon > late + 1e-6:
                return None
            km, busy = km + leg_km + ride.km, busy + step
            depart = min(depart, ride.latest - busy)
        minutes = max(busy, soon - depart) + rides[-1].minutes
        alone = len(rides) == 1 and len(first.references) == 1
        if minutes > limit(self.policy["max_service_minutes"]) + 1e-6 and not alone:
            return None
        return km, minutes, min(depart, soon - busy), depart

    def cost(self, rides, fleets=None):
        """Of one drive with these rides, from the cheapest fleet; infinite if there is none."""
        service = self.service(rides)
        costs = [math.inf]
        for fleet in (fleets or self.fleets) if service else ():
            if all(r.passengers <= fleet["seats"] and r.luggage <= fleet["luggage"] for r in rides):
                legs = (
                    self.leg(fleet["depot"], rides[0].first),
                    self.leg(rides[-1].last, fleet["depot"]),
                )
                km, minutes = map(sum, zip(service[:2], *legs, strict=True))
                costs.append(
                    km * fleet.get("cost_per_km", 1)
                    + minutes / 60 * fleet.get("cost_per_hour", 0)
                    + fleet.get("cost_per_drive", 0)
                )
        return min(costs)


def best_pairing(items, gain):
    """The most that disjoint pairs of these items can gain."""
    if len(items) < 2:
        return 0
    first, *rest = items
    return max(
        best_pairing(rest, gain),
        *(
            gained + best_pairing([item for item in rest if item is not other], gain)
            for other in rest
            if (gained := gain(first, other)) > 0
        ),
        0,
    )


def partitions(items):
    if not items:
        yield []
        return
    first, *rest = items
    for others in partitions(rest):
        yield [[first], *others]
        for n, group in enumerate(others):
            yield [*others[:n], [first, *group], *others[n + 1 :]]


def every_drive(world, allowed):
    """Each valid drive on each fleet: bookings, cost, fleet, window to leave in, and minutes."""
    references = list(world.bookings)
    groups = (g for size in range(len(references)) for g in combinations(references, size + 1))
    rides = [ride for group in groups if allowed(set(group)) for ride in world.rides(group)]
    chains = [(ride,) for ride in rides if world.service([ride])]
    for chain in chains:
        served = frozenset().union(*(ride.references for ride in chain))
        if len(chain) < limit(world.policy["max_rides_per_drive"]):
            longer = ((*chain, ride) for ride in rides if served.isdisjoint(ride.references))
            chains += filter(world.service, longer)
        _, minutes, earliest, latest = world.service(chain)
        for number, fleet in enumerate(world.fleets):
            pinned = {world.bookings[reference].get("carrier") for reference in served} - {None}
            if (cost := world.cost(chain, [fleet])) < math.inf and pinned <= {fleet["carrier"]}:
                out = world.leg(fleet["depot"], chain[0].first)[1]
                whole = out + minutes + world.leg(chain[-1].last, fleet["depot"])[1]
                for opens, closes in fleet["hours"]:
                    window = max(earliest - out, opens), min(latest - out, closes - whole)
                    if window[0] <= window[1] + 1e-6:
                        yield served, cost, number, *window, whole


def vehicles_suffice(count, drives):
    """Try every way to share the drives out over the vehicles, in every order."""

    def one_vehicle(order):
        free = -math.inf
        for *_, earliest, latest, minutes in order:
            if free > latest + 1e-6:
                return False
            free = max(free, earliest) + minutes
        return True

    return len(drives) <= count or any(
        len(shares) <= count and all(any(map(one_vehicle, permutations(s))) for s in shares)
        for shares in partitions(drives)
    )


def best_plan(data):
    """The fewest unplanned bookings, and the lowest cost with that many."""
    world = World(data)

    def allowed(group):
        return (
            not any(group >= set(pair) for pair in data.get("keep_apart", ()))
            and all(len(group & set(pair)) != 1 for pair in data.get("keep_together", ()))
            and all(group == set(p) or group.isdisjoint(p) for p in data.get("pinned_rides", ()))
        )

    drives = sorted(every_drive(world, allowed), key=lambda drive: drive[1])
    best = (math.inf, math.inf)

    def extend(left, chosen, unplanned, cost):
        nonlocal best
        if (unplanned, cost) >= best:
            return
        if not left:
            best = unplanned, cost
            return
        first = min(left)
        for drive in drives:
            served, price, fleet, *_ = drive
            if first in served and served <= left:
                same = [other for other in (*chosen, drive) if other[2] == fleet]
                if vehicles_suffice(limit(world.fleets[fleet].get("count")), same):
                    extend(left - served, [*chosen, drive], unplanned, cost + price)
        extend(left - {first}, chosen, unplanned + 1, cost)

    extend(frozenset(world.bookings), [], 0, 0)
    return best
