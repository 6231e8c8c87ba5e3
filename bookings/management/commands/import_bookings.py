import json
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from django.core.management.base import BaseCommand, CommandError, CommandParser

from bookings.importing.decoding import MAX_BYTES
from bookings.importing.errors import FileError
from bookings.importing.reading import Reading, read_bookings
from bookings.importing.storing import compare, store
from bookings.models import Booking
from tinkerplan.broker.clock import broker_zone


class Command(BaseCommand):
    help = "Import bookings from a CSV file. Nothing is stored unless every row is good."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--dry-run", action="store_true", help="check, but store nothing")
        parser.add_argument(
            "--json", action="store_true", help="print each booking as understood, one a line"
        )

    def handle(self, *args: Any, file: Path, dry_run: bool, **options: Any) -> None:
        reading = self.read(file)
        outcome = compare(reading) if dry_run or reading.refusals else store(reading, None)
        if options["json"]:
            zone = broker_zone()
            for booking in reading.bookings:
                self.stdout.write(json.dumps(as_understood(booking, zone)))
        for note in reading.notes + outcome.notes:
            self.stderr.write(f"Note: {note}", self.style.WARNING)
        for row, column, value, remedy in reading.refusals:
            where = f"Row {row}, column {column}" if column else f"Row {row}"
            self.stderr.write(f'{where}, value "{value}": {remedy}')
        if reading.refusals:
            rows = reading.refused_rows + len(reading.bookings)
            raise CommandError(
                f"Refused {reading.refused_rows} of {rows} rows. Nothing was stored.", returncode=2
            )
        counts = (
            f"{len(outcome.new)} new, {len(outcome.changed)} updated, "
            f"{len(outcome.unchanged)} unchanged."
        )
        summary = f"Dry run, nothing stored: {counts}" if dry_run else f"Imported: {counts}"
        # With --json, standard output is for programs.
        (self.stderr if options["json"] else self.stdout).write(summary, self.style.SUCCESS)

    def read(self, path: Path) -> Reading:
        try:
            with path.open("rb") as file:
                data = file.read(MAX_BYTES + 1)
        except OSError as error:
            raise CommandError(f"Cannot read {path}: {error.strerror}.", returncode=2) from error
        try:
            return read_bookings(data)
        except FileError as error:
            raise CommandError(f"{error}\nNothing was stored.", returncode=2) from error


def as_understood(booking: Booking, zone: ZoneInfo) -> dict[str, object]:
    return {
        "reference": booking.reference,
        "direction": booking.direction,
        "airport": booking.airport.code,
        "lat": booking.lat,
        "lon": booking.lon,
        "time": booking.airport_time.astimezone(zone).isoformat(),
        "passengers": booking.passengers,
        "luggage": booking.luggage,
        "promise": booking.promise.name,
        "name": booking.name,
        "phone": booking.phone,
    }
