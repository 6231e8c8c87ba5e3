"""What is left to plan when some drives are settled."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import UTC, datetime

from scheduling.engine.fields import FIRST, LAST
from scheduling.engine.instance import Instance
from scheduling.engine.problem import Problem, Span
from scheduling.engine.trace import TracedDrive


def remainder(
    instance: Instance, references: Collection[str], settled: Iterable[TracedDrive]
) -> Problem:
    """The problem of just these bookings, in which the settled drives keep their vehicles."""

    def moment(minutes: float) -> datetime:
        # A drive under way is taken as it is, however long it lasts.
        seconds = min(max(instance.origin + 60 * minutes, FIRST.timestamp()), LAST.timestamp())
        return datetime.fromtimestamp(seconds, UTC)

    taken = defaultdict(list)
    for drive in settled:
        if instance.fleets.count[drive.fleet] < float("inf") and drive.leaves < drive.returns:
            span = Span(start=moment(drive.leaves), end=moment(drive.returns))
            taken[instance.fleets.names[drive.fleet]].append(span)
    carriers = []
    for carrier in instance.problem.carriers:
        fleets = tuple(
            fleet.model_copy(update={"busy": (*fleet.busy, *taken[carrier.name, fleet.vehicle])})
            for fleet in carrier.fleet
        )
        carriers.append(carrier.model_copy(update={"fleet": fleets}))
    return instance.problem.only(references).model_copy(update={"carriers": tuple(carriers)})
