import pytest

from tests.factories import make_carrier


@pytest.fixture
def carrier(db):
    return make_carrier()
