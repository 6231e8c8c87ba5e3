"""The command `python -m benchmarks.board`: how quickly the board opens and edits, in a browser."""

import os
import random
import shutil
import socket
import subprocess
import sys
import time
from argparse import ArgumentParser
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date, timedelta
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.installation import use_home
from benchmarks.measuring import ROOT

MANAGE = [sys.executable, str(ROOT / "manage.py")]
DAY = date.today() + timedelta(30)  # noqa: DTZ011 (any day to come will do)
OPENINGS, PUBLISHED_AFTER = 7, 0.5
PATIENCE_MS, PAUSE_MS = 120_000, 700
SET_UP = """
from django.test import Client
from scheduling.plans.models import Policy
from tinkerplan.accounts.models import User
Policy.objects.update_or_create(id=1, defaults={"time_limit_seconds": %d})
client = Client()
client.force_login(User.objects.filter(role="planner").first())
print(client.cookies["sessionid"].value)
"""
QUERIES = f"""
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from tinkerplan.accounts.models import User
client = Client(headers={{"host": "localhost"}})
client.force_login(User.objects.filter(role="planner").first())
client.get("/days/{DAY}/")
with CaptureQueriesContext(connection) as queries:
    client.get("/days/{DAY}/")
print(len(queries))
"""
# From the click until the frame after `done` is true, and how long the server took for its part.
TIMED = """async ([button, done]) => {
  const frame = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  performance.clearResourceTimings();
  const start = performance.now();
  document.querySelector(button).click();
  while (!document.querySelector(done)) await new Promise((resolve) => setTimeout(resolve, 2));
  await frame();
  const [request] = performance.getEntriesByType("resource");
  return [performance.now() - start, request.duration];
}"""
OPENED = """() => new Promise((resolve) => {
  const look = () => document.querySelector("#board[data-version]")
    ? requestAnimationFrame(() => setTimeout(() => resolve(
        [performance.now(), performance.getEntriesByType("navigation")[0].responseEnd])))
    : setTimeout(look, 2);
  look();
})"""

Times = dict[str, list[Sequence[float]]]


def main(arguments: Sequence[str] | None = None) -> int:
    parser = ArgumentParser("python -m benchmarks.board", description=__doc__)
    add = parser.add_argument
    add("--bookings", type=int, nargs="+", default=[500, 5000], help="a day of each size")
    add("--edits", type=int, default=40, help="on each day, half of them after publishing (40)")
    add("--time-limit", type=int, default=60, help="for planning each day (60)")
    options = parser.parse_args(arguments)
    names = os.environ.get("TEST_CHROMIUM"), "chromium-headless-shell", "chromium", "google-chrome"
    chromium = next(filter(None, (shutil.which(name) for name in names if name)), None)
    print("| Bookings | Step | Times | Server ms | On screen ms | Slowest ms |")
    print("|--:|---|--:|--:|--:|--:|")
    for size in options.bookings:
        with TemporaryDirectory() as home, sync_playwright() as playwright:
            use_home(home)
            _manage("migrate")
            _manage("demo", f"--date={DAY}", f"--bookings={size}")
            session = _manage("shell", "-v0", "-c", SET_UP % options.time_limit)
            _manage("plan_day", str(DAY))
            queries = _manage("shell", "-v0", "-c", QUERIES)
            with _server() as url:
                browser = playwright.chromium.launch(executable_path=chromium)
                times = _measured(browser, url, session, options.edits)
        for step, taken in times.items():
            shown, server = zip(*taken, strict=True)
            label = f"Open ({queries} queries)" if step == "Open" else step
            cells = " | ".join(f"{t:,.0f}" for t in (median(server), median(shown), max(shown)))
            print(f"| {size:,} | {label} | {len(taken)} | {cells} |", flush=True)
    return 0


def _manage(*command: str) -> str:
    return subprocess.check_output([*MANAGE, *command], text=True).strip()


@contextmanager
def _server() -> Iterator[str]:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    serve = ["-m", "waitress", f"--listen=127.0.0.1:{port}", "tinkerplan.wsgi:application"]
    with subprocess.Popen([sys.executable, *serve], cwd=ROOT, stderr=subprocess.DEVNULL) as server:
        try:
            while server.poll() is None:
                with socket.socket() as probe:
                    if probe.connect_ex(("127.0.0.1", port)) == 0:
                        break
                time.sleep(0.1)
            yield f"http://localhost:{port}"
        finally:
            server.terminate()


def _measured(browser: Browser, url: str, session: str, edits: int) -> Times:
    times: Times = {step: [] for step in ("Open", "Select", "Preview", "Confirm", "Undo")}
    for opening in range(OPENINGS):
        # Each has an empty cache, as on a first visit.
        context = browser.new_context(viewport={"width": 1920, "height": 1080})
        context.add_cookies([{"name": "sessionid", "value": session, "url": url}])
        page = context.new_page()
        page.set_default_timeout(PATIENCE_MS)
        page.goto(f"{url}/days/")
        page.goto(f"{url}/days/{DAY}/", wait_until="commit")
        times["Open"].append(page.evaluate(OPENED))
        if opening < OPENINGS - 1:
            context.close()
    rng = random.Random(1)
    while len(times["Confirm"]) < edits:
        if (
            len(times["Confirm"]) == int(edits * PUBLISHED_AFTER)
            and page.locator("#publish").count()
        ):
            page.locator("#publish").click()
            page.get_by_role("button", name="Publish").click()
            page.wait_for_selector("#board[data-version]")
        _edit(page, rng, times)
    return times


def _edit(page: Page, rng: random.Random, times: Times) -> None:
    """One override of a random booking or its drive, which may be refused."""

    def timed(step: str, button: str, done: str) -> Any:
        times[step].append(page.evaluate(TIMED, [button, done]))

    page.eval_on_selector(
        "#bookings", "(e, part) => e.scrollTo(0, part * e.scrollHeight)", rng.random()
    )
    # As a planner does, and so that the last edit's figures are in.
    page.wait_for_timeout(PAUSE_MS)
    timed("Select", "#bookings li:nth-child(7)", '#inspector[aria-busy="false"]')
    page.wait_for_selector("#places h3, #other-places:not([open])", state="attached")
    button = rng.choice(["#do-combine", "#do-move", "#do-match", "#do-split", "#do-assign .option"])
    if not page.locator(button).count():
        return
    if page.locator(button).first.get_attribute("data-pick"):
        page.locator(button).click()
        button = ".choices .option:nth-child(2)"
    timed("Preview", button, "#dialog[open] :is(form, .alert)")
    if not page.locator("#reason").count():
        page.keyboard.press("Escape")
        return
    page.locator("#reason").fill("A made-up reason")
    timed("Confirm", "#dialog .primary", "#dialog:not([open])")
    page.wait_for_selector("#places h3, #other-places:not([open])", state="attached")
    if rng.random() < 0.25:
        version = int(page.locator("#board").get_attribute("data-version") or 0)
        page.wait_for_selector(f'#versions summary:text-is("Version {version}")')
        timed("Undo", "#undo", f'#board[data-version="{version + 1}"]')
        page.wait_for_selector('#inspector[aria-busy="false"]', state="attached")


if __name__ == "__main__":
    sys.exit(main())
