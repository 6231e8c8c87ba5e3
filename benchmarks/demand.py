"""The command `python -m benchmarks.demand`: the Demand page on a database of many bookings."""

import csv
import random
import resource
from argparse import ArgumentParser
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from functools import partial

from django.db import connection

from benchmarks.installation import page_size, planner_client, scratch_installation, timed
from benchmarks.measuring import ROOT

START = datetime(2048, 1, 1, tzinfo=UTC)
A_DAY, DAYS, CARRIERS = 500, 30, 25


def main(arguments: Sequence[str] | None = None) -> int:
    parser = ArgumentParser("python -m benchmarks.demand", description=__doc__)
    parser.add_argument("--months", type=int, default=34, help="of 15,000 bookings each")
    parser.add_argument("--database", metavar="URL", help="an empty one, in place of SQLite")
    options = parser.parse_args(arguments)
    with scratch_installation(options.database):
        _first_month()
        client = planner_client()
        _repeat(options.months)
        print("| Days | Bookings | Wall s | CPU s | Page kB | Peak MB |\n" + "|---" * 6 + "|")
        for days, repeats in ((DAYS, 7), (DAYS * options.months, 3)):
            period = f"first={START.date()}&last={START.date() + timedelta(days - 1)}"
            show = partial(page_size, client, f"/insight/demand/?{period}", "map-data")
            size, (wall, cpu) = show(), timed(show, repeats)
            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
            print(
                f"| {days} | {days * A_DAY:,} | {wall:.2f} | {cpu:.2f} "
                f"| {size / 1000:.0f} | {peak / 1000:.0f} |"
            )
    return 0


def _first_month() -> None:
    """Made-up bookings and carriers all over the country."""
    from bookings.models import Airport, Booking, Promise
    from carriers.models import Carrier

    chance = random.Random(1)
    with (ROOT / "tinkerplan/geo/data/postcodes.csv").open(encoding="utf-8") as file:
        places = [row for row in csv.DictReader(file) if row["country"] == "NL"]

    def place() -> dict[str, float]:
        row = chance.choice(places)
        return {name: float(row[name]) + chance.gauss(0, 0.005) for name in ("lat", "lon")}

    Carrier.objects.bulk_create(Carrier(name=f"Made up {n}", **place()) for n in range(CARRIERS))
    airports, promises = list(Airport.objects.all()), list(Promise.objects.all())
    times = [START + timedelta(chance.uniform(0, DAYS - 0.1)) for _ in range(A_DAY * DAYS)]
    bookings = (
        Booking(
            reference=f"B{number}",
            name=f"Verzonnen {number}",
            direction=chance.choice(("to", "back")),
            airport=chance.choice(airports),
            promise=chance.choice(promises),
            airport_time=at,
            airport_time_given=True,
            told_pickup=at,
            booked_at=at - timedelta(chance.expovariate(1 / 20)),
            passengers=chance.randint(1, 6),
            luggage=chance.randint(0, 24),
            precision="given",
            **place(),
        )
        for number, at in enumerate(times)
    )
    Booking.objects.bulk_create(bookings, batch_size=500)


def _repeat(months: int) -> None:
    """Copies the first month within the database, which takes seconds and not minutes."""
    from bookings.models import Booking

    table, last = Booking._meta.db_table, Booking.objects.latest("pk").pk
    names = [f'"{field.column}"' for field in Booking._meta.fields if not field.primary_key]
    sqlite = connection.vendor == "sqlite"
    later = "datetime({}, '+{} days')" if sqlite else "{} + interval '{} days'"
    with connection.cursor() as cursor:
        for month in range(1, months):
            new = {
                name: later.format(name, month * DAYS) for name in ('"airport_time"', '"booked_at"')
            }
            new |= {'"reference"': f"reference || '-{month}'", '"lat"': f"lat + {month / 1e4}"}
            values = ", ".join(new.get(name, name) for name in names)
            copies = f"SELECT {values} FROM {table} WHERE id <= {last}"
            cursor.execute(f"INSERT INTO {table} ({', '.join(names)}) {copies}")
        cursor.execute("ANALYZE")


if __name__ == "__main__":
    raise SystemExit(main())
