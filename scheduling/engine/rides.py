"""Rides as a table. With passengers aboard a taxi never idles, so only a ride's start is free."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from scheduling.engine.arrays import EPS, Bools, Floats, Ints
from scheduling.engine.fleets import Work
from scheduling.engine.instance import Instance


@dataclass(frozen=True)
class Rides(Work):
    # Bookings in the order in which they get in and get out, padded with -1.
    pickups: Ints
    dropoffs: Ints
    to: Bools
    # When the first pick-up may be.
    earliest: Floats
    latest: Floats
    # The customers' extra and wait together, at the preferred start.
    bother: Floats

    def __len__(self) -> int:
        return len(self.km)

    @property
    def size(self) -> Ints:
        return (self.pickups >= 0).sum(axis=1)

    def members(self, ride: int) -> list[int]:
        return [booking for booking in self.pickups[ride].tolist() if booking >= 0]

    def take(self, rows: Ints | Bools) -> Self:
        return type(self)(**{f.name: getattr(self, f.name)[rows] for f in fields(self)})

    @classmethod
    def join(cls, parts: Sequence["Rides"]) -> Self:
        width = max(part.pickups.shape[1] for part in parts)

        def padded(column: np.ndarray) -> np.ndarray:
            if column.ndim == 1:
                return column
            return np.pad(column, ((0, 0), (0, width - column.shape[1])), constant_values=-1)

        return cls(
            **{
                f.name: np.concatenate([padded(getattr(part, f.name)) for part in parts])
                for f in fields(cls)
            }
        )


@dataclass(frozen=True)
class Course:
    """Rides of one size, with a column for each getting in and then each getting out."""

    places: Ints
    # Whether this column begins a stop. Neighbours at one place share theirs.
    new_stop: Bools
    # Minutes from the first pick-up to this column's stop, and to the end of the last drop-off.
    offsets: Floats
    minutes: Floats
    km: Floats


def course(instance: Instance, pickups: Ints, dropoffs: Ints) -> Course:
    size = pickups.shape[1]
    places = np.hstack([instance.start[pickups], instance.end[dropoffs]])
    steps = instance.handling[np.hstack([pickups, dropoffs])]
    km, minutes = instance.roads.legs(places[:, :-1], places[:, 1:])
    steps[:, :-1] += minutes
    done = np.cumsum(steps, axis=1)
    new_stop = np.ones(places.shape, dtype=bool)
    new_stop[:, 1:] = places[:, 1:] != places[:, :-1]
    new_stop[:, size] = True
    offsets = np.maximum.accumulate(np.where(new_stop, done - steps, 0), axis=1)
    return Course(places, new_stop, offsets, done[:, -1], km.sum(axis=1))


def valid_rides(instance: Instance, pickups: Ints, dropoffs: Ints) -> Rides:
    """Those of these stop orders that keep every promise. Vehicles are not considered."""
    size = pickups.shape[1]
    way = course(instance, pickups, dropoffs)
    gets_in = way.offsets[:, :size]
    position = (pickups[:, :, None] == dropoffs[:, None, :]).argmax(axis=2)
    gets_out = np.take_along_axis(way.offsets[:, size:], position, axis=1)

    extra = instance.extra(pickups, gets_in, gets_out)
    may_wait = instance.wait_limit(pickups, extra)
    to = instance.to[pickups]
    on_time = instance.airport_time[pickups] - np.where(to, gets_out, gets_in)
    earliest = (on_time - to * may_wait).max(axis=1)
    latest = (on_time + ~to * may_wait).min(axis=1)
    valid = (earliest <= latest + EPS) & (extra <= instance.allowance[pickups] + EPS).all(axis=1)
    if size > 1:
        valid &= way.minutes <= instance.max_service + EPS

    # A To ride would rather start late, and a Back ride early: nobody waits for nothing.
    preferred = np.where(to[:, 0], latest, earliest)
    return Rides(
        first=way.places[:, 0],
        last=way.places[:, -1],
        km=way.km,
        minutes=way.minutes,
        seats=instance.passengers[pickups].sum(axis=1),
        luggage=instance.luggage[pickups].sum(axis=1),
        pickups=pickups,
        dropoffs=dropoffs,
        to=to[:, 0],
        earliest=np.minimum(earliest, preferred),
        latest=np.maximum(latest, preferred),
        bother=(extra + np.abs(on_time - preferred[:, None])).sum(axis=1),
    ).take(valid)


def solo_rides(instance: Instance) -> Rides:
    """One ride for each booking, in the bookings' order."""
    alone = np.arange(len(instance))[:, None]
    return valid_rides(instance, alone, alone)


def solo_pickups(instance: Instance) -> Floats:
    """When each booking is picked up if it rides alone."""
    rides = solo_rides(instance)
    return np.where(rides.to, rides.latest, rides.earliest)
