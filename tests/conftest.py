"""What each test needs, and the fixtures that all tests share."""

import os

import pytest
from django.conf import settings

from tests.fixtures.browser import find_chromium, page  # noqa: F401
from tests.fixtures.database import django_db_setup  # noqa: F401

DATABASE_FIXTURES = {"db", "transactional_db", "live_server", "system"}
NEEDS = {
    "browser": (find_chromium(), "Chromium: put it on PATH or set TEST_CHROMIUM"),
    "postgres": (os.environ.get("TEST_DATABASE_URL"), "PostgreSQL: set TEST_DATABASE_URL"),
    "redis": (os.environ.get("TEST_REDIS_URL"), "Redis: set TEST_REDIS_URL"),
}


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "page" in item.fixturenames:
            item.add_marker("browser")
        if DATABASE_FIXTURES & set(item.fixturenames) or item.get_closest_marker("django_db"):
            item.add_marker("database")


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
