"""The product's settings, in a home that is thrown away."""

import atexit
import os
import shutil
import tempfile

os.environ["TINKERPLAN_HOME"] = tempfile.mkdtemp(prefix="tinkerplan-test-")
atexit.register(shutil.rmtree, os.environ["TINKERPLAN_HOME"], ignore_errors=True)
# Tasks queued by a test must not reach a worker of a real installation.
os.environ.pop("REDIS_URL", None)

from tinkerplan.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
