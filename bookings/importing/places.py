from collections.abc import Iterable
from typing import Any

from tinkerplan.geo.locate import Location, tidy_postcode
from tinkerplan.geo.models import Precision
from tinkerplan.geo.placing import Address, Locator


class KeptPlaces(Locator):
    """Gives the places of a preview again, whatever the geocoder would say by now."""

    def __init__(self, kept: Iterable[list[Any]] = ()) -> None:
        super().__init__()
        self._kept = {
            Address(*address): Location(lat, lon, Precision(precision), *rest)
            for address, (lat, lon, precision, *rest) in kept
        }

    @property
    def kept(self) -> list[tuple[Address, Location]]:
        return list(self._kept.items())

    def prepare(self, addresses: Iterable[Address]) -> None:
        super().prepare(address for address in addresses if _tidy(address) not in self._kept)

    def find(self, address: Address) -> Location:
        if (name := _tidy(address)) not in self._kept:
            self._kept[name] = super().find(address)
        return self._kept[name]


def _tidy(address: Address) -> Address:
    street, postcode, town = (" ".join(part.split()) for part in address)
    return Address(street, tidy_postcode(postcode), town)
