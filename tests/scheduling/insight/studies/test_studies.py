"""A study from start to end, with the real replay."""

import re
from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from bookings.models import Booking
from scheduling.insight.period import Period
from scheduling.insight.scenario.snapshot import take_snapshot
from scheduling.insight.studies import control, starting
from scheduling.insight.studies.models import StoredSnapshot, Study
from scheduling.insight.studies.snapshots import snapshot_of
from scheduling.insight.studies.waking import WORK
from tests.factories import make_booking
from tests.plans import DAY
from tests.scheduling.insight.studies.in_process import work_off
from tinkerplan.accounts.models import AuditEntry


def test_a_study_sees_the_bookings_of_its_start_and_writes_nothing_live(
    start, sent, django_capture_on_commit_callbacks
):
    # This also stores the settings that have only had their defaults so far.
    fresh = take_snapshot(Period(DAY, DAY + timedelta(2)))
    committing = django_capture_on_commit_callbacks(execute=True)
    with CaptureQueriesContext(connection) as starting_queries, committing:
        study = start({"method": "greedy"})
    stored = snapshot_of(study)
    assert (stored, study.live, sent) == (fresh, fresh.live.given() | {"shared": True}, [WORK])
    Booking.objects.update(status="cancelled")
    with CaptureQueriesContext(connection) as working_queries:
        work_off()
    scenario = study.scenarios.get()
    figures = scenario.figures
    assert (scenario.status, scenario.error, scenario.resume) == ("done", "", None)
    assert (figures.nights, figures.bookings, figures.to_combinations) == (3, 4, 2)
    assert not StoredSnapshot.objects.exists()
    statements = "\n".join(query["sql"] for query in [*starting_queries, *working_queries])
    written = set(re.findall(r'^(?:INSERT.*? INTO|UPDATE|DELETE FROM) "(\w+)"', statements, re.M))
    own = {f"studies_{table}" for table in ("study", "scenario", "storedsnapshot")}
    assert written == {*own, "accounts_auditentry"}


@pytest.mark.both_databases
def test_a_large_period_is_read_once_by_a_worker(start, planner, monkeypatch):
    monkeypatch.setattr(starting, "MOST_READ_AT_ONCE", 3)
    study, cancelled, emptied = start({}), start({}), start({})
    assert StoredSnapshot.objects.filter(data=None).count() == 3
    make_booking(f"{DAY}T12:00", promise="comfort")
    control.cancel(cancelled, planner)
    first = snapshot_of(study)
    study.refresh_from_db()
    assert (first.bookings_count, study.live["economic_percent"]) == (5, 80)
    Booking.objects.update(status="cancelled")
    assert (snapshot_of(study), snapshot_of(cancelled)) == (first, None)
    control.cancel(study, planner)
    work_off()
    assert emptied.scenarios.get().error == "There are no bookings in this period."


@pytest.mark.parametrize("read_at_once", [3, 4])
def test_bad_input_is_refused_with_its_cause_and_nothing_is_kept(start, monkeypatch, read_at_once):
    monkeypatch.setattr(starting, "MOST_READ_AT_ONCE", read_at_once)
    monkeypatch.setattr(starting, "MOST_IN_ALL", 36)
    monkeypatch.setattr(starting, "MOST_BOOKINGS", 40)
    for scenarios, options, cause in [
        ([{}], {"name": " \0"}, "Give the study a name"),
        ([{}], {"name": "x" * 121}, "at most 120 characters"),
        ([{}], {"days": 0}, "before the first"),
        ([{}], {"days": 93}, "at most 92 days, and this period has 93"),
        ([], {}, "at least one scenario"),
        ([{}] * 101, {}, "at most 100 scenarios"),
        ([{"demand": 10}], {}, "A scenario would plan 40 bookings"),
        ([{"demand": 2}, {"demand": 9}], {}, "would plan 44 bookings in all"),
        ([{}, {"dropped_carriers": ["Nobody"]}], {}, "Scenario 2: .*Nobody"),
    ]:
        with pytest.raises(starting.Refused, match=cause):
            start(*scenarios, **options)
    assert not Study.objects.exists()
    assert start({}, {"demand": 9}, days=92)


def test_each_change_is_audited_once(start, planner):
    study = start({})
    with pytest.raises(starting.Refused):
        control.rename(study, "", planner)
    for _ in range(2):
        control.rename(study, " New\nname ", planner)
        control.cancel(study, planner)
    assert Study.objects.get().name == "New name"
    for _ in range(2):
        control.delete(study, planner)
    entries = AuditEntry.objects.filter(user=planner, subject_id=study.pk).order_by("id")
    assert [entry.action for entry in entries] == ["started", "renamed", "cancelled", "deleted"]
