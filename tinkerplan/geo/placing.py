"""From an address to a place, by the best means that there is."""

from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from typing import NamedTuple

from tinkerplan.geo.locate import Location, PlaceError, find_location


class Address(NamedTuple):
    street: str
    postcode: str
    town: str


class Locator:
    """For one request or one import: it remembers its answers."""

    def __init__(self) -> None:
        self._centre = cache(find_location)
        # What the user should know about all answers together.
        self.notes: list[str] = []

    def prepare(self, addresses: Iterable[Address]) -> None:
        """Look many up at once. Never call this or `find` inside a transaction."""
        for address in addresses:
            with suppress(PlaceError):
                self.find(address)

    def find(self, address: Address) -> Location:
        """Raises PlaceError."""
        return self._centre(address.postcode, address.town)
