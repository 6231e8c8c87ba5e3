"""From a text file's bytes to its text."""

import codecs
import re
from collections import Counter

from django.utils.translation import gettext as _

from bookings.importing.errors import FileError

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


def decode(data: bytes) -> tuple[str, list[str]]:
    """The text, and what was assumed."""
    text, notes = _decode(data)
    if "\0" in text:
        raise _damaged(text.count("\n", 0, text.index("\0")) + 1)
    return text.lstrip("\ufeff").rstrip("\x1a"), notes


def _decode(data: bytes) -> tuple[str, list[str]]:
    encoding = next((name for mark, name in MARKS if data.startswith(mark)), None)
    start = data[:400]
    if not encoding and start.count(0) > len(start) / 3:
        encoding = "utf-16-be" if start[0] == 0 else "utf-16-le"
    try:
        return data.decode(encoding or "utf-8"), []
    except UnicodeDecodeError as error:
        if b"\0" in data and not encoding:
            raise FileError(_("This is not a text file. Save it as CSV.")) from error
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


def _damaged(line: int) -> FileError:
    return FileError(
        _("Line %(line)d is damaged or in another encoding. Save the file as CSV UTF-8.")
        % {"line": line}
    )
