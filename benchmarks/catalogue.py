"""The named problems, and the time limit that each is planned under."""

from typing import NamedTuple

from benchmarks.generator import Recipe, generate
from scheduling.engine.problem import Problem


class Entry(NamedTuple):
    recipe: Recipe
    seconds: float
    on_request: bool = False


CATALOGUE = {
    "day-50": Entry(Recipe(50), 5),
    "month": Entry(Recipe(1548, days=31), 15),
    "day-500": Entry(Recipe(500), 30),
    "day-500-flexible": Entry(Recipe(500, "flexible"), 60),
    "day-300-fleets": Entry(Recipe(300, fleets=True), 45),
    "open-200": Entry(Recipe(200, "current", open_ended=True), 20),
    "open-500": Entry(Recipe(500, "current", open_ended=True), 60),
    "day-2000": Entry(Recipe(2000), 300, on_request=True),
    "day-5000": Entry(Recipe(5000), 600, on_request=True),
}
DEFAULT_SET = [name for name, entry in CATALOGUE.items() if not entry.on_request]
# Large enough for `joint` to use its compiled code, and small enough to end at once.
WARM_UP = Entry(Recipe(60), 60)


def named(name: str, seed: int = 1) -> Problem:
    return generate(CATALOGUE[name].recipe, seed)
