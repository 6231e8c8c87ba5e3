"""XLSX: which sheet holds the bookings, and its rows."""

import io
import re
import warnings
import zipfile
import zlib
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any
from xml.etree.ElementTree import Element
from xml.parsers.expat import ExpatError

from django.utils.translation import gettext as _
from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils import range_boundaries
from openpyxl.xml.constants import ARC_STYLE, SHARED_STRINGS
from openpyxl.xml.functions import fromstring

from bookings.importing import limits
from bookings.importing.columns import count_known
from bookings.importing.errors import FileError, list_rows, shorten
from bookings.importing.sheet_cells import Cells
from bookings.importing.sheet_xml import Sheet, Strings
from bookings.importing.tables import (
    Known,
    Line,
    Table,
    find_header,
    likeness,
    no_header,
    table_under,
)

# What zipfile, expat and openpyxl raise for a part that is not as it should be.
DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, ExpatError, SyntaxError, OSError, EOFError),
    *(LookupError, ValueError, TypeError, AttributeError, ArithmeticError, RuntimeError),
)
# Parts other than sheets and their texts are held in memory whole.
MAX_PART_MB = 10
MAX_TEXT_MB = 100
PACKINGS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
FILLED = re.compile(rb"</[vt]>(?<!></[vt]>)")
NOT_CALCULATED = re.compile(rb'fullCalcOnLoad="(1|true)"')
FORMATS, STYLES = "{*}numFmts/{*}numFmt", "{*}cellXfs/{*}xf"


@contextmanager
def _reading() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except FileError:
        raise
    except DAMAGE as error:
        raise FileError(
            _("The workbook is damaged or of an unusual kind. Open it and Save As XLSX or CSV.")
        ) from error


def unpacked_size(data: bytes) -> int:
    """From the archive's directory alone. zipfile never unpacks more than that promises."""
    with _reading(), zipfile.ZipFile(io.BytesIO(data)) as archive:
        sizes = {part.filename: part.file_size for part in archive.infolist()}
        total = sum(part.file_size for part in archive.infolist())
        # The format allows no others, and zipfile would unpack those without a limit.
        if any(part.compress_type not in PACKINGS for part in archive.infolist()):
            raise zipfile.BadZipFile("A part is packed in an unusual way.")
    if "[Content_Types].xml" not in sizes or not any(
        name.startswith("xl/") and name.endswith(".xml") and "workbook" in name for name in sizes
    ):
        raise FileError(
            _(
                "This is an ODS, Numbers or XLSB file, or an archive. Open it in your "
                "spreadsheet, and Save As (or Export To) XLSX or CSV."
            )
        )
    whole = re.compile(r"\[Content_Types\]|\.rels$|^xl/(?!sharedStrings|calcChain)[^/]+$", re.I)
    if total > limits.MAX_UNPACKED_MB * limits.MB or any(
        size > MAX_PART_MB * limits.MB for name, size in sizes.items() if whole.search(name)
    ):
        raise FileError(
            _(
                "Unpacked, the workbook is larger than %(mb)d MB, or its formatting than %(part)d "
                "MB. Split it, or save it as CSV."
            )
            % {"mb": limits.MAX_UNPACKED_MB, "part": MAX_PART_MB}
        )
    return total


