import pytest
import time_machine

from tests.factories import local
from tests.pages import client_for


@pytest.fixture(autouse=True)
def monday():
    """10 January 2028: 64 days before the flight of `make_order`."""
    with time_machine.travel(local("2028-01-10 12:00").timestamp()):
        yield


@pytest.fixture
def staff(db):
    return client_for("service")


@pytest.fixture
def planner(db):
    return client_for("planner")
