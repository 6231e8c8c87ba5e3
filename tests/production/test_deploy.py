"""The files in deploy/ name real things, and the commands in them work together."""

import gzip
import re
import secrets
import shlex
import subprocess
from contextlib import ExitStack
from io import StringIO

import pytest
import urllib3
from django.core.management import CommandError, call_command, get_commands, load_command_class

from tests.fixtures.system import MANAGE, wait_until
from tests.shared import ROOT
from tinkerplan.accounts.models import User

FILES = {
    path.name: path.read_text()
    for path in (ROOT / "deploy").rglob("*")
    if path.is_file() and path.name != ".env"
}
PRODUCTION = {
    "TINKERPLAN_PRODUCTION": "1",
    "TINKERPLAN_SECRET_KEY": secrets.token_hex(32),
    "TINKERPLAN_BASE_URL": "https://plan.example.com",
    "TINKERPLAN_HOSTS": "plan.example.com",
    "TINKERPLAN_MAIL_FROM": "planning@example.com",
    # Nobody has an address, so nothing is sent.
    "EMAIL_URL": "smtp://127.0.0.1",
}


def test_the_files_name_real_commands_queues_and_variables(settings):
    everything, compose = "\n".join(FILES.values()), FILES["compose.yaml"]
    listed = re.findall(r'(?:command:|CMD) \["?tinkerplan"?, (.*)\]', everything)
    started = re.findall(r"ExecStart=\S+/tinkerplan (.*)", everything.replace("%i", "planning"))
    started.append(re.findall(r"migrate tinkerplan (.*) >", FILES["compose.cron"])[0])
    commands = [shlex.split(line.replace(",", " ")) for line in listed + started]
    assert {name for name, *_ in commands} == {"migrate", "web", "worker", "beat", "backup"}
    for name, *arguments in commands:
        load_command_class(get_commands()[name], name).create_parser("", name).parse_args(arguments)

    queues = set(settings.QUEUES)
    assert set(re.findall(r"worker, (\w+)\]", compose)) == queues
    assert set(re.findall(r"worker@(\w+)", FILES["tinkerplan.target"])) == queues
    assert set(re.findall(r"(\w+)\.pulse", compose)) == queues | {"beat"}

    package = ROOT / "tinkerplan"
    source = "".join(
        path.read_text() for path in [*package.glob("*.py"), *package.glob("settings/*.py")]
    )
    for variable in set(re.findall(r"\b(?:TINKERPLAN_\w+|TWILIO_\w+|[A-Z]+_URL)\b", everything)):
        assert f'"{variable}"' in source
    given = re.findall(r"^(\w*(?:KEY|PASSWORD|TOKEN))=(.*)", FILES["tinkerplan.env.example"], re.M)
    assert dict(given) == {"TINKERPLAN_SECRET_KEY": "", "POSTGRES_PASSWORD": ""}


def test_an_administrator_is_added_from_the_command_line(db, monkeypatch):
    def add(password):
        monkeypatch.setattr("sys.stdin", StringIO(password))
        call_command("add_administrator", "ada", "ada@example.com")

    for password in ("", "password\n"):
        with pytest.raises(CommandError, match="Password: "):
            add(password)
    add("three tall taxis\n")
    with pytest.raises(CommandError, match="already"):
        add("another one entirely\n")
    user = User.objects.get(role="admin", email="ada@example.com", is_active=True)
    assert user.check_password("three tall taxis")


@pytest.fixture
def launch(system):
    """Starts a command in production mode, and gives a way to read its output."""
    system.env |= PRODUCTION
    with ExitStack() as stack:

        def start(*command):
            path = system.folder / "-".join(command)
            output = stack.enter_context(path.open("w"))
            process = subprocess.Popen(
                [*MANAGE, *command], env=system.env, stdout=output, stderr=output
            )
            stack.callback(process.wait, 60)
            stack.callback(process.terminate)

            def read():
                assert process.poll() is None, path.read_text()
                return path.read_text()

            return read

        yield start


@pytest.mark.postgres
@pytest.mark.redis
def test_production_serves_safely_behind_a_proxy(system, launch):
    log = launch("web", "--bind=127.0.0.1:0", "--workers=1")
    assert "no issues (0 silenced)" in system.manage("check", "--deploy", "--fail-level=DEBUG")
    port = wait_until(lambda: re.search(r"port (\d+)", log()))[1]
    proxied = {"Host": "plan.example.com", "X-Forwarded-Proto": "https", "Accept-Encoding": "gzip"}

    def get(path, headers=proxied):
        url = f"http://127.0.0.1:{port}{path}"
        return urllib3.request(
            "GET", url, headers=headers, retries=False, timeout=60, decode_content=False
        )

    plain = get("/t/kanarie/", {"Host": "plan.example.com"})
    assert plain.headers["Location"] == "https://plan.example.com/t/kanarie/"
    page = get("/settings/welcome/?token=kanarie")
    assert "max-age=31536000" in page.headers["Strict-Transport-Security"]
    assert "Secure" in page.headers["Set-Cookie"]
    release = re.search(r"/static/[0-9a-f]{12}/", page.data.decode())[0]
    module = get(f"{release}board/state.js")
    assert "immutable" in module.headers["Cache-Control"]
    assert b'from "./' in gzip.decompress(module.data)
    assert get("/static/000000000000/board/state.js").status == 404
    assert get("/", {"Bad kanarie": "1"}).status == 400

    assert get("/health/live/", {}).status == 200
    wait_until(lambda: get("/health/", {}).json()["parts"]["beat"] == {"state": "silent"})
    assert "GET setup:first_visit 200" in log()
    assert "gunicorn.error" in log()
    assert "kanarie" not in log().lower()
