"""From a file's bytes to rows of text cells."""

import codecs
import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from django.utils.translation import gettext as _

from bookings.importing.columns import count_known
from bookings.importing.errors import FileError

MAX_MB = 20
MAX_BYTES = MAX_MB * 1024 * 1024
MAX_ROWS = 100_000
MAX_TITLE_ROWS = 30

MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]
# What Excel writes for CSV, CSV (Macintosh) and CSV (MS-DOS) in western Europe.
CODE_PAGES = {"cp1252": "Windows-1252", "mac_roman": "Mac Roman", "cp850": "DOS 850"}
# The page that gives the most usual letters wins. charset-normalizer misreads short files.
USUAL_LETTERS = dict.fromkeys("éèëïöü’", 2) | dict.fromkeys("êäçáàâóôíîúûñßÉÖÜÇ", 1)
# Windows has these signs where the rarer pages have letters.
WINDOWS_SIGNS = dict.fromkeys("\xa0€–—“”…•°", 2)
UTF8_LETTER = re.compile(rb"[\xc3\xc5][\x80-\xbf]")
# Western text never has this many accented letters on end.
OTHER_SCRIPT = re.compile(rb"[\xa1-\xff]{5}")
INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u202a\u202c\u202d\u2060\xad"))
# How exports keep a spreadsheet from dropping leading zeros: ="0612" or '0612.
PROTECTED = re.compile(r'="([^"]*)"|\'([+0-9][0-9 -]*)')


class Line(NamedTuple):
    number: int
    cells: list[str]


class Table(NamedTuple):
    header: Line
    lines: list[Line]
    notes: list[str]


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise FileError(_("The file is larger than %(mb)d MB. Split it.") % {"mb": MAX_MB})


def read_table(data: bytes) -> Table:
    check_size(len(data))
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise FileError(
            _(
                "This is a workbook (XLSX, XLS or ODS) or an archive, and only CSV can be "
                "imported. In your spreadsheet choose Save As, then CSV UTF-8."
            )
        )
    text, notes = _decode(data)
    text = unicodedata.normalize("NFC", text).translate(INVISIBLE).rstrip("\x1a")
    if "\0" in text:
        raise _damaged(text.count("\n", 0, text.index("\0")) + 1)
    if not text.strip():
        raise FileError(_("The file is empty."))
    separator, header = _find_header(text)
    below = (line for line in _lines(text, separator) if line.number > header.number)
    # Exports that were pasted together repeat their header.
    lines = list(islice((line for line in below if line.cells != header.cells), MAX_ROWS + 1))
    if len(lines) > MAX_ROWS:
        raise FileError(
            _("The file has more than %(rows)s rows. Split it.") % {"rows": f"{MAX_ROWS:,}"}
        )
    for line in lines:
        _check_quotes(line, separator, len(header.cells))
    return Table(header, lines, notes)


def _decode(data: bytes) -> tuple[str, list[str]]:
    encoding = next((name for mark, name in MARKS if data.startswith(mark)), None)
    start = data[:400]
    if not encoding and start.count(0) > len(start) / 3:
        encoding = "utf-16-be" if start[0] == 0 else "utf-16-le"
    try:
        return data.decode(encoding or "utf-8"), []
    except UnicodeDecodeError as error:
        if b"\0" in data and not encoding:
            raise FileError(_("This is not a text file. Save the bookings as CSV.")) from error
        if encoding or UTF8_LETTER.search(data):
            raise _damaged(data.count(b"\n", 0, error.start) + 1) from error
    if OTHER_SCRIPT.search(data):
        raise FileError(_("The file's encoding is not a western one. Save it as CSV UTF-8."))
    accents = Counter(data.translate(None, bytes(range(128))))

    def usual(page: str) -> int:
        weights = USUAL_LETTERS | (WINDOWS_SIGNS if page == "cp1252" else {})
        letters = ((bytes([byte]).decode(page, "replace"), n) for byte, n in accents.items())
        return sum(n * weights.get(letter, 0) for letter, n in letters)

    page = max(CODE_PAGES, key=usual)
    note = _("The file was read as %(page)s. If accents look wrong, save it as CSV UTF-8.")
    return data.decode(page, "replace"), [note % {"page": CODE_PAGES[page]}]


def _find_header(text: str) -> tuple[str, Line]:
    """The separator and the line under which most column names are known."""
    declared = re.match(r'"?sep=([^\w"\r\n])', text, re.I)
    candidates = []
    for separator in declared[1] if declared else ",;\t|":
        with suppress(FileError):
            for line in islice(_lines(text, separator, strict=False), MAX_TITLE_ROWS + 1):
                candidates.append((count_known(line.cells), separator, line))
    known, separator, line = max(candidates, key=lambda c: c[0], default=(0, "", Line(0, [])))
    if known < 2:
        raise FileError(
            _(
                "No row of column names was found. Start the file with one, such as: "
                "reference, direction, airport, flight_time, postcode, passengers, luggage, class."
            )
        )
    return separator, line


def _lines(text: str, separator: str, strict: bool = True) -> Iterator[Line]:
    """The rows that are not empty, numbered as a spreadsheet does."""
    file = io.StringIO(text, newline="")
    reader = csv.reader(file, delimiter=separator, skipinitialspace=True, strict=strict)
    number = 0
    try:
        for number, cells in enumerate(reader, 1):
            if "".join(cells).strip():
                yield Line(number, [_clean(cell) for cell in cells])
    except csv.Error as error:
        raise _bad_quotes(number + 1) from error


def _clean(cell: str) -> str:
    cell = cell.strip()
    protected = PROTECTED.fullmatch(cell)
    return (protected[1] or protected[2] or "").strip() if protected else cell


def _check_quotes(line: Line, separator: str, width: int) -> None:
    """Two stray quotes make the bookings between them vanish into one cell."""
    for cell in line.cells:
        if ("\n" in cell or "\r" in cell) and cell.count(separator) >= width - 1:
            raise _bad_quotes(line.number)


def _damaged(line: int) -> FileError:
    return FileError(
        _("Line %(line)d is damaged or in another encoding. Save the file as CSV UTF-8.")
        % {"line": line}
    )


def _bad_quotes(row: int) -> FileError:
    return FileError(
        _('Row %(row)d has a quotation mark (") out of place, or a huge cell. Remove it.')
        % {"row": row}
    )
