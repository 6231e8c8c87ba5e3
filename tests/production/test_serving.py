"""The guard, the proxy's headers, static files and the shared throttle."""

import os
import uuid
from ipaddress import ip_network
from types import SimpleNamespace

import pytest
from django.core.cache import caches
from django.core.management import CommandError, call_command
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from scheduling.api.throttling import MinuteThrottle, TokenThrottle
from scheduling.setup.launch.guard import unfit_database
from scheduling.setup.launch.gunicorn_server import listen
from tests.fixtures.system import delete_keys
from tests.plans import change
from tinkerplan import redis_client
from tinkerplan.broker.models import Broker
from tinkerplan.serving import statics, unsafe
from tinkerplan.serving.proxies import through_proxies

SAFE = {
    "DEBUG": False,
    "DATABASES": {"default": {"ENGINE": "django.db.backends.postgresql"}},
    "REDIS_URL": "redis://localhost",
    "KEY_IS_GIVEN": True,
    "SECRET_KEY": "0123456789abcdef" * 4,
    "ALLOWED_HOSTS": ["plan.example.com", "localhost"],
    "BASE_URL": "https://plan.example.com:8443",
    "TRUSTED_PROXIES": [ip_network("10.0.0.0/8")],
    "EMAIL_HOST": "mail.example.com",
    "DEFAULT_FROM_EMAIL": "Planning <planning@example.com>",
}
UNSAFE = [
    ("DEBUG", True, "TINKERPLAN_DEBUG"),
    ("DATABASES", {"default": {"ENGINE": "django.db.backends.sqlite3"}}, "DATABASE_URL"),
    ("REDIS_URL", "", "REDIS_URL"),
    ("KEY_IS_GIVEN", False, "KEY is not set"),
    *[("SECRET_KEY", key, "KEY is too") for key in ("change-me", "ab" * 40)],
    *[("ALLOWED_HOSTS", [host], "wildcard") for host in ("*", ".example.com")],
    *[("ALLOWED_HOSTS", hosts, "public host") for hosts in ([], ["localhost", "127.0.0.1"])],
    ("ALLOWED_HOSTS", ["other.example.com"], "must include"),
    *[
        ("BASE_URL", f"{url}", "URL must be")
        for url in ("http://a.nl", "https://plan.example.com/a")
    ],
    ("TRUSTED_PROXIES", [ip_network("0.0.0.0/0")], "PROXIES"),
    ("EMAIL_HOST", "", "EMAIL_URL"),
    ("DEFAULT_FROM_EMAIL", "tinkerplan@localhost", "MAIL_FROM"),
    ("HOME", "/no/such/folder", "TINKERPLAN_HOME"),
]


def test_each_unsafe_setting_has_one_line(monkeypatch, tmp_path):
    def reasons(**changed):
        given = SimpleNamespace(**{**SAFE, "HOME": tmp_path, **changed})
        monkeypatch.setattr(unsafe, "settings", given)
        return list(unsafe.unsafe_settings())

    assert reasons() == []
    for name, value, said in UNSAFE:
        (reason,) = reasons(**{name: value})
        assert said in reason


def test_the_demo_and_an_old_database_are_unfit(db):
    assert list(unfit_database()) == []
    change(Broker.load(), is_demo=True)
    assert "holds the demo" in next(unfit_database())
    MigrationRecorder(connection).migration_qs.filter(app="health").delete()
    assert "tinkerplan migrate" in next(unfit_database())


def test_no_command_serves_the_public_unsafely(settings, silent_port, capsys):
    with pytest.raises(CommandError, match="Set TINKERPLAN_PRODUCTION=1"):
        call_command("web")
    binds = {"0.0.0.0:0": "alone", "8000": "IP address", f"localhost:{silent_port}": "in use"}
    for bind, said in binds.items():
        with pytest.raises(CommandError, match=said):
            listen(bind, only_local=True)
    settings.PRODUCTION = True
    for command in (["start"], ["web", "--local"]):
        with pytest.raises(CommandError, match=r"(?i)production"):
            call_command(*command)
    for command in (["web"], ["worker", "planning"], ["beat"]):
        with pytest.raises(SystemExit, match="78"):
            call_command(*command)
        assert "Not started: EMAIL_URL is not set" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("peer", "forwarded", "client", "secure"),
    [
        ("10.0.0.2", "192.0.2.1", "192.0.2.1", True),
        ("::ffff:10.0.0.2", "192.0.2.66, 2001:db8::1, 10.0.0.3", "2001:db8::1", True),
        ("10.0.0.2", "192.0.2.66, nonsense", "10.0.0.2", True),
        ("10.0.0.2", "", "10.0.0.2", True),
        ("192.0.2.9", "10.0.0.2", "192.0.2.9", False),
    ],
)
def test_only_a_trusted_proxy_is_believed(rf, settings, peer, forwarded, client, secure):
    settings.TRUSTED_PROXIES = SAFE["TRUSTED_PROXIES"]
    headers = {"x-forwarded-for": forwarded, "x-forwarded-proto": "https"}
    request = through_proxies(lambda request: request)(
        rf.get("/", REMOTE_ADDR=peer, headers=headers)
    )
    assert (request.META["REMOTE_ADDR"], request.is_secure()) == (client, secure)


def test_any_changed_static_file_moves_them_all(settings, tmp_path, monkeypatch):
    settings.HOME, script = tmp_path, tmp_path / "a.js"
    monkeypatch.setattr(statics, "sources", lambda: {"board/a.js": script})
    monkeypatch.setattr(statics, "digest", statics.digest.__wrapped__)
    urls = []
    for release in range(4):
        script.write_text(f"// {release}\n" * 100)
        root = statics.collect()
        os.utime(root / statics.digest(), (release, release))
        urls.append(statics.ReleaseStorage().url("board/a.js"))
    kept = [tmp_path / url.lstrip("/") for url in urls]
    assert [path.exists() for path in kept] == [False, True, True, True]
    assert kept[-1].read_text().startswith("// 3")
    assert kept[-1].with_suffix(".js.gz").exists()


@pytest.mark.redis
def test_processes_count_together_and_go_on_without_redis(settings, silent_port, monkeypatch, log):
    def allowed(throttle):
        return throttle.allow_request(SimpleNamespace(user=SimpleNamespace(pk=1)), None)

    monkeypatch.setattr(MinuteThrottle, "redis_rests_until", 0.0)
    settings.REDIS_URL, settings.REDIS_PREFIX = os.environ["TEST_REDIS_URL"], f"test_{uuid.uuid4()}"
    settings.API_REQUESTS_PER_MINUTE, answers = 2, []
    for _ in range(3):
        # As another process would, it remembers nothing.
        caches["throttle"].clear()
        answers.append(allowed(throttle := TokenThrottle()))
    delete_keys(settings.REDIS_URL, settings.REDIS_PREFIX)
    assert answers == [True, True, False]
    assert 0 < throttle.wait() <= 60

    monkeypatch.setattr(redis_client, "PATIENCE_SECONDS", 0.02)
    settings.REDIS_URL = f"redis://127.0.0.1:{silent_port}"
    assert [allowed(TokenThrottle()) for _ in range(3)] == [True, True, False]
    assert log().count("counted without Redis") == 1
    caches["throttle"].clear()
