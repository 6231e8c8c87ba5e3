from datetime import timedelta

import pytest

from scheduling.insight.period import Period
from scheduling.insight.scenario.changes import Changes
from scheduling.insight.studies.starting import start_study
from tests.factories import MAARSSEN, make_booking, make_carrier, make_user
from tests.plans import DAY
from tinkerplan.celery import app


@pytest.fixture
def planner(db):
    return make_user("planner")


@pytest.fixture
def start(planner):
    """Starts a study of three days, of which the first and last have a pair that can share."""
    make_carrier()
    for day in (DAY, DAY + timedelta(2)):
        make_booking(f"{day}T08:00")
        make_booking(f"{day}T08:00", at=MAARSSEN)

    def started(*scenarios, name="Made up", days=3):
        period = Period(DAY, DAY + timedelta(days - 1))
        return start_study(name, period, [("", Changes(**s)) for s in scenarios], {}, planner)

    return started


@pytest.fixture
def sent(monkeypatch):
    names = []
    monkeypatch.setattr(app, "send_task", lambda name, *args, **options: names.append(name))
    return names
