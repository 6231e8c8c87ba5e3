import runpy

import pytest
from django.core.exceptions import ImproperlyConfigured

from tinkerplan.settings import services

NAMES = ("HOST", "PORT", "HOST_USER", "HOST_PASSWORD", "USE_TLS", "USE_SSL")


def settings_with(monkeypatch, **environment):
    for name, value in environment.items():
        monkeypatch.setenv(name, value)
    return runpy.run_path(services.__file__)


@pytest.mark.parametrize(
    ("url", "expected"),
    [
        ("smtp://localhost", ["localhost", 25, "", "", False, False]),
        ("smtp+tls://a%40b:p%2F1@localhost", ["localhost", 587, "a@b", "p/1", True, False]),
        ("smtp+ssl://a:123@localhost:2465", ["localhost", 2465, "a", "123", False, True]),
    ],
)
def test_the_server_comes_from_the_environment(monkeypatch, url, expected):
    found = settings_with(monkeypatch, EMAIL_URL=url)
    assert [found[f"EMAIL_{name}"] for name in NAMES] == expected


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("EMAIL_URL", "dummymail://localhost"),
        ("EMAIL_URL", "smtp://"),
        ("EMAIL_URL", "smtp://a:secret/@localhost"),
        ("TINKERPLAN_BASE_URL", "plan.example.com"),
    ],
)
def test_a_wrong_address_stops_the_start(monkeypatch, name, value):
    with pytest.raises(ImproperlyConfigured, match=name) as error:
        settings_with(monkeypatch, **{name: value})
    assert "secret" not in str(error.value)
