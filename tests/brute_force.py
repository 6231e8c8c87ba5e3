"""Trying everything on tiny problems, in plain Python. It shares no code with the engine."""

import math
from dataclasses import dataclass
from datetime import datetime
from itertools import groupby, pairwise, permutations


def limit(value):
    return math.inf if value is None else value


def place(thing):
    return thing["lat"], thing["lon"]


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
            {**sizes[fleet["vehicle"]], **fleet, "depot": place(carrier)}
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
        here, clock, km, times = self.ends(ins[0])[0], 0, 0, ({}, {})
        for side, order in enumerate((ins, outs)):
            for there, group in groupby(order, key=lambda r, side=side: self.ends(r)[side]):
                leg_km, leg_minutes = self.leg(here, there)
                here, km, clock = there, km + leg_km, clock + leg_minutes
                at_stop = dict.fromkeys(group, clock)
                times[side].update(at_stop)
                clock += sum(map(self.handling, at_stop))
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
            due = datetime.fromisoformat(booking["time"]).timestamp() / 60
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
            clock,
            earliest,
            latest,
            sum(self.bookings[reference]["passengers"] for reference in ins),
            sum(self.bookings[reference]["luggage"] for reference in ins),
        )

    def service(self, rides):
        """Kilometres and the fewest minutes from first pick-up to last drop-off, or `None`."""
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
        return km, minutes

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
                km, minutes = map(sum, zip(service, *legs, strict=True))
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
