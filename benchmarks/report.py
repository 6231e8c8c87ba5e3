"""Outcomes as a Markdown table, and that table's place in a page."""

import os
import platform
from collections.abc import Iterator, Sequence
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

import psutil

from benchmarks.running import Outcome
from scheduling.engine.files import FileError, check_writable
from scheduling.engine.plan import Plan

BEGIN, END = "<!-- results: begin -->", "<!-- results: end -->"
COLUMNS = (
    *("Problem", "Bookings", "Solo km", "Method", "km", "Saved", "Cost", "Bound", "Gap"),
    *("Seconds", "Limit", "MB", "Notes"),
)
WORDS = ("Problem", "Method", "Notes")
NEAR_THE_CAP = 0.9


def report(outcomes: Sequence[Outcome], command: str) -> str:
    packages = ["mip", "highspy", "numba"]
    if any(outcome.method == "vroom" for outcome in outcomes):
        packages.append("pyvroom")
    versions = ", ".join(f"{name} {version(name)}" for name in packages)
    return (
        f"`{command}`\n\n{hardware()}; Python {platform.python_version()}, {versions}.\n\n"
        + table(outcomes)
    )


def hardware() -> str:
    processor = platform.processor() or platform.machine()
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text(encoding="utf-8").splitlines():
            if line.startswith("model name"):
                processor = line.partition(":")[2].strip()
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    memory = psutil.virtual_memory().total / 2**30
    return f"{processor}, {cores} cores, {memory:.0f} GB, {platform.system()}"


def table(outcomes: Sequence[Outcome]) -> str:
    rows = [list(COLUMNS), ["---" if column in WORDS else "--:" for column in COLUMNS]]
    for position, outcome in enumerate(outcomes):
        found = cells(outcome)
        if not position or outcomes[position - 1].case is not outcome.case:
            found |= _heading([other for other in outcomes if other.case is outcome.case])
        rows.append([" ".join(found.get(c, "").split()).replace("|", r"\|") for c in COLUMNS])
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def cells(outcome: Outcome) -> dict[str, str]:
    found = {
        "Method": "VROOM" if outcome.method == "vroom" else outcome.method,
        "Seconds": f"{outcome.measurement.seconds:.1f}",
        "Limit": f"{outcome.time_limit:g}",
        "MB": f"{outcome.measurement.peak_bytes / 2**20:,.0f}",
    }
    if (plan := outcome.plan) is None:
        return found | {"Notes": f"**{outcome.fault}**"}
    found |= {"km": f"{plan.km:,.1f}", "Notes": "; ".join(_notes(outcome, plan))}
    if plan.solo_km:
        found["Saved"] = f"{1 - plan.km / plan.solo_km:z.1%}"
    if abs(plan.cost - plan.km) > 0.01:
        found["Cost"] = f"{plan.cost:,.1f}"
    if plan.lower_bound:
        found["Bound"] = f"{plan.lower_bound:,.1f}"
        found["Gap"] = f"{plan.cost / plan.lower_bound - 1:z.2%}"
    return found


def _heading(outcomes: Sequence[Outcome]) -> dict[str, str]:
    case = outcomes[0].case
    found = {"Problem": case.name, "Bookings": f"{len(case.instance):,}"}
    # A plan's solo km counts only the bookings that it serves.
    if solo := [outcome.plan.solo_km for outcome in outcomes if outcome.plan]:
        found["Solo km"] = f"{max(solo):,.1f}"
    return found


def _notes(outcome: Outcome, plan: Plan) -> Iterator[str]:
    if plan.unplanned:
        yield f"**{len(plan.unplanned):,} unplanned**"
    if plan.ended:
        yield plan.ended
    if plan.slices:
        yield f"{plan.slices} slices"
    if outcome.method == "vroom":
        # VROOM does not say how it ended.
        if outcome.measurement.seconds >= NEAR_THE_CAP * outcome.time_limit:
            yield "time limit"
        broken = len({violation.drive for violation in outcome.tolerated})
        rules = ", ".join(sorted({f"`{violation.rule}`" for violation in outcome.tolerated}))
        yield f"{broken} of {len(plan.drives)} drives break a rule" + (rules and f" ({rules})")


def surroundings(page: Path) -> tuple[str, str]:
    """The page's text before and after its results."""
    try:
        text = page.read_text(encoding="utf-8")
    except OSError as error:
        raise FileError(f"Cannot read {page}: {error.strerror}.") from error
    except UnicodeDecodeError as error:
        raise FileError(f"{page} is not UTF-8 text.") from error
    check_writable(page)
    lines = text.split("\n")
    if [line for line in lines if line in (BEGIN, END)] != [BEGIN, END]:
        raise FileError(f"{page} needs the line {BEGIN} and after it the line {END}, once each.")
    return "\n".join(lines[: lines.index(BEGIN) + 1]), "\n".join(lines[lines.index(END) :])


def replace_results(page: Path, results: str) -> None:
    before, after = surroundings(page)
    page.write_text(f"{before}\n\n{results}\n\n{after}", encoding="utf-8")
