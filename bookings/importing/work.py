"""Reading or storing one upload, by whoever has claimed it."""

import logging
import time
from typing import Any

from django.conf import settings
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from bookings.importing import storing
from bookings.importing.errors import FileError, MappingError
from bookings.importing.files import read_table
from bookings.importing.headers import Choices, read_header
from bookings.importing.mappings import layout_of, remembered
from bookings.importing.models import BUSY, Stage, Upload
from bookings.importing.places import KeptPlaces
from bookings.importing.preview import preview_of, summary_of
from bookings.importing.reading import Progress, read_bookings
from bookings.importing.refused import refused_rows
from bookings.importing.tables import Table
from bookings.saving import StaleError
from tinkerplan.database.outages import OUTAGE

logger = logging.getLogger(__name__)

FORGOTTEN = {"data": b"", "layout": {}, "preview": {}, "places": []}


class TakenAwayError(Exception):
    """The upload was discarded, or given to another worker."""


class Work:
    def __init__(self, upload: Upload) -> None:
        self.upload, self._reported = upload, 0.0

    def carry_out(self) -> None:
        try:
            try:
                if self.upload.stage == Stage.READING:
                    self._read()
                else:
                    self._store()
            except FileError as error:
                self._finish(Stage.FAILED, message=str(error), refused=[], **FORGOTTEN)
            except (TakenAwayError, *OUTAGE):
                # After an outage the sweep finds the upload silent, and queues it again.
                raise
            except Exception:
                logger.exception("Upload %d failed.", self.upload.pk)
                message = _("Something went wrong, and nothing was stored. The log has the cause.")
                self._finish(Stage.FAILED, message=message, refused=[], **FORGOTTEN)
        except TakenAwayError:
            return

    def _read(self, message: str = "") -> None:
        self._report(5)
        try:
            table = self._table()
        except FileError as error:
            self._back_to_sheets(error)
            return
        said = self.upload.choices
        choices = Choices(**said) if said else remembered(table)
        layout, places = layout_of(table, choices), KeptPlaces()
        found = {"layout": layout, "preview": {}, "places": [], "refused": [], "digest": ""}
        try:
            if any(column["unknown"] for column in layout["columns"]):
                raise MappingError("\n".join(read_header(table, choices).faults))
            reading = read_bookings(table, choices, places, self._progress(20, 90))
        except MappingError as error:
            self._finish(Stage.MAPPING, message=str(error), **found)
            return
        except FileError as error:
            self._back_to_sheets(error)
            return
        self._finish(
            Stage.PREVIEW,
            message=message,
            layout=layout,
            # The mapping that is remembered may change before this one is confirmed.
            choices=vars(choices),
            summary=summary_of(reading),
            preview=preview_of(reading),
            places=places.kept if settings.GEOCODER_URL else [],
            refused=refused_rows(table.titles, reading) if reading.refused else [],
            digest=storing.digest(reading),
        )

    def _back_to_sheets(self, error: FileError) -> None:
        """A wrong choice of sheet or columns can be made again."""
        if not self.upload.layout:
            raise error
        self._finish(Stage.MAPPING, message=str(error), sheet=self.upload.layout["sheet"])

    def _store(self) -> None:
        self._report(5)
        places, choices = KeptPlaces(self.upload.places), Choices(**self.upload.choices or {})
        reading = read_bookings(self._table(), choices, places, self._progress(15, 50))
        if storing.digest(reading) == self.upload.digest:
            storing.quote(reading, self._progress(50, 70))
            self._report(70)
            try:
                with transaction.atomic():
                    # First, so that the bookings are stored by one worker and only once.
                    self._finish(Stage.DONE, message="", **FORGOTTEN)
                    storing.store(reading, self.upload.user)
                return
            except StaleError:
                pass
        self._read(
            _(
                "Nothing was stored, because bookings or settings changed after the preview. "
                "This is what the file would do now: check it and confirm again."
            )
        )

    def _table(self) -> Table:
        return read_table(bytes(self.upload.data), self.upload.sheet)

    def _progress(self, start: int, end: int) -> Progress:
        def report(share: float) -> None:
            if time.monotonic() > self._reported + 0.5:
                self._report(round(start + share * (end - start)))

        return report

    def _report(self, percent: int) -> None:
        self._write(progress=percent, heartbeat_at=timezone.now())
        self._reported = time.monotonic()

    def _finish(self, stage: Stage, **fields: Any) -> None:
        self._write(stage=stage, heartbeat_at=None, failures=0, **fields)

    def _write(self, **fields: Any) -> None:
        mine = Upload.objects.filter(pk=self.upload.pk, attempt=self.upload.attempt, stage__in=BUSY)
        if not mine.update(**fields):
            raise TakenAwayError
