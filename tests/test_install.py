"""What is built holds the whole product, and runs without the checkout. Nothing is downloaded."""

import re
import site
import subprocess
import sys
import venv
from datetime import date
from http.cookiejar import CookieJar
from pathlib import Path
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener
from zipfile import ZipFile

import pytest
from django.core.management import get_commands
from django.urls import reverse
from hatchling.builders.sdist import SdistBuilder
from hatchling.builders.wheel import WheelBuilder

from tests.fixtures import system as systems
from tests.shared import ROOT
from tinkerplan.usage import USAGE
from tinkerplan.version import VERSION

PACKAGES = "tinkerplan", "bookings", "carriers", "scheduling"
needs_git = pytest.mark.skipif(not (ROOT / ".git").exists(), reason="needs a git checkout")
IN_USE = """
from django.contrib.staticfiles.finders import find
from django.template.loader import get_template
from django.utils import translation
from tinkerplan.geo import postcodes
translation.activate("nl")
print(translation.gettext("Your taxi"))
for file in get_template("base.html").origin.name, find("tinkerplan/app.css"), postcodes.TABLE:
    print(file)
"""


def call(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def in_git(*paths):
    listed = call("git", "ls-files", "-zco", "--exclude-standard", *paths, cwd=ROOT).split("\0")
    return {name for name in listed if (ROOT / name).is_file()}


def built(builder, folder):
    return Path(next(builder(str(ROOT)).build(directory=str(folder), versions=["standard"])))


def installed(source, folder):
    """The command, in an environment that borrows this one's libraries but not its checkout."""
    venv.create(folder)
    libraries = next(folder.glob("lib/*/site-packages"))
    # Python reads no further .pth files in a folder that is named this way.
    (libraries / "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    offline = "--no-deps", "--no-index", "--no-build-isolation", "--no-compile", "--no-cache-dir"
    pip = sys.executable, "-m", "pip", "--isolated", "--python", folder / "bin/python"
    call(*pip, "install", "--ignore-installed", "--disable-pip-version-check", *offline, source)
    return folder / "bin/tinkerplan"


@needs_git
def test_the_wheel_is_whole_and_its_command_runs_from_any_folder(tmp_path):
    wheel = built(WheelBuilder, tmp_path)
    with ZipFile(wheel) as file:
        held = {name for name in file.namelist() if ".dist-info/" not in name}
    assert held == in_git(*PACKAGES) | {f"tinkerplan/{name}" for name in in_git("templates")}
    assert wheel.name.startswith(f"tinkerplan-{VERSION}-")

    command = installed(wheel, tmp_path / "venv")
    alone = {"cwd": tmp_path, "env": {"HOME": str(tmp_path), "OPENBLAS_NUM_THREADS": "1"}}
    assert call(command, "--version", **alone) == f"Tinkerplan {VERSION}\n"
    said = call(command, "shell", "--no-imports", "--command", IN_USE, **alone).splitlines()
    assert said[0] == "Uw taxi"
    assert [Path(file).is_relative_to(tmp_path / "venv") for file in said[1:]] == [True] * 3
    assert (tmp_path / ".tinkerplan/secret_key").exists()


def test_help_lists_every_command_of_ours_and_none_that_is_missing():
    listed, commands = set(re.findall(r"^  (\w+)", USAGE, re.MULTILINE)), get_commands()
    assert {name for name, app in commands.items() if app.startswith(PACKAGES)} <= listed
    assert listed <= commands.keys()


@needs_git
def test_the_source_archive_holds_what_builds_and_runs_and_nothing_else():
    builder = SdistBuilder(str(ROOT))
    held = {file.relative_path for file in builder.recurse_selected_project_files()}
    rest = "templates", "docs", "deploy", "requirements.txt"
    assert held == in_git(*PACKAGES, *rest)


@needs_git
@pytest.mark.thorough
@pytest.mark.first_start
@pytest.mark.parametrize("route", ["wheel", "sdist", "git"])
def test_an_installed_command_starts_the_whole_product(route, system, tmp_path, monkeypatch):
    source = f"git+{ROOT.as_uri()}"
    if route != "git":
        source = built(WheelBuilder if route == "wheel" else SdistBuilder, tmp_path)
    monkeypatch.setattr(systems, "MANAGE", [str(installed(source, tmp_path / "venv"))])
    system.env.pop("PYTHONPATH", None)
    system.manage("migrate")
    system.manage("demo", "--date=2048-03-14", "--bookings=5")
    system.start()
    browser = build_opener(ProxyHandler({}), HTTPCookieProcessor(CookieJar()))

    def page(path, **form):
        with browser.open(system.url + path, urlencode(form).encode() or None) as response:
            return response.read().decode()

    def submit(path, to, **form):
        token = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', page(path))[1]
        return page(to, csrfmiddlewaretoken=token, **form)

    login, password = reverse("accounts:login"), (system.home / "demo_password").read_text()
    submit(login, login, username="planner", password=password)
    day, plan = (reverse(f"board:{name}", args=[date(2048, 3, 14)]) for name in ("day", "plan"))
    files = re.findall(r'"(/static/[^"]+)"', submit(day, plan) + page(reverse("insight:savings")))
    assert files
    for path in {*files} - {path for path in files if path.endswith("/")}:
        with browser.open(system.url + path) as response:
            assert response.read()
    ended = "SELECT status FROM plans_run WHERE finished_at IS NOT NULL"
    assert system.wait_until(lambda: system.sql(ended)) == [("done",)]
    assert system.stop() == 0
