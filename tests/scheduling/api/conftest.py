import pytest
from django.core.cache import caches

from tests.factories import make_carrier
from tests.scheduling.api.calls import Api
from tests.stand_ins.osrm import osrm  # noqa: F401


@pytest.fixture(autouse=True)
def _nothing_counted_yet():
    caches["throttle"].clear()


@pytest.fixture
def carrier(db):
    return make_carrier()


@pytest.fixture
def shop(carrier):
    return Api("service", name="Web shop")


@pytest.fixture
def planner(carrier):
    return Api("planner", name="Control room")
