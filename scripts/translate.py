"""Bring the Dutch catalogues up to date with the sources, and compile them. It needs no gettext.

    scripts/translate.py                   lists what is not translated, or wrongly
    scripts/translate.py --missing FILE    writes the untranslated texts as JSON, and nothing else
    scripts/translate.py --take FILE       merges such a file, with "dutch" filled in

See docs/languages.md.
"""

import argparse
import fcntl
import json
import sys
from dataclasses import replace
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from scripts.translating import catalogues, checks
from scripts.translating.sources import ROOT, Key, Text, extracted


def current(root: Path = ROOT, folder: Path = catalogues.FOLDER) -> dict[Key, Text]:
    """The texts that the sources have now, with the Dutch that the catalogues have for them."""
    texts, stored = extracted(root), catalogues.stored(folder)
    for key, text in texts.items():
        if len(stored.get(key, ())) == len(text.forms):
            text.dutch = stored[key]
    return texts


def faults(texts: dict[Key, Text]) -> list[str]:
    return [
        f"{text.english!r} {fault}"
        for text in texts.values()
        for fault in (checks.faults(text) if text.dutch else ["is not translated"])
    ]


def missing(texts: dict[Key, Text]) -> str:
    entries = [
        {
            "area": catalogues.area(text),
            "english": text.english,
            **({"plural": text.plural} if text.plural else {}),
            **({"context": text.context} if text.context else {}),
            **({"comments": text.comments} if text.comments else {}),
            "files": text.files,
            "dutch": ["", ""] if text.plural else "",
        }
        for text in sorted(texts.values(), key=catalogues.area)
        if not text.dutch
    ]
    return "[\n" + ",\n".join(json.dumps(entry, ensure_ascii=False) for entry in entries) + "\n]\n"


def take(texts: dict[Key, Text], content: str) -> list[str]:
    """Takes each sound translation, also over an earlier one, and says why it left the others."""
    entries = json.loads(content)
    if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        raise ValueError("It must be a list of objects, as --missing writes.")
    refused = []
    for entry in entries:
        english, given = str(entry.get("english")), entry.get("dutch") or ""
        dutch = tuple(given) if isinstance(given, list) else (given,)
        if not any(dutch):
            continue
        if (text := texts.get((str(entry.get("context") or ""), english))) is None:
            refused.append(f"{english!r} is in no source with that context")
        elif not all(isinstance(form, str) for form in dutch):
            refused.append(f"{english!r} needs text as its Dutch")
        elif found := checks.faults(replace(text, dutch=dutch)):
            refused += [f"{english!r} {fault}" for fault in found]
        else:
            text.dutch = dutch
    return refused


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--missing", type=Path, metavar="FILE")
    choice.add_argument("--take", type=Path, metavar="FILE")
    asked = parser.parse_args()
    with Path(__file__).open("rb") as lock:
        # Two merges at once would each write the catalogues without the other's texts.
        fcntl.flock(lock, fcntl.LOCK_EX)
        texts = current()
        try:
            if asked.missing:
                asked.missing.write_text(missing(texts), encoding="utf-8")
                found = []
            else:
                found = take(texts, asked.take.read_text("utf-8")) if asked.take else faults(texts)
                catalogues.write(list(texts.values()))
        except (OSError, ValueError) as error:
            parser.error(f"{asked.missing or asked.take or catalogues.FOLDER}: {error}")
    done = sum(bool(text.dutch) for text in texts.values())
    print(*found, f"{done} of {len(texts)} texts are translated.", sep="\n")
    return bool(found)


if __name__ == "__main__":
    sys.exit(main())
