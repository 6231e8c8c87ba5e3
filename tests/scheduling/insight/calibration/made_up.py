"""Trips that follow a known formula, worked out apart from the product."""

from math import degrees, log
from random import Random
from zoneinfo import ZoneInfo

from scheduling.insight.calibration.calibrating import calibrate
from scheduling.insight.calibration.formula import Formula
from scheduling.insight.calibration.uploads import read_trips
from scheduling.plans.models import Policy

AIRPORT = (52.3086, 4.7639)
ZONE = ZoneInfo("Europe/Amsterdam")
LIVE = Formula.of(Policy())


def south(km, of=AIRPORT):
    return of[0] - degrees(km / 6371), of[1]


def minutes_for(km, base=25, gain=10):
    return 60 * km / (base + gain * log(km))


def rows(count=120, factor=1.4, noise=0.0, seed=0, span=(3, 90), **speed):
    random = Random(seed)
    made = []
    for _ in range(count):
        straight = random.uniform(*span)
        km = straight * factor * random.lognormvariate(0, noise / 2)
        minutes = minutes_for(km, **speed) * random.lognormvariate(0, noise)
        names = "from_lat", "from_lon", "to_lat", "to_lon", "minutes", "km"
        made.append(dict(zip(names, (*south(straight), *AIRPORT, minutes, km), strict=True)))
    return made


def as_file(rows, separator=","):
    lines = [rows[0], *(row.values() for row in rows)]
    return "\n".join(separator.join(map(str, line)) for line in lines).encode()


def fitted(data, live=LIVE):
    return calibrate(read_trips(data, ZONE), live, [AIRPORT])
