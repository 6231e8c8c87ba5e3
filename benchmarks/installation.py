"""An installation to measure in this process, and a stopwatch for its pages."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from statistics import median
from tempfile import TemporaryDirectory

import django
from django.core.management import call_command
from django.test import Client


def use_home(home: str) -> None:
    """For this process and its children: no real installation's database, and no outside server."""
    for name in list(os.environ):
        if name.endswith("_URL") or name.startswith(("TINKERPLAN_", "TWILIO_")):
            del os.environ[name]
    os.environ["TINKERPLAN_HOME"] = home


@contextmanager
def scratch_installation(database: str | None = None, **variables: str) -> Iterator[None]:
    """Empty and migrated. Models can be imported only once it has begun."""
    with TemporaryDirectory(prefix="tinkerplan-benchmark-") as home:
        use_home(home)
        os.environ["DJANGO_SETTINGS_MODULE"] = "tinkerplan.settings"
        os.environ |= {"DATABASE_URL": database or "", **variables}
        django.setup()
        call_command("migrate", verbosity=0)
        yield


def planner_client() -> Client:
    from tinkerplan.accounts.models import User

    client = Client(headers={"host": "localhost"})
    client.force_login(User.objects.create_user("benchmark", role="planner"))
    return client


def page_size(client: Client, url: str, sign: str) -> int:
    """In bytes. Without the `sign` of its figures, a page would be timed for nothing."""
    response = client.get(url)
    if sign not in response.text:
        raise SystemExit(f"{url} has no figures (status {response.status_code}).")
    return len(response.content)


def timed(work: Callable[[], object], times: int = 1) -> tuple[float, float]:
    """The median seconds on the clock, and of CPU."""
    walls, cpus = [], []
    for _ in range(times):
        wall, cpu = time.perf_counter(), time.process_time()
        work()
        walls.append(time.perf_counter() - wall)
        cpus.append(time.process_time() - cpu)
    return median(walls), median(cpus)
