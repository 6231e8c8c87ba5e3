import pytest

from tests.factories import make_carrier
from tests.stand_ins.osrm import osrm  # noqa: F401


@pytest.fixture
def carrier(db):
    return make_carrier()
