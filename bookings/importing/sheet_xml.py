"""The cells of an XLSX sheet, in one pass.

openpyxl's streaming reader is not used for this: it trusts the sheet's dimension record, does not
see merged cells, and reads a formula that has no result as an empty cell.
"""

import re
from collections.abc import Callable, Collection, Iterator
from typing import IO
from xml.parsers import expat

from django.utils.translation import gettext as _
from openpyxl.utils import column_index_from_string

from bookings.importing.errors import FileError
from bookings.importing.limits import MAX_CELL, MAX_COLUMNS, too_many_columns
from bookings.importing.tables import Line, clean

CHUNK = 1 << 16
# A real sheet stays far below these. The parser holds all open elements, and a tag until it ends.
DEEPEST, LONGEST_TAG = 100, 1 << 21
ESCAPED = re.compile(r"_x([0-9A-Fa-f]{4})_")

# A cell's text from its type, style and stored value, and whether it is a formula.
CellReader = Callable[[str, str, str, bool], str]


class _Part:
    """Collects the text of `v` and `t` elements, without the phonetic hints."""

    def __init__(self) -> None:
        self.text, self.listening, self.phonetic = "", False, False
        self._depth = 0

    def feed(self, file: IO[bytes]) -> Iterator[None]:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = self._doctype
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._characters
        fed = 0
        while chunk := file.read(CHUNK):
            parser.Parse(chunk, False)
            if (fed := fed + len(chunk)) - parser.CurrentByteIndex > LONGEST_TAG:
                raise ValueError("A tag does not end.")
            yield
        parser.Parse(b"", True)
        yield

    def _doctype(self, *details: object) -> None:
        raise ValueError("A workbook has no document type, and entities could fill the memory.")

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > DEEPEST:
            raise ValueError("Elements are nested too deeply.")
        if ":" in name:
            name = name.partition(":")[2]
        if name == "v" or name == "t":
            self.listening = not self.phonetic
        elif name == "rPh":
            self.phonetic = True
        else:
            self.opened(name, attributes)

    def _end(self, name: str) -> None:
        self._depth -= 1
        if self.listening:
            self.listening = False
            return
        if ":" in name:
            name = name.partition(":")[2]
        if name == "rPh":
            self.phonetic = False
        else:
            self.closed(name)

    def _characters(self, text: str) -> None:
        if self.listening:
            self.text += text
            if len(self.text) > MAX_CELL:
                raise FileError(_("A cell holds more text than a spreadsheet allows. Shorten it."))

    def opened(self, name: str, attributes: dict[str, str]) -> None:
        pass

    def closed(self, name: str) -> None:
        pass


class Strings(_Part):
    """The texts that cells share."""

    def read(self, file: IO[bytes]) -> list[str]:
        self.found: list[str] = []
        for _chunk in self.feed(file):
            pass
        return self.found

    def closed(self, name: str) -> None:
        if name == "si":
            self.found.append(plain(self.text))
            self.text = ""


class Sheet(_Part):
    def __init__(self, read_cell: CellReader, struck_styles: Collection[str] = ()) -> None:
        super().__init__()
        # These are complete after the last line.
        self.merged: list[str] = []
        self.hidden: list[int] = []
        self.struck: set[int] = set()
        self._struck_styles = struck_styles
        self._read_cell, self._ready = read_cell, list[Line]()
        self._line, self._column, self._is_hidden = Line(0, []), 0, False
        self._cell: dict[str, str] = {}
        self._formula = self._in_data = False

    def lines(self, file: IO[bytes]) -> Iterator[Line]:
        """The rows that are not empty."""
        for _chunk in self.feed(file):
            yield from self._ready
            self._ready.clear()

    def opened(self, name: str, attributes: dict[str, str]) -> None:
        if name == "c":
            self._cell, self.text, self._formula = attributes, "", False
        elif name == "f":
            self._formula = True
        elif name == "row" and self._in_data:
            number = int(float(attributes.get("r", self._line.number + 1)))
            if not self._line.number < number < 2**31:
                # Rows are told apart by their numbers, so one would hide another.
                raise ValueError("Rows are out of order.")
            self._line, self._column = Line(number, []), 0
            self._is_hidden = attributes.get("hidden") in ("1", "true")
        elif name == "sheetData":
            self._in_data = True
        elif name == "mergeCell":
            self.merged.append(attributes["ref"])

    def closed(self, name: str) -> None:
        if name == "c" and self._in_data:
            self._add_cell()
        elif name == "row" and self._in_data and self._line.cells:
            self._ready.append(self._line)
            if self._is_hidden:
                self.hidden.append(self._line.number)
        elif name == "sheetData":
            self._in_data = False

    def _add_cell(self) -> None:
        cell, cells = self._cell, self._line.cells
        letters = cell.get("r", "").rstrip("0123456789")
        self._column = column_index_from_string(letters) if letters else self._column + 1
        if self._line.cell(self._column - 1):
            raise ValueError("A cell is there twice.")
        if text := self._read_cell(
            cell.get("t", "n"), cell.get("s", "0"), self.text, self._formula
        ):
            if self._column > MAX_COLUMNS:
                raise too_many_columns()
            cells.extend([""] * (self._column - len(cells)))
            cells[self._column - 1] = text
            if cell.get("s") in self._struck_styles:
                self.struck.add(self._line.number)


def plain(text: str) -> str:
    """Excel writes a carriage return as _x000D_."""
    if "_x" in text:
        text = ESCAPED.sub(_unescaped, text)
    return clean(text)


def _unescaped(match: re.Match[str]) -> str:
    number = int(match[1], 16)
    return match[0] if not number or 0xD800 <= number <= 0xDFFF else chr(number)
