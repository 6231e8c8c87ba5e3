import pytest

from tests.factories import local, make_user


@pytest.fixture
def clock(time_machine):
    time_machine.move_to(local("2028-03-14 02:00"), tick=False)
    return time_machine


@pytest.fixture
def planner(db, clock):
    user = make_user("planner")
    user.email = "Night@example.com"
    user.save()
    return user
