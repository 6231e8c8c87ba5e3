from typing import NamedTuple


class Bags(NamedTuple):
    """Pieces of luggage by kind."""

    large: int = 0
    medium: int = 0
    small: int = 0
    special: int = 0

    @property
    def units(self) -> int:
        return sum(pieces * each for pieces, each in zip(self, UNITS_EACH, strict=True))


UNITS_EACH = Bags(large=4, medium=3, small=2, special=4)
NO_BAGS = Bags()
