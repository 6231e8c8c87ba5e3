"""The product's settings, in a home that is thrown away."""

import atexit
import os
import shutil
import tempfile

# A real installation's database, queue, mail server and keys must be out of the tests' reach.
IGNORED_DATABASE_URL = "DATABASE_URL" in os.environ
SERVERS = "DATABASE_URL", "REDIS_URL", "GEOCODER_URL", "OSRM_URL", "EMAIL_URL"
for name in list(os.environ):
    if name in SERVERS or name.startswith(("TINKERPLAN_", "CELERY_", "TWILIO_")):
        del os.environ[name]
if os.environ.get("TEST_DATABASE_URL"):
    os.environ["DATABASE_URL"] = os.environ["TEST_DATABASE_URL"]
# Otherwise each process that loads NumPy starts threads, which spin for a while.
os.environ["OPENBLAS_NUM_THREADS"] = "1"
# Other tests keep both cores busy, and would starve a solver that makes way.
os.environ["TINKERPLAN_SOLVER_NICENESS"] = "0"
os.environ["TINKERPLAN_HOME"] = tempfile.mkdtemp(prefix="tinkerplan-test-")
atexit.register(shutil.rmtree, os.environ["TINKERPLAN_HOME"], ignore_errors=True)

from tinkerplan.settings import *  # noqa: E402, F403
from tinkerplan.settings import DATABASES, HOME  # noqa: E402

# Processes that a test starts choose their database themselves.
if not os.environ.pop("DATABASE_URL", ""):
    # A file, so that threads and the live server each have a connection, as in the product.
    DATABASES["default"]["TEST"] = {"NAME": str(HOME / "test.sqlite3")}

# Otherwise every test client begins by reading all static files.
WHITENOISE_AUTOREFRESH = True
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
