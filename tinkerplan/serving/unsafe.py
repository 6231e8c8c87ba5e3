"""Settings that are unfit for production. No line repeats a value, which may be a password."""

import os
from collections.abc import Iterator
from email.utils import parseaddr
from urllib.parse import urlsplit

from django.conf import settings
from django.http.request import validate_host

THIS_MACHINE = {"localhost", "127.0.0.1", "[::1]"}
# As Django's own check has it.
SHORTEST_KEY, FEWEST_CHARACTERS = 50, 5


def unsafe_settings() -> Iterator[str]:
    if settings.DEBUG:
        yield "TINKERPLAN_DEBUG is on, which shows settings and customers' data. Remove it."
    if settings.DATABASES["default"]["ENGINE"] != "django.db.backends.postgresql":
        yield "DATABASE_URL must name a PostgreSQL database, like postgres:///tinkerplan."
    if not settings.REDIS_URL.startswith(("redis://", "rediss://")):
        yield "REDIS_URL must name a Redis server, like redis://localhost:6379/0."
    yield from _key()
    yield from _addresses()
    if not settings.EMAIL_HOST:
        yield "EMAIL_URL is not set, so nobody would hear of a failed night."
    name, _, domain = parseaddr(settings.DEFAULT_FROM_EMAIL)[1].rpartition("@")
    if not name or "." not in domain:
        yield "TINKERPLAN_MAIL_FROM must be the sender's address, like planning@example.com."
    if not os.access(settings.HOME, os.W_OK):
        yield "TINKERPLAN_HOME must be a folder that this user can write to."


def _key() -> Iterator[str]:
    key, remedy = settings.SECRET_KEY, "Make one with `openssl rand -hex 32`."
    # One that is made on first use would differ from machine to machine.
    if not settings.KEY_IS_GIVEN:
        yield f"TINKERPLAN_SECRET_KEY is not set. {remedy}"
    elif (
        len(key) < SHORTEST_KEY
        or len(set(key)) < FEWEST_CHARACTERS
        or key.startswith("django-insecure-")
    ):
        yield f"TINKERPLAN_SECRET_KEY is too short or too easy to guess. {remedy}"


def _addresses() -> Iterator[str]:
    hosts, base = settings.ALLOWED_HOSTS, urlsplit(settings.BASE_URL)
    secure = base.scheme == "https" and base.hostname
    if any("*" in host or host.startswith(".") for host in hosts):
        yield "TINKERPLAN_HOSTS has a wildcard. Name each host."
    elif THIS_MACHINE.issuperset(hosts):
        yield "TINKERPLAN_HOSTS must name the public host, like plan.example.com."
    elif secure and not validate_host(base.hostname or "", hosts):
        yield "TINKERPLAN_HOSTS must include the host of TINKERPLAN_BASE_URL."
    if not secure or base.path or base.query or "@" in base.netloc:
        yield "TINKERPLAN_BASE_URL must be https and a host alone, like https://plan.example.com."
    if any(network.prefixlen == 0 for network in settings.TRUSTED_PROXIES):
        yield "TINKERPLAN_PROXIES trusts every address. Name the proxy's own."
