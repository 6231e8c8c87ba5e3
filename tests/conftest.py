"""What each test needs, and the fixtures that all tests share."""

import os

import pytest
from django.conf import settings

from tests.fixtures.browser import find_chromium, page  # noqa: F401
from tests.fixtures.database import django_db_setup  # noqa: F401
from tests.fixtures.system import system  # noqa: F401

DATABASE_FIXTURES = {"db", "transactional_db", "live_server", "system"}
NEEDS = {
    "browser": (find_chromium(), "Chromium: put it on PATH or set TEST_CHROMIUM"),
    "postgres": (os.environ.get("TEST_DATABASE_URL"), "PostgreSQL: set TEST_DATABASE_URL"),
    "redis": (os.environ.get("TEST_REDIS_URL"), "Redis: set TEST_REDIS_URL"),
}


def pytest_addoption(parser):
    parser.addoption(
        "--part",
        choices=["embedded", "servers"],
        help="embedded: the tests that need no PostgreSQL or Redis; servers: those that use them",
    )


def belongs_to(part, item):
    markers = {marker.name for marker in item.iter_markers()}
    needs_server = bool(markers & {"postgres", "redis"})
    return not needs_server if part == "embedded" else needs_server or "database" in markers


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    for item in items:
        if "page" in item.fixturenames:
            # Slow, so run once unless they ask for the `database` marker themselves.
            item.add_marker("browser")
        elif DATABASE_FIXTURES & set(item.fixturenames) or item.get_closest_marker("django_db"):
            item.add_marker("database")
    if part := config.getoption("part"):
        config.hook.pytest_deselected(items=[item for item in items if not belongs_to(part, item)])
        items[:] = [item for item in items if belongs_to(part, item)]


def pytest_runtest_setup(item):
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
