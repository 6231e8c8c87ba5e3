import pytest
from django.db import connection

from benchmarks.growth.cli import Cost, row
from benchmarks.load import report
from benchmarks.load.database import RefusedError, claim
from benchmarks.load.report import Answer


def server_url(name):
    given = connection.settings_dict
    login = f"{given['USER']}:{given['PASSWORD']}@" if given["USER"] else ""
    options = f"?host={given['HOST']}&port={given['PORT']}" if given["HOST"] else ""
    return f"postgres://{login}/{name}{options}"


def test_the_goal_is_missed_by_a_slow_tail_a_fault_or_silence():
    quick, slow = Answer("A", 0.1), Answer("B", 0.3)
    assert report.meets_goal([quick] * 19 + [slow])
    assert not report.meets_goal([quick] * 18 + [slow])
    assert not report.meets_goal([quick] * 99 + [Answer("A", 0.1, "wrong")])
    assert not report.meets_goal([])
    assert "| **All** | 20 | 100 | 100 | 300 | 0 |" in report.table([quick] * 19 + [slow])


def test_growth_is_judged_against_what_the_job_needs():
    assert row("Page: board", Cost(1, 10), Cost(11, 100))[1]
    assert not row("Page: board", Cost(1, 10), Cost(40, 100))[1]
    assert not row("Page: board", Cost(1, 10), Cost(10, 400))[1]
    assert row("Plan: two-stage", Cost(1, 10), Cost(90, 400))[1]


@pytest.mark.postgres
def test_an_installation_is_refused_and_left_alone(db):
    before = connection.introspection.table_names()
    with pytest.raises(RefusedError, match="tables that the benchmark did not make"):
        claim(server_url(connection.settings_dict["NAME"]), (500, 20))
    assert connection.introspection.table_names() == before
