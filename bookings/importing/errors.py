from typing import NamedTuple


class FileError(ValueError):
    """The file as a whole cannot be read. Says why, and what to do."""


class CellError(ValueError):
    """A value cannot be read. Says why, and what to do."""


class Refusal(NamedTuple):
    row: int
    # As the file names it; empty where the row as a whole is wrong.
    column: str
    value: str
    remedy: str


def shorten(text: str, most: int = 60) -> str:
    """A user's text, fit to be quoted on one line of a page or a terminal."""
    text = text if len(text) <= most else text[: most - 1] + "…"
    return "".join(char if char.isprintable() else " " for char in text)
