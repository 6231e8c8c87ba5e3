"""The home folder and the environment, which the other parts build on."""

import os

import environ

from tinkerplan.home import find_home

env = environ.Env()

HOME = find_home()
PRODUCTION = env.bool("TINKERPLAN_PRODUCTION", False)
if PRODUCTION:
    # For the solver's processes. By default it is beside the code, which may be read-only.
    os.environ.setdefault("NUMBA_CACHE_DIR", str(HOME / "numba"))
