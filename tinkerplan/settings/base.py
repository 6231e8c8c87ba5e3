"""The home folder and the environment, which the other parts build on."""

import environ

from tinkerplan.home import find_home

env = environ.Env()

HOME = find_home()
