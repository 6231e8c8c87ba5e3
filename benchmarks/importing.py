"""The command `python -m benchmarks.importing`: how long `import_bookings` takes, start to end."""

import csv
import random
import resource
import shutil
import sys
from argparse import ArgumentParser
from collections.abc import Sequence
from datetime import datetime, timedelta
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import openpyxl

from benchmarks.installation import use_home
from benchmarks.measuring import ROOT, Measurement, measure

TITLES = [
    *("reference", "direction", "airport", "flight", "flight_time", "intercontinental", "name"),
    *("phone", "email", "address", "postcode", "city", "passengers", "luggage", "class", "notes"),
]
MANAGE = [sys.executable, str(ROOT / "manage.py")]
KILL_AFTER = 900


def main(arguments: Sequence[str] | None = None) -> int:
    parser = ArgumentParser("python -m benchmarks.importing", description=__doc__)
    parser.add_argument("--rows", type=int, default=10_000)
    parser.add_argument("--repeats", type=int, default=3, help="the median is shown")
    options = parser.parse_args(arguments)
    with TemporaryDirectory() as name:
        folder = Path(name)
        use_home(str(home := folder / "home"))
        run("migrate")
        shutil.copytree(home, folder / "empty")
        print("| File | Rows are | Wall s | CPU s | Peak MB |\n|---|---|---|---|---|")
        for suffix in ("csv", "xlsx"):
            first, moved = folder / f"first.{suffix}", folder / f"moved.{suffix}"
            write(first, made_up(options.rows))
            write(moved, made_up(options.rows, delay=timedelta(hours=1)))
            cases = {"new": first, "unchanged": first, "all changed": moved}
            runs: dict[str, list[tuple[Measurement, float]]] = {case: [] for case in cases}
            for _ in range(options.repeats):
                shutil.rmtree(home)
                shutil.copytree(folder / "empty", home)
                for case, path in cases.items():
                    runs[case].append(run("import_bookings", str(path)))
            for case, found in runs.items():
                wall, cpu = median(m.seconds for m, _ in found), median(cpu for _, cpu in found)
                peak = max(m.peak_bytes for m, _ in found) / 1e6
                print(f"| {suffix.upper()} | {case} | {wall:.1f} | {cpu:.1f} | {peak:.0f} |")
    return 0


def run(*command: str) -> tuple[Measurement, float]:
    before = _cpu_seconds()
    measurement = measure([*MANAGE, *command], KILL_AFTER)
    if measurement.failure:
        raise SystemExit(f"{command[0]} failed: {measurement.failure}")
    return measurement, _cpu_seconds() - before


def _cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def made_up(count: int, delay: timedelta = timedelta()) -> list[list[object]]:
    """Each with its own name, phone, address and flight, so that little can be remembered."""
    chance = random.Random(1)
    with (ROOT / "tinkerplan/geo/data/postcodes.csv").open(encoding="utf-8") as file:
        places = [row for row in csv.DictReader(file) if row["country"] == "NL"]
    start = datetime.fromisoformat("2048-05-01") + delay
    rows: list[list[object]] = []
    for number in range(count):
        place = chance.choice(places)
        passengers = 11 if number % 100 == 0 else chance.randint(1, 5)
        rows.append(
            [
                f"B-{number:06}",
                chance.choice(("to", "back")),
                chance.choice(("AMS", "Schiphol", "EIN", "RTM")),
                f"XX{chance.randrange(9999)}",
                start + timedelta(minutes=5 * chance.randrange(90 * 288)),
                chance.choice(("no", "no", "yes")),
                f"Zoë Verzonnen {number}",
                f"06{12_000_000 + number}",
                f"made.up.{number}@example.com",
                f"Fabellaan {number % 900 + 1}",
                f"{place['postcode']} {''.join(chance.choices('ABCEGHJK', k=2))}",
                place["town"],
                passengers,
                passengers * chance.randint(2, 4),
                chance.choice(("economic", "economic", "comfort")),
                chance.choice(("", "", "Ring twice")),
            ]
        )
    return rows


def write(path: Path, rows: list[list[object]]) -> None:
    if path.suffix == ".csv":
        with path.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([TITLES, *rows])
        return
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in (TITLES, *rows):
        sheet.append(row)
    book.save(path)


if __name__ == "__main__":
    sys.exit(main())
