from collections.abc import Iterator
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from bookings.importing.errors import FileError
from bookings.importing.limits import MAX_BYTES
from scheduling.insight.calibration import wording
from scheduling.insight.calibration.calibrating import calibrate_live
from scheduling.insight.calibration.result import Result
from scheduling.insight.calibration.trips import UnfitError
from scheduling.insight.calibration.uploads import read_trips
from tinkerplan.broker.models import Broker


class Command(BaseCommand):
    help = "Fit the travel formula to a CSV, CSV.gz or XLSX file of trips. It changes nothing."
    # They would load every page and the API, for a second of the time.
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        try:
            with Path(file).open("rb") as opened:
                data = opened.read(MAX_BYTES + 1)
        except OSError as error:
            raise CommandError(f"Cannot read {file}: {error.strerror}.", returncode=2) from error
        try:
            result = calibrate_live(read_trips(data, (Broker.objects.first() or Broker()).zone))
        except (FileError, UnfitError) as error:
            raise CommandError(str(error), returncode=2) from error
        self.stdout.write("\n".join(_lines(result)))
        for note in result.notes:
            self.stderr.write(note, style_func=str)
        for warning in wording.warnings(result):
            self.stderr.write(f"Warning: {warning}", style_func=self.style.WARNING)


def _lines(result: Result) -> Iterator[str]:
    fitted = result.fitted
    yield (
        f"km = {fitted.road_factor:g} × straight km; "
        f"km/h = max({fitted.speed_min:g}, {fitted.speed_base:g} + {fitted.speed_log:g} × ln km)"
    )
    yield (
        f"Trips: {result.fit_count:,} in the fit (outliers: {result.outliers:,}), "
        f"{result.held_out_count:,} held out, {result.left_out_count:,} left out."
    )
    for one in result.left_out:
        yield f"  {one.reason}: {one.count:,} ({', '.join(one.examples)})"
    for table in (wording.values_table(result), wording.scores_table(result)):
        yield ""
        for name, *cells in (table.header, *table.rows):
            yield f"{name:<38}" + "".join(f"{cell or '':>15}" for cell in cells).rstrip()
