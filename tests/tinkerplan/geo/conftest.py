from tests.stand_ins.osrm import osrm  # noqa: F401
from tests.stand_ins.pdok import pdok  # noqa: F401
