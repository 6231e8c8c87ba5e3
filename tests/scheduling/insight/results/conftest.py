import pytest

from tests.scheduling.insight.results.day import Day


@pytest.fixture
def day(db, time_machine):
    return Day(time_machine)
