"""What would make a translation crash a page, or say less than its English."""

import re
from collections import Counter

from scripts.translating.sources import Text

PLACEHOLDER = re.compile(r"%(?:\(\w+\))?[+0#-]?\d*(?:\.\d+)?[sdfgr]|\{\w*\}")
TAG = re.compile(r"</?[a-zA-Z][^<>]*>")


def faults(text: Text) -> list[str]:
    if len(text.dutch) != len(text.forms) or not all(form.strip() for form in text.dutch):
        return ["needs a singular and a plural" if text.plural else "needs one translation"]
    pairs = zip(text.forms, text.dutch, strict=True)
    return [fault for english, dutch in pairs for fault in _faults(english, dutch, text)]


def _faults(english: str, dutch: str, text: Text) -> list[str]:
    found = []
    wanted, given = _placeholders(english), _placeholders(dutch)
    if lacking := wanted - given:
        found.append(f"lacks {', '.join(sorted(lacking))}")
    if unknown := given - wanted:
        found.append(f"has an unknown {', '.join(sorted(unknown))}")
    if (wanted or "%%" in english) and _lone_percent(dutch) and not _lone_percent(english):
        found.append("has a % that must be written %%")
    if "%%" in dutch and not wanted and "%%" not in english:
        found.append("has a %% that must be written %")
    if Counter(TAG.findall(english)) != Counter(TAG.findall(dutch)):
        found.append("has other tags")
    # Templates do not escape a translation, and some put it in an attribute.
    if any(file.endswith(".html") for file in text.files):
        found += [
            f"has a {sign}, which a page reads as HTML"
            for sign in '"<>'
            if sign in dutch and sign not in english
        ]
    if _edges(english) != _edges(dutch):
        found.append("has other spaces at its start or end")
    if "\n" in dutch and "\n" not in english:
        found.append("has a line break")
    return found


def _placeholders(text: str) -> set[str]:
    return set(PLACEHOLDER.findall(text.replace("%%", "")))


def _lone_percent(text: str) -> bool:
    return "%" in PLACEHOLDER.sub("", text.replace("%%", ""))


def _edges(text: str) -> tuple[bool, bool]:
    return text[0].isspace(), text[-1].isspace()
