"""Each takes what the product sent, asserts that users' text is only text there, and returns it."""

import csv
import io
import json
import re
from html.parser import HTMLParser
from zipfile import ZipFile

import openpyxl
from icalendar import Calendar

ADDRESSES = {"href", "src", "action", "formaction", "hx-get", "hx-post"}


class Page(HTMLParser):
    def handle_starttag(self, tag, attributes):
        assert "z-z" not in tag
        for name, value in attributes:
            assert not re.search("z-z|§", name), (tag, name)
            assert name not in ADDRESSES or "§" not in value or re.match(r"[/?#]", value), value


def page(data):
    markup = data.decode()
    Page().feed(markup)
    # Nor in a script or a text area, where the parser sees no tags; nor escaped twice.
    found = re.search("<z-z|&amp;lt;z-z", markup)
    assert not found, markup[max(found.start() - 80, 0) : found.end()]
    return markup


def csv_file(data):
    text = data.decode("utf-8-sig")
    header, *rows = csv.reader(io.StringIO(text, newline=""))
    assert {len(row) for row in rows} <= {len(header)}
    for row in (header, *rows):
        assert not [cell for cell in row if re.match(r"\s*([=+@]|-(?![0-9.]+$))", cell)]
    return text


def xlsx_file(data):
    with ZipFile(io.BytesIO(data)) as archive:
        assert b"<z-z" not in b"".join(map(archive.read, archive.namelist()))
    book = openpyxl.load_workbook(io.BytesIO(data))
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert not [cell.value for cell in cells if cell.data_type == "f" or cell.hyperlink]
    return " ".join(str(cell.value) for cell in cells)


def calendar(data):
    parts = Calendar.from_ical(data).walk()
    assert {part.name for part in parts} == {"VCALENDAR", "VEVENT"}
    assert not [part for part in parts if part.errors or {"Z-Z", "BCC"} & set(part)]
    return " ".join(str(value) for part in parts for value in part.values())


def json_text(data):
    return json.dumps(json.loads(data), ensure_ascii=False)


BY_TYPE = {"html": page, "csv": csv_file, "sheet": xlsx_file, "calendar": calendar}
BY_TYPE["json"] = json_text


def response(sent):
    """With its kind."""
    disposition = sent.get("Content-Disposition", 'inline; filename="a"')
    assert re.fullmatch(r'(attachment|inline); filename="[\w. -]+"', disposition)
    kind = re.split("[/.+]", sent.get("Content-Type", "").partition(";")[0])[-1]
    text = BY_TYPE[kind](sent.getvalue()) if kind in BY_TYPE else ""
    assert "z-z=7006" not in text
    return kind, text
