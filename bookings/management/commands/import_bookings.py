import gc
import json
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from django.core.management.base import BaseCommand, CommandError, CommandParser

from bookings.importing import storing
from bookings.importing.columns import FIXABLE, NAMES, key
from bookings.importing.errors import CellError, FileError, MappingError, shorten
from bookings.importing.files import read_table
from bookings.importing.headers import Choices, column_ids
from bookings.importing.limits import MAX_BYTES
from bookings.importing.mappings import remembered
from bookings.importing.memory import uncollected
from bookings.importing.models import DateOrder
from bookings.importing.reading import Reading, read_bookings
from bookings.importing.refused import as_csv, as_xlsx, refused_rows
from bookings.importing.rows import cell_readers
from bookings.importing.tables import Table
from bookings.models import Booking, BookingStatus
from bookings.saving import StaleError

HINT = (
    "Say what a column is with --column TITLE=NAME, or leave it out with --column TITLE=. "
    "Give a value for a missing one with --all NAME=VALUE, and choose a sheet with --sheet."
)


class Command(BaseCommand):
    help = "Import bookings from a CSV or XLSX file. Nothing is stored unless every row is good."
    # They would load every page and the API, for a second of the time.
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        add = parser.add_argument
        add("file", type=Path)
        add("--dry-run", action="store_true", help="check, but store nothing")
        add("--json", action="store_true", help="print each booking as understood, one a line")
        add(
            "--take-good", action="store_true", help="store the good rows though others are refused"
        )
        add("--refused", type=Path, metavar="FILE", help="write the refused rows, as .csv or .xlsx")
        add("--sheet", default="", help="the name of the workbook's sheet to read")
        add(
            "--date-order",
            choices=DateOrder.values,
            help="which is first, unless the file shows it",
        )
        add(
            "--column",
            action="append",
            metavar="TITLE=NAME",
            help="what a column of the file is; without NAME it is left out",
        )
        add(
            "--all",
            action="append",
            metavar="NAME=VALUE",
            help=f"for new bookings, where the file lacks one of: {', '.join(FIXABLE)}",
        )

    def run_from_argv(self, argv: list[str]) -> None:
        with uncollected():
            super().run_from_argv(argv)
            # The process ends here, which frees the memory far sooner than Python would.
            gc.freeze()

    def handle(self, *args: Any, file: Path, dry_run: bool, **options: Any) -> None:
        try:
            table = read_table(_read(file), options["sheet"])
            reading = read_bookings(table, _choices(table, options))
        except FileError as error:
            hint = f"\n{HINT}" if isinstance(error, MappingError) else ""
            raise _stop(f"{error}{hint}\nNothing was stored.") from error
        self._report(reading)
        if reading.refused and options["refused"]:
            _write(options["refused"], file, refused_rows(table.titles, reading))
        storing_now = not dry_run and (options["take_good"] or not reading.refused)
        if storing_now:
            try:
                storing.quote(reading)
                storing.store(reading, None)
            except StaleError as error:
                changed = shorten(str(error))
                raise _stop(
                    f"Changed meanwhile: {changed}. Nothing was stored; run it again."
                ) from error
        if options["json"]:
            for draft in reading.drafts.values():
                for booking in draft.bookings if draft.lead.status == BookingStatus.ACTIVE else ():
                    self.stdout.write(json.dumps(as_understood(booking, reading.drafter.zone)))
        if storing_now or dry_run:
            start = "Imported" if storing_now else "Dry run, nothing stored"
            # With --json, standard output is for programs.
            out = self.stderr if options["json"] else self.stdout
            out.write(f"{start}: {storing.count(reading.outcome)}.", self.style.SUCCESS)
        if reading.refused:
            rows = len(reading.refused) + len(reading.drafts) + len(reading.skipped)
            stored = "The others were stored." if storing_now else "Nothing was stored."
            raise _stop(f"Refused {len(reading.refused)} of {rows} rows. {stored}")

    def _report(self, reading: Reading) -> None:
        for note in reading.notes:
            self.stderr.write(f"Note: {note}", self.style.WARNING)
        for row, draft in reading.drafts.items():
            if draft.lead.place_doubt and draft.lead.status == BookingStatus.ACTIVE:
                doubt = shorten(draft.lead.place_doubt, 300)
                self.stderr.write(f"Note on row {row}: {doubt}", self.style.WARNING)
        for row, column, value, remedy in reading.refusals:
            where = f"Row {row}, column {column}" if column else f"Row {row}"
            self.stderr.write(f'{where}, value "{value}": {shorten(remedy, 500)}')


def _stop(message: str) -> CommandError:
    return CommandError(message, returncode=2)


def _read(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(MAX_BYTES + 1)
    except OSError as error:
        raise _stop(f"Cannot read {path}: {error.strerror}.") from error


def _write(path: Path, source: Path, rows: list[list[str]]) -> None:
    try:
        if path.exists() and path.samefile(source):
            raise _stop("--refused names the file that is being imported. Nothing was stored.")
        path.write_bytes(as_xlsx(rows) if path.suffix.lower() == ".xlsx" else as_csv(rows))
    except OSError as error:
        raise _stop(f"Cannot write {path}: {error.strerror}. Nothing was stored.") from error


def _choices(table: Table, options: dict[str, Any]) -> Choices:
    """What is remembered for these column names, with the options on top."""
    choices, columns = remembered(table), column_ids(table.titles)
    choices.date_order = options["date_order"] or choices.date_order
    for option in options["column"] or ():
        title, equals, name = option.rpartition("=")
        numbered = [column for column, at in columns.items() if str(at + 1) == title]
        column = key(title) if key(title) in columns else next(iter(numbered), "")
        if not equals or not column:
            titles = ", ".join(map(shorten, table.titles))
            raise _stop(f"--column {option}: write TITLE=NAME. The file's titles are: {titles}.")
        if name and key(name) not in NAMES:
            names = ", ".join(dict.fromkeys(NAMES.values()))
            raise _stop(f"--column {option}: the name must be one of {names}.")
        choices.columns[column] = NAMES[key(name)] if name else ""
    for option in options["all"] or ():
        title, _equals, value = option.partition("=")
        if (name := NAMES.get(key(title), "")) not in FIXABLE or not value:
            raise _stop(f"--all {option}: write NAME=VALUE for one of {', '.join(FIXABLE)}.")
        try:
            cell_readers()[name](value)
        except CellError as error:
            raise _stop(f"--all {option}: {error}") from error
        choices.fixed[name] = value
    return choices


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
