"""Finding the marked texts."""

import ast
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from django.utils.translation.template import templatize

ROOT = Path(__file__).resolve().parents[2]
SOURCES = ("bookings", "carriers", "scheduling", "templates", "tinkerplan")
TEMPLATES = (".html", ".txt")
# What each marker takes first: a context, the text, its plural.
MARKERS = {
    **dict.fromkeys(["_", "gettext", "gettext_lazy", "gettext_noop", "english"], "t"),
    **dict.fromkeys(["ngettext", "ngettext_lazy"], "tp"),
    **dict.fromkeys(["pgettext", "pgettext_lazy"], "ct"),
    **dict.fromkeys(["npgettext", "npgettext_lazy"], "ctp"),
}
STRING = r"""u?(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
CALL = re.compile(rf"# Translators:.*|(?:n?p?gettext|_)\({STRING}(?:, {STRING})*(?:, count)?\)")

Key = tuple[str, str]


@dataclass
class Text:
    context: str
    english: str
    plural: str = ""
    comments: list[str] = field(default_factory=list)
    files: list[str] = field(default_factory=list)
    # One form, or two for a text with a plural. None yet if it is still to be translated.
    dutch: tuple[str, ...] = ()

    @property
    def key(self) -> Key:
        return self.context, self.english

    @property
    def forms(self) -> tuple[str, ...]:
        return (self.english, self.plural) if self.plural else (self.english,)


def extracted(root: Path = ROOT) -> dict[Key, Text]:
    texts: dict[Key, Text] = {}
    for path in sorted(path for source in SOURCES for path in (root / source).rglob("*.*")):
        if path.suffix not in (".py", *TEMPLATES) or "migrations" in path.parts:
            continue
        name = path.relative_to(root).as_posix()
        for found in _marked(path):
            text = texts.setdefault(found.key, found)
            text.plural = text.plural or found.plural
            text.comments = list(dict.fromkeys(text.comments + found.comments))
            text.files = list(dict.fromkeys([*text.files, name]))
    return texts


def _marked(path: Path) -> Iterator[Text]:
    code = path.read_text(encoding="utf-8")
    if path.suffix in TEMPLATES:
        code = _calls_in(code)
    elif not any(word in code for word in ("gettext", "english(")):
        return
    lines = code.splitlines()
    calls = [node for node in ast.walk(ast.parse(code, path)) if isinstance(node, ast.Call)]
    for call in sorted(calls, key=lambda call: (call.lineno, call.col_offset)):
        takes = MARKERS.get(getattr(call.func, "id", None) or getattr(call.func, "attr", ""), "")
        given = {
            part: node.value
            for part, node in zip(takes, call.args, strict=False)
            if isinstance(node, ast.Constant) and isinstance(node.value, str)
        }
        if given.get("t") and len(given) == len(takes):
            above = lines[max(call.lineno - 2, 0)].partition("# Translators:")[2].strip()
            yield Text(given.get("c", ""), given["t"], given.get("p", ""), [above] if above else [])


def _calls_in(template: str) -> str:
    """Django turns the tags into calls, and blots out the rest with letters that are not Python."""
    return "\n".join(found[0] for found in CALL.finditer(templatize(template)))
