"""Studies on the real workers."""

import signal
from contextlib import suppress

import psutil
import pytest

from scheduling.setup.launch.workers import WORKERS
from tests.fixtures.system import is_alive, wait_until

SLOTS = WORKERS["studies"].slots
START = """
from datetime import date, timedelta
from django.core.management import call_command
from scheduling.insight.period import Period
from scheduling.insight.scenario.changes import Changes
from scheduling.insight.studies.starting import start_study

days = [date(2031, 3, 10) + timedelta(n) for n in range({days})]
for day in days:
    call_command("demo", f"--date={{day}}", bookings={bookings})
scenarios = [("", Changes(method="{method}"))] * {scenarios}
start_study("Made up", Period(days[0], days[-1]), scenarios, {{}}, User.objects.first())
"""
LIVE_WORK_THEN_CANCEL = """
from datetime import date, timedelta
from django.utils import timezone
from scheduling.insight.studies import control, progress
from scheduling.plans.runs import request_run
from tests.fixtures.system import wait_until
from tinkerplan.outbox.posting import wake_on_commit

request_run(date(2031, 3, 10), None, "greedy")
Message.objects.create(to="a@example.com", expires_at=timezone.now() + timedelta(1))
wake_on_commit()
wait_until(Run.objects.filter(status="done").exists)
wait_until(Message.objects.filter(status="filed").exists)
study = Study.objects.get()
now = progress.progress_of([study])[study.pk]
print(now.status, now.waiting_for_worker, study.scenarios.filter(status="running").count())
control.cancel(study, study.created_by)
"""
NIGHTS = "SELECT sum(nights_done) FROM studies_scenario"
SCENARIOS = "SELECT status, failures, totals FROM studies_scenario ORDER BY number"


def frozen_solvers(system, worker):
    """Once each slot has a solver that will never end, however fast this machine is."""

    def freeze():
        with suppress(psutil.NoSuchProcess):
            # Not one that is yet to become a solver, for which the worker would wait.
            solvers = [child for child in worker.children() if child.cmdline() != worker.cmdline()]
            for solver in solvers:
                solver.suspend()
            return len(solvers) == SLOTS and solvers

    return system.wait_until(freeze)


def test_a_study_in_every_slot_holds_up_no_live_work_and_cancelling_ends_its_solvers(system):
    system.python(START.format(days=2, bookings=6, method="two-stage", scenarios=100))
    system.start()
    worker = system.studies_worker()
    system.wait_until(lambda: system.sql(NIGHTS) != [(0,)])
    solvers = frozen_solvers(system, worker)
    system.processes()
    assert system.python(LIVE_WORK_THEN_CANCEL) == f"running False {SLOTS}"
    system.wait_until(lambda: not any(map(is_alive, solvers)))
    assert (worker.children(), system.sql("SELECT * FROM studies_storedsnapshot")) == ([], [])
    assert {row[0] for row in system.sql(SCENARIOS)} - {"done"} == {"cancelled"}
    assert system.output.endswith("Press Ctrl-C to stop.\n")


@pytest.mark.thorough
def test_stopping_and_killing_the_worker_changes_no_figure(system):
    def halfway(nights):
        running = "SELECT 1 FROM studies_scenario WHERE status = 'running'"
        system.wait_until(lambda: system.sql(f"{running} AND nights_done > {nights}"))

    system.python(START.format(days=20, bookings=50, method="joint", scenarios=1))
    system.start()
    halfway(0)
    assert system.stop(signal.SIGTERM) == 0
    assert system.sql(SCENARIOS)[0][:2] == ("queued", 0)

    [(before,)] = system.sql(NIGHTS)
    system.start()
    worker = system.studies_worker()
    halfway(before)
    system.processes()
    worker.kill()
    assert system.process.wait(60) == 1
    wait_until(lambda: not system.processes())
    assert system.sql(SCENARIOS)[0][0] == "running"

    # A minute passes, and the same scenario is added to go undisturbed.
    system.python(
        "Scenario.objects.update(heartbeat_at='2020-01-01T00:00Z'); one = Scenario.objects.get();"
        "Scenario.objects.create(study=one.study, number=2, given=one.given)"
    )
    system.start()
    system.wait_until(lambda: [row[0] for row in system.sql(SCENARIOS)] == ["done", "done"])
    disturbed, undisturbed = system.sql(SCENARIOS)
    assert (disturbed, system.sql(NIGHTS)) == (undisturbed, [(40,)])
