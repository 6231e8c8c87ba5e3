"""The refused rows as a file, to mend and import again."""

import csv
import io
from collections import defaultdict

from bookings.importing.columns import ADDED
from bookings.importing.reading import Reading
from bookings.importing.tables import clean

FORMULA = ("=", "+", "-", "@")
# Excel holds no longer cell.
LONGEST = 32_767


def refused_rows(titles: list[str], reading: Reading) -> list[list[str]]:
    """Under their column names, each with its row number and remedies in front."""
    remedies = defaultdict(list)
    for row, column, _value, remedy in reading.refusals:
        remedies[row].append(f"{column}: {remedy}" if column else remedy)
    # A file that has been through here before does not get the two columns twice.
    earlier = {position for position, title in enumerate(titles) if title in ADDED}

    def own(cells: list[str]) -> list[str]:
        return [cell for position, cell in enumerate(cells) if position not in earlier]

    return [
        [*ADDED, *own(titles)],
        *([str(row), " ".join(remedies[row]), *own(c)] for row, c in reading.refused.items()),
    ]


def as_csv(rows: list[list[str]]) -> bytes:
    """An apostrophe keeps a spreadsheet from running a formula or dropping a zero."""

    def guarded(cell: str) -> str:
        at_risk = cell.startswith((*FORMULA, "0", "'")) and clean(f"'{cell}") == cell
        return f"'{cell}" if at_risk else cell

    text = io.StringIO()
    # All in quotes: a spreadsheet that splits on another separator must not start a cell mid-text.
    csv.writer(text, quoting=csv.QUOTE_ALL).writerows(map(guarded, row) for row in rows)
    return text.getvalue().encode("utf-8-sig")


def as_xlsx(rows: list[list[str]]) -> bytes:
    """Every cell is text, and stays so when it is edited."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    book = Workbook(write_only=True)
    sheet = book.create_sheet("Refused rows")
    sheet.freeze_panes = "A2"
    for column, width in zip("ABCDEFGHIJKLMNOPQRSTUVWXYZ", [11, 60, *[18] * 24], strict=True):
        sheet.column_dimensions[column].width = width

    def cell(text: str) -> object:
        text = text if clean(text) == text else f"'{text}"
        text = text.replace("_x", "_x005F_x").replace("\ufffe", "").replace("\uffff", "")
        text = ILLEGAL_CHARACTERS_RE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
        made = WriteOnlyCell(sheet, text[:LONGEST] or None)
        made.data_type, made.number_format = "s", "@"
        return made

    for row in rows:
        sheet.append(list(map(cell, row)))
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()
