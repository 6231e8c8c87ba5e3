import math

from scheduling.insight.studies.claims import claim
from scheduling.insight.studies.working import take_turn


def work_off():
    """All waiting scenarios, without a worker."""
    while mine := claim():
        take_turn(mine, math.inf)
