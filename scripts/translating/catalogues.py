"""The .po files, one for each area, and the one .mo file that Django reads."""

from collections.abc import Iterable
from datetime import UTC, datetime
from io import BytesIO
from pathlib import Path

from babel.messages import Catalog
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po

from scripts.translating.sources import ROOT, Key, Text

FOLDER = ROOT / "tinkerplan/locale/nl"
COMPILED = "LC_MESSAGES/django.mo"
# By the folders that its files are in. A text of several areas, or of none, is "common".
AREAS = {
    "api": ["api"],
    "importing": ["importing"],
    "bookings": ["bookings"],
    "engine": ["engine"],
    "plans": ["plans", "disruptions"],
    "board": ["board"],
    "desk": ["desk", "telling", "texts"],
    "customer": ["customer"],
    "portal": ["portal", "trips", "carriers", "firms"],
    "statements": ["statements"],
    "insight": ["insight"],
    "setup": ["setup"],
}
# Fixed, so that a file changes only when its texts do.
DATE = datetime(2026, 12, 24, tzinfo=UTC)


def area(text: Text) -> str:
    areas = {_area_of(file) for file in text.files}
    return areas.pop() if len(areas) == 1 else "common"


def _area_of(file: str) -> str:
    first, second, *_rest = file.split("/")
    return next(
        (name for name, folders in AREAS.items() if first in folders or second in folders), "common"
    )


def stored(folder: Path = FOLDER) -> dict[Key, tuple[str, ...]]:
    """The Dutch of each text, whichever file holds it."""
    found = {}
    for path in sorted(folder.rglob("*.po")):
        with path.open("rb") as file:
            for message in read_po(file, abort_invalid=True):
                english, dutch = _forms(message.id), _forms(message.string or "")
                if english[0] and all(dutch) and not message.fuzzy:
                    found[message.context or "", english[0]] = dutch
    return found


def _forms(text: str | Iterable[str]) -> tuple[str, ...]:
    return (text,) if isinstance(text, str) else tuple(text)


def write(texts: list[Text], folder: Path = FOLDER) -> None:
    files = {folder / COMPILED: compiled(texts)}
    for name in {area(text) for text in texts}:
        file = BytesIO()
        catalogue = _catalogue(text for text in texts if area(text) == name)
        write_po(file, catalogue, width=100, include_lineno=False)
        files[folder / f"{name}.po"] = file.getvalue()
    for path, content in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        # Never half a file, for a server that starts meanwhile.
        path.with_suffix(".new").write_bytes(content)
        path.with_suffix(".new").replace(path)
    for path in set(folder.rglob("*.po")) - set(files):
        path.unlink()


def compiled(texts: Iterable[Text]) -> bytes:
    done = [text for text in texts if text.dutch]
    catalogue = _catalogue(done)
    # Reading a .mo file drops the English plurals, which wording.sentences must recognise.
    for text in done:
        if text.plural:
            catalogue.add(text.plural, text.dutch[1], context="plural")
    file = BytesIO()
    write_mo(file, catalogue)
    return file.getvalue()


def _catalogue(texts: Iterable[Text]) -> Catalog:
    catalogue = Catalog(
        "nl",
        header_comment="# Dutch. Run scripts/translate.py after each change.",
        project="Tinkerplan",
        version="",
        msgid_bugs_address=" ",
        creation_date=DATE,
        revision_date=DATE,
        last_translator=" ",
        language_team=" ",
        fuzzy=False,
    )
    for text in texts:
        dutch = text.dutch or ("",) * len(text.forms)
        catalogue.add(
            text.forms if text.plural else text.english,
            dutch if text.plural else dutch[0],
            locations=[(file, None) for file in text.files],
            auto_comments=text.comments,
            context=text.context or None,
        )
    return catalogue
