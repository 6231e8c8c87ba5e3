"""How the installation runs. What the broker decides is in the database, edited on the web."""

# ruff: noqa: F403
from tinkerplan.settings.api import *
from tinkerplan.settings.apps import *
from tinkerplan.settings.base import *
from tinkerplan.settings.browser import *
from tinkerplan.settings.database import *
from tinkerplan.settings.languages import *
from tinkerplan.settings.logins import *
from tinkerplan.settings.logs import *
from tinkerplan.settings.pages import *
from tinkerplan.settings.queues import *
from tinkerplan.settings.security import *
from tinkerplan.settings.services import *
