"""From a file's bytes to its table. The content says what kind it is, not the name."""

from django.utils.translation import gettext as _

from bookings.importing.columns import count_known
from bookings.importing.delimited import read_delimited
from bookings.importing.errors import FileError
from bookings.importing.limits import MAX_ROWS, check_size
from bookings.importing.tables import Known, Table

ZIP, OLE, PDF = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"%PDF-"
# A sheet's XML takes about this many bytes for each byte of the same rows as CSV.
XML_BYTES = 5


def read_table(data: bytes, sheet: str = "", count: Known = count_known) -> Table:
    _check_kind(data)
    if data.startswith(ZIP):
        # Late, because openpyxl is slow to load and every page and command loads this module.
        from bookings.importing.workbook import Workbook

        return Workbook(data, count).table(sheet)
    return read_delimited(data, count)


def weigh(data: bytes) -> int:
    """About its size as CSV. Refuses what is past a limit, without reading the bookings."""
    _check_kind(data)
    if data.startswith(ZIP):
        from bookings.importing.workbook import Workbook, unpacked_size

        Workbook(data).check_rows()
        return unpacked_size(data) // XML_BYTES
    if max(data.count(b"\n"), data.count(b"\r")) > MAX_ROWS:
        read_delimited(data)
    return len(data)


def _check_kind(data: bytes) -> None:
    check_size(len(data))
    if data.startswith(OLE) and "EncryptedPackage".encode("utf-16-le") in data:
        raise FileError(_("This workbook has a password. Save a copy without one."))
    if data.startswith(OLE):
        raise FileError(_("This is an old Excel file (XLS). Open it and Save As XLSX or CSV."))
    if data.startswith(PDF):
        raise FileError(_("This is a PDF file. Export its rows as XLSX or CSV."))
