"""Mutating a table: its cells and shape, and then its CSV or XLSX file."""

import csv
import io
import re
import zipfile
from collections.abc import Sequence
from random import Random

from xlsxwriter import Workbook

from benchmarks.fuzzing.texts import NUMBERS, damaged, mutated_text

Rows = list[list[str]]

ENCODINGS = ["utf-8"] * 6 + ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "cp850"]
FORMATS = ["", "", "", "0.00", "000000", "yyyy-mm-dd hh:mm", "hh:mm", "[h]:mm", "d-mmm", "@", "0%"]
ELEMENT = re.compile(r"<(\w+)\b[^>]*/>|<(\w+)\b[^>]*>.*?</\2>", re.S)
VALUE = re.compile(r'(?<==")[^"]*(?=")|(?<=>)[^<]+(?=</)')
ATTRIBUTES = [*"sbend", "str", "inlineStr", "A1", "B2", "XFD1", "A0", "A1:A9", "A:A", "hidden"]
ELEMENTS = [
    *('<mergeCell ref="A2:A9"/>', '<mergeCell ref="A1:XFD1048576"/>', "<f>1+1</f>", "<rPh>", "<v>"),
    *('<row r="2"><c><v>1</v></c></row>', '<c t="d"><v>PT99H</v></c>', "<!DOCTYPE a>", "<si/>"),
]


def mutated_rows(random: Random, rows: Rows, titles: Sequence[str] = ()) -> Rows:
    """`titles` are other names that the reader knows for a column."""
    rows = [list(row) for row in rows]
    for _ in range(random.choice([0, 1, 1, 2, 4, 8])):
        row = random.choice(rows[1:])
        at, kind = random.randrange(len(row)), random.randrange(16)
        if kind == 0:
            rows.insert(random.randrange(len(rows)), list(random.choice(rows)))
        elif kind == 1:
            row[at:] = random.choice([[""], row[at:] * 2])
        elif kind == 2 and at < len(rows[0]):
            rows[0][at] = random.choice([*titles, mutated_text(random, rows[0][at])])
        elif kind == 3:
            rows = [each[:at] + each[at + 1 :] or [""] for each in rows]
        elif kind < 6:
            whole = mutated_text(random, row[at])[:300]
            for each in rows[1:]:
                each[at : at + 1] = [whole]
        else:
            row[at] = mutated_text(random, row[at])
    return rows


def as_csv(random: Random, rows: Rows) -> bytes:
    text, separator = io.StringIO(), random.choice(",,;\t|")
    if random.random() < 0.1:
        text.write("\n".join(map(separator.join, rows)))
    else:
        ending = random.choice(["\n", "\r\n", "\r"])
        csv.writer(text, delimiter=separator, lineterminator=ending).writerows(rows)
    data = text.getvalue().encode(random.choice(ENCODINGS), "replace")
    return damaged(random, data) if random.random() < 0.1 else data


def as_xlsx(random: Random, rows: Rows) -> bytes:
    parts = _parts(random, rows)
    for _ in range(random.choice([0, 0, 1, 1, 3])):
        likely = [name for name in parts if re.search("sheet1|Strings|styles|workbook", name)]
        name = random.choice(likely * 3 + list(parts))
        parts[name] = _mutated_xml(random, parts[name])
    if random.random() < 0.03:
        del parts[random.choice(list(parts))]
    file = io.BytesIO()
    packing = random.choice([zipfile.ZIP_DEFLATED] * 8 + [zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
    with zipfile.ZipFile(file, "w") as archive:
        for name, text in parts.items():
            archive.writestr(zipfile.ZipInfo(name), text.encode(), packing)
    return damaged(random, file.getvalue()) if random.random() < 0.15 else file.getvalue()


def _parts(random: Random, rows: Rows) -> dict[str, str]:
    file = io.BytesIO()
    with Workbook(file, {"in_memory": True, "date_1904": random.random() < 0.1}) as book:
        sheet, styles = book.add_worksheet(), [book.add_format({"num_format": f}) for f in FORMATS]
        for number, row in enumerate(rows):
            for column, cell in enumerate(row):
                if re.fullmatch(r"-?[1-9][0-9]{0,20}(\.[0-9]+)?", cell):
                    style = random.choice(styles) if random.random() < 0.02 else None
                    sheet.write_number(number, column, float(cell), style)
                elif cell:
                    sheet.write_string(number, column, cell)
        if random.random() < 0.1:
            book.add_worksheet().write_row(0, 0, ["reference", "name"])
    with zipfile.ZipFile(file) as archive:
        # The properties hold the time of writing, which would make a seed's file differ.
        names = [name for name in archive.namelist() if not re.search("docProps|theme", name)]
        return {name: archive.read(name).decode() for name in names}


def _mutated_xml(random: Random, text: str) -> str:
    pattern = random.choice([VALUE, VALUE, ELEMENT])
    if not (found := pattern.search(text, random.randrange(len(text) + 1))):
        return text
    old = found[0]
    if pattern is VALUE:
        new = random.choice([mutated_text(random, old), *map(random.choice, (NUMBERS, ATTRIBUTES))])
    else:
        new = random.choice(["", old * 2, old + random.choice(ELEMENTS)])
    return text[: found.start()] + new + text[found.end() :]
