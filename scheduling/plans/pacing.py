import time
from collections.abc import Callable

# How often a busy worker turns to the database.
PAUSE_SECONDS = 1.0


def paced(ask: Callable[[], bool]) -> Callable[[], bool]:
    """For a tight loop: asks once a second, and repeats the last answer in between."""
    answer, due = False, float("-inf")

    def latest() -> bool:
        nonlocal answer, due
        if time.monotonic() >= due:
            answer, due = ask(), time.monotonic() + PAUSE_SECONDS
        return answer

    return latest
