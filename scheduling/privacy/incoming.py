"""Uploads and API requests, which may hold one customer among many."""

from codecs import BOM_UTF16_BE, BOM_UTF16_LE
from collections.abc import Iterator
from contextlib import suppress
from io import BytesIO
from zipfile import BadZipFile, ZipFile

from django.utils.translation import gettext as _

from bookings.importing.columns import ADDED
from bookings.importing.models import Stage, Upload
from bookings.importing.work import FORGOTTEN
from scheduling.api.models import Receipt
from scheduling.privacy.remarks import ERASED
from scheduling.privacy.traces import Traces

FINISHED = (Stage.DONE, Stage.FAILED)


def waiting_uploads(traces: Traces) -> list[int]:
    """The files that have the customer and are not imported yet."""
    waiting = Upload.objects.exclude(stage__in=FINISHED).values_list("pk", "data")
    return [pk for pk, data in waiting.iterator(1) if traces.identifies(_text_in(bytes(data)))]


def refused_rows(traces: Traces) -> Iterator[dict[str, str]]:
    """By column name."""
    for rows in Upload.objects.values_list("refused", flat=True):
        for row in rows[1:]:
            if traces.identifies("\t".join(row)):
                yield dict(zip(rows[0], row, strict=False))


def clean_uploads(traces: Traces) -> int:
    """Returns how many waiting files were discarded: a row cannot be cut out of a workbook."""
    message = _(
        "This file had a customer whose details were erased on request, so it was discarded. "
        "Nothing was stored. Upload it again without their rows."
    )
    waiting = Upload.objects.filter(pk__in=waiting_uploads(traces)).exclude(stage__in=FINISHED)
    discarded = waiting.update(
        stage=Stage.FAILED, message=message, refused=[], sheet="", digest="", **FORGOTTEN
    )
    note = _("The customer's details were erased on request.")
    for pk, name, rows in Upload.objects.values_list("pk", "name", "refused"):
        kept = [
            [row[0], note, *[""] * (len(row) - len(ADDED))]
            if n and traces.identifies("\t".join(row))
            else row
            for n, row in enumerate(rows)
        ]
        if kept != rows:
            Upload.objects.filter(pk=pk).update(refused=kept)
        if traces.hints_at(name.replace("_", " ")):
            Upload.objects.filter(pk=pk).update(name=ERASED)
    # A digest could be matched by trying details, and is of no use once a file is stored.
    Upload.objects.filter(stage__in=FINISHED).exclude(digest="").update(digest="")
    return discarded


def clean_receipts(traces: Traces) -> None:
    """The row stays, so that a retry is refused instead of booking the details again."""
    since = min(booking.booked_at for booking in traces.bookings)
    receipts = Receipt.objects.filter(created_at__gte=since).only("key", "references")
    for receipt in receipts.iterator():
        if not traces.references.isdisjoint(receipt.references):
            row = Receipt.objects.filter(pk=receipt.pk)
            # A key that is made from the reference names nobody.
            key = receipt.key
            for reference in traces.references:
                key = key.replace(reference, "")
            if traces.hints_at(key.replace("_", " ")):
                row.delete()
            else:
                row.update(digest="")


def _text_in(data: bytes) -> str:
    """In any of the encodings that the import reads, and from every sheet."""
    with suppress(BadZipFile), ZipFile(BytesIO(data)) as workbook:
        data = b" ".join(workbook.read(name) for name in workbook.namelist() if "xml" in name)
    if data.startswith((BOM_UTF16_LE, BOM_UTF16_BE)):
        return data.decode("utf-16", errors="replace")
    # Without its zeros, UTF-16 that has no mark reads as Latin-1.
    data = data.replace(b"\0", b"")
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")
