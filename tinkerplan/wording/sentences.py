"""Showing a sentence that was written in English, by the engine or long ago, in Dutch.

It is recognised by the marked text that it was made from, and written again from that text's
translation with the same values. What is not recognised stays as it is. It is not for users' text.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any, NamedTuple

from django.utils.translation import trans_real

from tinkerplan.wording.languages import Language, is_dutch
from tinkerplan.wording.sentence_values import value_in_dutch

PLACEHOLDER = re.compile(r"%(?:\((\w+)\))?[.\d]*([sdfg])")
# The placeholders that hold a sentence of their own, or a part of one.
NESTED = {"why", "cause", "error", "outcome", "rule", "flight", "notice", "bookings"}
# Where sentences are put one after another, or after the time in a log.
JOINT = re.compile(r"(?<=[.:;?]) +|(?<=^\d\d:\d\d:\d\d) ")
LONGEST = 1500
MOST_JOINTS = 12


class Reading(NamedTuple):
    # How many characters were recognised. Of two readings, the fuller one is right.
    known: int
    dutch: str


@dataclass(frozen=True)
class Template:
    english: str
    dutch: str
    pieces: tuple[str, ...]
    # "Drive %(number)s" must not fit every text that starts with that word.
    terse: bool

    def values(self, text: str) -> dict[str, str] | None:
        if not (text.startswith(self.pieces[0]) and text.endswith(self.pieces[-1])):
            return None
        if not all(piece in text for piece in self.pieces):
            return None
        holes = PLACEHOLDER.findall(self.english.replace("%%", "\0"))
        groups = [self._group(name, kind) for name, kind in holes]
        pairs = zip(map(re.escape, self.pieces), [*groups, ""], strict=True)
        found = re.fullmatch("".join(piece + group for piece, group in pairs), text)
        return found and dict(zip((name for name, _kind in holes), found.groups(), strict=True))

    def _group(self, name: str, kind: str) -> str:
        if kind != "s":
            return r"(-?[\d.]+)"
        return r"(\S+)" if self.terse and name not in NESTED else "(.*?)"

    def filled(self, values: dict[str, str]) -> str:
        parts = self.dutch.split("%%")
        return "%".join(PLACEHOLDER.sub(lambda hole: values[hole[1] or ""], p) for p in parts)


class Recogniser:
    def __init__(self, catalogue: Any) -> None:
        self.whole: dict[str, str] = {}
        self.templates: list[Template] = []
        # A text without a context comes last, and so wins.
        for key, dutch in sorted(catalogue.items(), key=lambda item: "\x04" not in item[0]):
            english, form = key if isinstance(key, tuple) else (key, 0)
            if english and not form:
                self._learn(english.rpartition("\x04")[2], dutch)
        self.read = lru_cache(4096)(self._read)

    def _learn(self, english: str, dutch: str) -> None:
        safe = english.replace("%%", "\0")
        pieces = tuple(piece.replace("\0", "%") for piece in PLACEHOLDER.split(safe)[::3])
        names = [name for name, _kind in PLACEHOLDER.findall(safe)]
        words = len(re.findall(r"[A-Za-z]+", " ".join(pieces)))
        if not names:
            self.whole[english] = dutch
        # "%(a)s to %(b)s" would fit far too much.
        elif names.count("") < 2 and words > (not pieces[0] and not pieces[-1]):
            self.templates.append(Template(english, dutch, pieces, terse=words == 1))

    def _read(self, text: str) -> Reading:
        return max([Reading(0, text), *self._readings(text)], key=lambda reading: reading.known)

    def _readings(self, text: str) -> Iterator[Reading]:
        if text in self.whole:
            yield Reading(len(text), self.whole[text])
            return
        for template in reversed(self.templates):
            if (values := template.values(text)) is not None:
                read = {name: self._value(name, value) for name, value in values.items()}
                known = sum(map(len, template.pieces)) + sum(one.known for one in read.values())
                yield Reading(known, template.filled({n: one.dutch for n, one in read.items()}))
        joints = list(JOINT.finditer(text))
        for joint in joints if len(joints) <= MOST_JOINTS else joints[:3]:
            first, rest = self.read(text[: joint.start()]), self.read(text[joint.end() :])
            # The joint counts, so that a value does not swallow what stands before its sentence.
            known = first.known + rest.known
            yield Reading(known + bool(known), first.dutch + joint[0] + rest.dutch)
        if text.endswith((".", ":", ";")) and not text.endswith(".."):
            inner = self.read(text[:-1])
            yield Reading(inner.known, inner.dutch + text[-1])

    def _value(self, name: str, value: str) -> Reading:
        if name in NESTED and (inner := self.read(value)).known:
            return inner
        return Reading(0, value_in_dutch(name, value))


@cache
def _recogniser(translations: Any) -> Recogniser:
    return Recogniser(translations._catalog)


def translated(english: object) -> str:
    text = str(english)
    if not is_dutch():
        return text
    read = _recogniser(trans_real.translation(Language.DUTCH.value)).read
    return "\n".join(line if len(line) > LONGEST else read(line).dutch for line in text.split("\n"))
