"""One installation for all faults. Each test takes a later day of it."""

import os
import shutil
import tempfile
from contextlib import ExitStack, contextmanager
from datetime import time
from pathlib import Path

import environ
import pytest
from django.contrib.contenttypes.models import ContentType
from django.core.management import call_command
from django.db import connections
from django.db.utils import ConnectionHandler

from scheduling.plans.models import ACTIVE, Policy, Run
from scheduling.telling.models import TellingRules
from tests.factories import make_carrier
from tests.faults.clock import Clock
from tests.faults.installation import Installation
from tests.faults.night import CHEAP, DEAR, FIRMS, Night
from tests.faults.servers import Postgres, Redis
from tests.plans import change
from tests.stand_ins.smtp import mail_server


@contextmanager
def models_on(url):
    """This thread's queries go to that database."""
    usual = connections["default"]
    own = ConnectionHandler({"default": environ.Env.db_url_config(url)})["default"]
    connections["default"] = own
    ContentType.objects.clear_cache()
    try:
        yield
    finally:
        own.close()
        connections["default"] = usual
        ContentType.objects.clear_cache()


def set_up_the_broker():
    call_command("migrate", verbosity=0, skip_checks=True)
    for name, rate in ((CHEAP, 1), (DEAR, 2)):
        change(make_carrier(name, cost_per_km=rate), email=FIRMS[name])
    change(Policy.load(), auto_publish=True)
    change(TellingRules.load(), automatic=True, quiet_from=time(0), quiet_until=time(0))


@pytest.fixture(scope="package")
def installation(django_db_blocker):
    with ExitStack() as stack:
        # Other tests let a commit return before it is written, and these crash the server.
        stack.enter_context(pytest.MonkeyPatch.context()).delitem(os.environ, "PGOPTIONS")
        # Not in pytest's folder, which PostgreSQL's user may not enter.
        folder = Path(tempfile.mkdtemp(prefix="tinkerplan-faults-"))
        stack.callback(shutil.rmtree, folder)
        (home := folder / "home").mkdir()
        postgres, redis = Postgres(folder), Redis(folder)
        stack.callback(postgres.crash)
        stack.callback(redis.kill)
        postgres.start()
        stack.enter_context(django_db_blocker.unblock())
        stack.enter_context(models_on(postgres.url))
        set_up_the_broker()
        smtp, (_, port) = stack.enter_context(mail_server())
        clock = stack.enter_context(Clock(home / "clock"))
        installation = Installation(home, clock, postgres, redis, smtp, port)
        stack.callback(installation.kill)
        yield installation


@pytest.fixture
def site(installation):
    """Nothing is started again during a test unless it says so: all must recover by themselves."""
    if not installation.beat.running:
        installation.start()
        # A new beat counts from when it has loaded, so it would miss a jump before then.
        installation.wait_until(lambda: (installation.home / "beat.ready").exists())
    installation.start()
    connections["default"].close()
    # What a test that failed has left.
    Run.objects.filter(status__in=ACTIVE).update(status="cancelled")
    yield installation
    while len(installation.programs) > 3:
        installation.programs.pop().kill()


@pytest.fixture
def night(site):
    return Night(site)
