"""Replaying scenarios, night by night."""

import logging
import threading
import time
from collections.abc import Generator
from contextlib import closing
from typing import cast

from django.db import DatabaseError

from scheduling.engine.english import english
from scheduling.insight.scenario.replaying import Night, ReplayError, replay
from scheduling.insight.scenario.snapshot import Refused
from scheduling.insight.studies.claims import Claim, claim, next_study
from scheduling.insight.studies.snapshots import snapshot_of
from scheduling.insight.studies.waking import wake_for_queued

logger = logging.getLogger(__name__)

# After this, a scenario makes way at the end of a night if it is another study's turn.
SECONDS_A_TURN = 20
# And after this its task ends, long before Redis would hand out again those that wait behind it.
SECONDS_A_TASK = 600

# Set when this process is asked to end.
leaving = threading.Event()


def work_a_while() -> None:
    """One scenario after another, because the embedded queue takes a second to pass a message."""
    until = time.monotonic() + SECONDS_A_TASK
    while time.monotonic() < until and not leaving.is_set() and (mine := claim()):
        wake_for_queued()
        take_turn(mine, until)
    wake_for_queued()


def take_turn(mine: Claim, until: float) -> None:
    try:
        with mine.kept_alive():
            _replay(mine, until)
    except (Refused, ReplayError) as error:
        mine.fail(str(error))
    except DatabaseError:
        # No fault of the scenario's. The sweep finds it silent, and it goes on from its last night.
        raise
    except Exception as error:
        logger.exception("Scenario %s failed.", mine.scenario.pk)
        mine.fail(f"{type(error).__name__}: {error}")
    mine.give_back()


def _replay(mine: Claim, until: float) -> None:
    scenario, turn_ends = mine.scenario, time.monotonic() + SECONDS_A_TURN
    snapshot = snapshot_of(scenario.study)
    if snapshot is None:
        raise ReplayError(english("The study's bookings are no longer kept."))

    def stop() -> bool:
        return leaving.is_set() or not mine.beat()

    nights = replay(snapshot, scenario.changes, resume=scenario.resume, stop=stop)
    # Closing it ends the solver's process.
    with closing(cast("Generator[Night]", nights)):
        for night in nights:
            mine.store(night)
            now = time.monotonic()
            if stop() or now >= until:
                return
            if now >= turn_ends and next_study(giving_back=scenario) != scenario.study_id:
                return
    if not stop():
        raise ReplayError(english("The replay ended before the last day."))
