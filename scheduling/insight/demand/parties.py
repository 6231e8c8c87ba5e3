"""Who travels. A party that was split over vehicles counts once."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from carriers.models import VehicleType
from scheduling.engine.arrays import Bools, Ints
from scheduling.insight.demand.reading import Bookings


class Need(IntEnum):
    """Why a party does not fit the smallest vehicle type."""

    NONE = 0
    SEATS = 1
    LUGGAGE = 2
    BOTH = 3
    SEVERAL = 4


@dataclass(frozen=True)
class Parties:
    # One of its bookings, by position, for what all of them have in common.
    booking: Ints
    passengers: Ints
    luggage: Ints
    split: Bools

    def __len__(self) -> int:
        return len(self.booking)

    def needs(self, types: Sequence[VehicleType]) -> Ints:
        """A `Need` for each. The smallest type is the first."""
        fits = [(self.passengers <= kind.seats) & (self.luggage <= kind.luggage) for kind in types]
        seats, luggage = self.passengers > types[0].seats, self.luggage > types[0].luggage
        return np.select(
            [self.split | ~np.any(fits, axis=0), seats & luggage, seats, luggage],
            [Need.SEVERAL, Need.BOTH, Need.SEATS, Need.LUGGAGE],
            Need.NONE,
        )


def parties_of(bookings: Bookings) -> Parties:
    _ids, first, party = np.unique(bookings.party, return_index=True, return_inverse=True)
    return Parties(
        booking=first,
        passengers=np.bincount(party, bookings.passengers).astype(int),
        luggage=np.bincount(party, bookings.luggage).astype(int),
        split=np.bincount(party) > 1,
    )
