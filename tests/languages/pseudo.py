"""A made-up Dutch in which every marked text has no Latin letter, so what is left is unmarked."""

import re
import string
from dataclasses import replace
from functools import cache
from html.parser import HTMLParser

from scripts.translating import catalogues
from scripts.translating.checks import PLACEHOLDER, TAG
from scripts.translating.sources import extracted

CYRILLIC = "абцдефгхийклмнопщрстувшжыз"
DISGUISE = str.maketrans(string.ascii_letters, CYRILLIC + CYRILLIC.upper())
PLAIN = {disguised: plain for plain, disguised in DISGUISE.items()}
KEPT = re.compile(rf"({PLACEHOLDER.pattern}|{TAG.pattern}|&\w+;)")
SPOKEN = {"alt", "aria-label", "title", "placeholder", "data-label", "hx-confirm", "label"}
# What is typed as it stands, or is in a language of its own.
LITERAL = {"code", "kbd", "samp", "textarea", "style", "script"}


def disguised(text):
    parts = KEPT.split(text)
    return "".join(part if odd % 2 else part.translate(DISGUISE) for odd, part in enumerate(parts))


def has_disguise(text):
    return bool(re.search(f"[{CYRILLIC}]", text))


@cache
def texts():
    return list(extracted().values())


@cache
def compiled():
    return catalogues.compiled(replace(t, dutch=tuple(map(disguised, t.forms))) for t in texts())


@cache
def vocabulary():
    """The English that the product speaks."""
    return {word for text in texts() for word in words(KEPT.sub(" ", " ".join(text.forms)))}


def words(text):
    """Not the parts of an address, a key or a file's name."""
    return re.findall(r"(?<![\w/@.=-])[a-z]{2,}(?![\w/@=-]|\.\w)", text.lower())


class Page(HTMLParser):
    """`read` is what people read or hear, and `attributes` what the browser does."""

    def __init__(self, html):
        super().__init__()
        self.read, self.attributes, self.skipped = [], [], None
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        names = dict(attributes)
        if not self.skipped and (tag in LITERAL or ("lang" in names and tag != "html")):
            self.skipped = tag
        for name, value in attributes:
            if name in SPOKEN:
                self.read.append(value or "")
            else:
                self.attributes.append((tag, name, value or "", names.get("type")))

    def handle_endtag(self, tag):
        if tag == self.skipped:
            self.skipped = None

    def handle_data(self, data):
        if not self.skipped and data.strip():
            self.read.append(" ".join(data.split()))
