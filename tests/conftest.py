"""What each test needs, and the fixtures that all tests share."""

import gc
import os
import shutil
import uuid

import pytest
from django.conf import settings

from scheduling.plans import opening
from tests.faults.servers import find_postgres
from tests.fixtures import selection
from tests.fixtures.browser import find_chromium, page, shared_chromium  # noqa: F401
from tests.fixtures.database import django_db_setup  # noqa: F401
from tests.fixtures.solver import fork_server, forked_solvers  # noqa: F401
from tests.fixtures.system import drop_template, is_worker, migrated, system  # noqa: F401

NEEDS = {
    "browser": (find_chromium(), "Chromium: put it on PATH or set TEST_CHROMIUM"),
    "own_servers": (find_postgres() and shutil.which("redis-server"), "initdb and redis-server"),
    "postgres": (os.environ.get("TEST_DATABASE_URL"), "PostgreSQL: set TEST_DATABASE_URL"),
    "redis": (os.environ.get("TEST_REDIS_URL"), "Redis: set TEST_REDIS_URL"),
}
MARKERS = [
    "both_databases: the database can change its outcome, so it runs on PostgreSQL",
    "first_start: its `system` has no database yet",
    "own_servers: starts a PostgreSQL and a Redis (set on every test in tests/faults)",
    "slow: starts early, so that no worker is left alone with it at the end",
    "thorough: repeats what another test protects, so it runs only with --thorough",
]


def pytest_addoption(parser):
    parser.addoption(
        "--part",
        choices=["embedded", "servers"],
        help="the pass on SQLite and the embedded queue, or that on PostgreSQL and Redis",
    )
    parser.addoption(
        "--thorough",
        action="store_true",
        help="also further seeds, the largest problems and every second database",
    )


def pytest_configure(config):
    for marker in MARKERS:
        config.addinivalue_line("markers", marker)
    if not is_worker(config):
        config.option.testrunuid = config.option.testrunuid or uuid.uuid4().hex
        # Test data need not outlive a crash. Workers and all that they start inherit this.
        os.environ["PGOPTIONS"] = f"-c synchronous_commit=off {os.environ.get('PGOPTIONS', '')}"
    # By default some 5% of the time goes to searching the loaded modules for garbage.
    gc.set_threshold(50_000)


def pytest_unconfigure(config):
    if not is_worker(config):
        drop_template(config)


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(config, items):
    part = config.getoption("part")
    for item in items:
        selection.mark(item)
        if selection.repeats(item, part):
            item.add_marker("thorough")
    wanted = {item for item in items if not part or selection.belongs_to(part, item)}
    if not config.getoption("thorough"):
        wanted = {item for item in wanted if not item.get_closest_marker("thorough")}
    config.hook.pytest_deselected(items=[item for item in items if item not in wanted])
    items[:] = [item for item in items if item in wanted]
    # Here -m reads the markers, and pytest-django sorts.
    yield
    if is_worker(config):
        items[:] = selection.slow_first(items, config.workerinput["workercount"])


def pytest_collection_finish():
    # What is loaded by now stays, so the collector need not look at it again.
    gc.freeze()


@pytest.fixture
def seeds(pytestconfig):
    """`seeds(2, thorough=5)`: for a test that loops, to assert what happened in all its turns."""

    def chosen(usual, thorough):
        count = thorough if pytestconfig.getoption("thorough") else usual
        return range(int(os.environ.get("TEST_SEEDS", count)))

    return chosen


def pytest_runtest_setup(item):
    # With the clock stopped, a version can have the id and the time of another test's.
    opening._kept.clear()
    for marker, (present, what) in NEEDS.items():
        if item.get_closest_marker(marker) and not present:
            if os.environ.get("TEST_REQUIRE_SERVICES"):
                pytest.fail(f"needs {what}", pytrace=False)
            pytest.skip(f"needs {what}")


def pytest_terminal_summary(terminalreporter):
    if settings.IGNORED_DATABASE_URL and not os.environ.get("TEST_DATABASE_URL"):
        terminalreporter.write_line(
            "Ran on SQLite: tests ignore DATABASE_URL. For PostgreSQL, set TEST_DATABASE_URL.",
            yellow=True,
        )