class Workbook:
    def __init__(self, data: bytes, count: Known = count_known) -> None:
        unpacked_size(data)
        self._count = count
        with _reading():
            self._book: Any = ExcelReader(io.BytesIO(data), read_only=True, keep_links=False)
            self._book.read_manifest()
            self._book.read_workbook()
            sheets = [s for s in self._book.parser.find_sheets() if s[1].Type.endswith("worksheet")]
            if any(len(sheet.name) > limits.MAX_SHEET_NAME for sheet, _link in sheets):
                raise ValueError("A sheet's name is too long.")
        self._archive: zipfile.ZipFile = self._book.archive
        self._paths = {sheet.name: link.target for sheet, link in sheets}
        self._visible = [sheet.name for sheet, _link in sheets if sheet.state in (None, "visible")]

    def check_rows(self) -> None:
        """A quick count, for a workbook that leaves no choice of sheet. `table` is exact."""
        if len(self._paths) != 1:
            return
        rows = 0
        with _reading(), self._archive.open(*self._paths.values()) as file:
            while chunk := file.read(limits.MB):
                rows += sum(1 for row in chunk.split(b"</row>")[:-1] if FILLED.search(row))
                if rows > limits.MAX_ROWS + limits.MAX_TITLE_ROWS + 1:
                    raise limits.too_many_rows()

    def table(self, name: str = "") -> Table:
        """Of the named sheet, else of the visible one that looks most like bookings."""
        self.check_rows()
        with _reading():
            styles = self._styles()
            cells = self._cells(_formats(styles))
            name, rivals = (self._named(name), []) if name else self._likeliest(cells)
            sheet = Sheet(cells.read, _struck(styles))
            lines = self._lines(sheet, name, limits.MAX_ROWS + 10 * limits.MAX_TITLE_ROWS)
            if len(lines) == limits.MAX_ROWS + 10 * limits.MAX_TITLE_ROWS:
                raise limits.too_many_rows()
            filled = _fill_merged(lines, sheet.merged)
        # Cells can share one text, so a small file can stand for a huge table.
        if sum(len(cell) for line in lines for cell in line.cells) > MAX_TEXT_MB * limits.MB:
            raise FileError(_("The sheet holds more than %d MB of text. Split it.") % MAX_TEXT_MB)
        if not (header := find_header(lines[: limits.MAX_TITLE_ROWS + 1], self._count)):
            raise no_header()
        table = table_under(header, lines)
        table.sheet, table.sheets, table.rivals = name, list(self._paths), rivals
        table.epoch = self._book.wb.epoch
        if len(self._paths) > 1:
            table.notes.append(_("Only the sheet “%s” was read.") % shorten(name))
        for note, rows in (
            (_("Hidden rows were read too: %s."), sheet.hidden),
            (_("Struck-through text was read like any other: %s."), sorted(sheet.struck)),
            (_("A merged cell counts for each of its rows: %s."), sorted(filled)),
        ):
            if below := [row for row in rows if row > header.number]:
                table.notes.append(note % list_rows(below))
        return table

    def _styles(self) -> Element:
        present = ARC_STYLE in self._archive.namelist()
        return fromstring(self._archive.read(ARC_STYLE) if present else b"<styleSheet/>")

    def _cells(self, formats: list[str]) -> Cells:
        strings = []
        if part := self._book.package.find(SHARED_STRINGS):
            with self._archive.open(part.PartName[1:]) as file:
                strings = Strings().read(file)
        settings = self._archive.read(self._book.parser.workbook_part_name)
        return Cells(strings, formats, self._book.wb.epoch, not NOT_CALCULATED.search(settings))

    def _lines(self, sheet: Sheet, name: str, most: int) -> list[Line]:
        with self._archive.open(self._paths[name]) as file:
            return list(islice(sheet.lines(file), most))

    def _named(self, wanted: str) -> str:
        for name in self._paths:
            if name.strip().casefold() == wanted.strip().casefold():
                return name
        raise FileError(
            _("There is no sheet “%(wanted)s”. The sheets are: %(sheets)s.")
            % {"wanted": shorten(wanted), "sheets": ", ".join(map(shorten, self._paths))}
        )

    def _likeliest(self, cells: Cells) -> tuple[str, list[str]]:
        scores = {}
        for name in self._visible:
            start = self._lines(Sheet(cells.read), name, limits.MAX_TITLE_ROWS + 2)
            if header := find_header(start, self._count):
                scores[name] = (header is not start[-1], *likeness(header, self._count))
        if not scores:
            raise no_header()
        best = max(scores, key=lambda name: scores[name])
        _has_rows, most_known, widest = scores.pop(best)
        return best, [
            name
            for name, (has_rows, known, width) in scores.items()
            if has_rows and (2 * known >= most_known if most_known else 2 * width >= widest)
        ]


def _formats(styles: Element) -> list[str]:
    """Each style's number format."""
    own = {int(f.attrib["numFmtId"]): f.get("formatCode") for f in styles.iterfind(FORMATS)}
    numbers = [int(style.get("numFmtId", 0)) for style in styles.iterfind(STYLES)]
    return [own.get(number) or BUILTIN_FORMATS.get(number, "") for number in numbers]


def _struck(styles: Element) -> set[str]:
    """The numbers of the styles whose font is struck through."""
    fonts = {
        str(number)
        for number, font in enumerate(styles.iterfind("{*}fonts/{*}font"))
        if any(s.get("val", "1") in ("1", "true") for s in font.iterfind("{*}strike"))
    }
    numbered = enumerate(styles.iterfind(STYLES))
    return {str(number) for number, style in numbered if style.get("fontId") in fonts}


def _fill_merged(lines: list[Line], ranges: list[str]) -> set[int]:
    """Copy a merged cell down the rows that it spans, and return their numbers."""
    numbers, filled, room = [line.number for line in lines], set(), 30 * limits.MAX_ROWS
    for left, top, _right, bottom in map(range_boundaries, ranges):
        if not (left and top and bottom):
            continue
        spanned = lines[bisect_left(numbers, top) : bisect_right(numbers, bottom)]
        if (room := room - len(spanned)) < 0:
            raise ValueError("Merged cells overlap.")
        if spanned and spanned[0].number == top and (value := spanned[0].cell(left - 1)):
            for line in spanned[1:]:
                line.cells.extend([""] * (left - len(line.cells)))
                line.cells[left - 1] = value
                filled.add(line.number)
    return filled
