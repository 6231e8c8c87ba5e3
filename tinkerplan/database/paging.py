"""Pages of a list that grows with the years, without counting or sorting all of it."""

from collections.abc import Sequence
from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import QuerySet

MOST_COUNTED = 1000


class Counted:
    """One query after another. Up to `most` rows are counted; `more` says if there are others."""

    def __init__(self, parts: Sequence[QuerySet[Any]], most: int) -> None:
        self._parts: list[tuple[QuerySet[Any], int]] = []
        left = most + 1
        for part in parts:
            self._parts.append((part, size := part.order_by()[:left].count()))
            left -= size
        self._size, self.more = min(most, most + 1 - left), not left

    def __len__(self) -> int:
        return self._size

    def __getitem__(self, wanted: slice) -> list[Any]:
        rows, start, stop = [], wanted.start, wanted.stop
        for part, size in self._parts:
            if max(start, 0) < min(stop, size):
                rows += part[max(start, 0) : min(stop, size)]
            start, stop = start - size, stop - size
        return rows


def long_page(
    parts: Sequence[QuerySet[Any]], number: str, size: int, ahead: int = MOST_COUNTED
) -> "Page[Any]":
    """It counts `ahead` rows from the page's first, so every row can be reached."""
    before = int(number) - 1 if number.isdecimal() and len(number) < 10 else 0
    rows: Any = Counted(parts, max(before, 0) * size + ahead)
    return Paginator(rows, size).get_page(number)
