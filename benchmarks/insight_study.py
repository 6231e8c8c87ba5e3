"""Three presets, three driver waits and three methods, on the demo's bookings and carriers."""

import resource
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import date, timedelta
from itertools import product
from math import ceil

from benchmarks.catalogue import WARM_UP
from benchmarks.generator import generate
from benchmarks.measuring import ROOT
from bookings.promises import PRESETS
from scheduling.demo.loading import add_bookings, add_carriers
from scheduling.engine.methods import METHODS, solve
from scheduling.engine.plan import Method
from scheduling.insight.period import Period
from scheduling.insight.scenario.changes import Changes
from scheduling.insight.scenario.figures import Figures
from scheduling.insight.studies.models import OPEN, Scenario, Status, Study
from scheduling.insight.studies.starting import Refused, start_study
from scheduling.setup.launch import queue
from tinkerplan.accounts.models import User

FIRST_DAY = date(2047, 3, 1)
WAITS = 0, 30, 60
GRID = list(product(PRESETS, WAITS, reversed(METHODS)))
GIVE_UP_SECONDS = 1800
# What combination saved in a month of a real broker, in per cent. Matching saved 4 to 5 more.
KNOWN = {"current": 1, "mixed": 3, "flexible": 7}


def run(bookings: int, days: int, seed: int) -> int:
    period = Period(FIRST_DAY, FIRST_DAY + timedelta(days - 1))
    add_carriers(ceil(bookings / days))
    each, more = divmod(bookings, days)
    add_bookings({day: each + (n < more) for n, day in enumerate(period.days())}, seed)
    # Numba compiles once after an install or a change, and the study should not pay for that.
    solve(generate(WARM_UP.recipe))
    scenarios = [
        ("", Changes.model_validate({"preset": p, "max_driver_wait_minutes": w, "method": m}))
        for p, w, m in GRID
    ]
    user = User.objects.create_user("benchmark", role="planner")
    queue.declare()
    began, cpu = time.monotonic(), _cpu_seconds()
    with _worker() as worker:
        try:
            study = start_study("Benchmark", period, scenarios, {}, user)
        except Refused as error:
            print(error, file=sys.stderr)
            return 2
        rows = _finished(study, worker)
        wall = time.monotonic() - began
    if faults := [row for row in rows if row.status != Status.DONE]:
        for row in faults:
            print(f"{row.given}: {row.status}. {row.error}", file=sys.stderr)
        return 1
    figures = {key: row.figures for key, row in zip(GRID, rows, strict=True)}
    total = sum(figures.values(), Figures())
    print(
        f"{len(rows)} scenarios of {bookings:,} bookings: {wall:.0f} s, "
        f"{_cpu_seconds() - cpu:.0f} CPU s. Of {total.nights} nights, "
        f"{total.nights_cut_short} were cut short. Unplanned: {total.unplanned}.\n"
    )
    _print_tables(figures)
    return 0


@contextmanager
def _worker() -> Iterator[subprocess.Popen[bytes]]:
    command = [sys.executable, str(ROOT / "manage.py"), "worker", "studies"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as worker:
        try:
            yield worker
        finally:
            worker.terminate()


def _finished(study: Study, worker: subprocess.Popen[bytes]) -> list[Scenario]:
    rows, end = Scenario.objects.filter(study=study), time.monotonic() + GIVE_UP_SECONDS
    while rows.filter(status__in=OPEN).exists():
        if worker.poll() is not None or time.monotonic() > end:
            break
        time.sleep(0.25)
    return list(rows.order_by("number"))


def _cpu_seconds() -> float:
    """Of this process, and of the worker and its solvers once they have ended."""
    used = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in used)


def _print_tables(figures: Mapping[tuple[str, int, Method], Figures]) -> None:
    methods = list(reversed(METHODS))
    print(f"| Solo km saved | Driver wait | {' | '.join(methods)} |\n|---|--:|--:|--:|--:|")
    for preset, wait in product(PRESETS, WAITS):
        found = (figures[preset, wait, method] for method in methods)
        cells = " | ".join(f"{f.saved_km / f.solo_km:.1%}" for f in found)
        print(f"| {preset} | {wait} | {cells} |")
    print("\n| Two-stage, no driver wait | Combination | Real broker | Matching | Real broker |")
    print("|---|--:|--:|--:|--:|")
    for preset, known in KNOWN.items():
        f = figures[preset, 0, "two-stage"]
        combination = (f.to_saved_km + f.back_saved_km) / f.solo_km
        matching = f.matching_saved_km / f.solo_km
        print(f"| {preset} | {combination:.1%} | {known}% | {matching:.1%} | 4–5% |")
