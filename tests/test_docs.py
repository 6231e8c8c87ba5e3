"""No link in the manual is dead, and no page is lost."""

import re
from collections import Counter
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
README = ROOT / "README.md"
PAGES = {README, *(ROOT / "docs").rglob("*.md")}
SOURCE = [
    "benchmarks",
    "bookings",
    "carriers",
    "deploy",
    "scheduling",
    "scripts",
    "templates",
    "tests",
    "tinkerplan",
]


def prose(page):
    return re.sub(r"^ *```.*?^ *```", "", page.read_text(), flags=re.MULTILINE | re.DOTALL)


@cache
def anchors(page):
    """As GitHub makes them: a heading that comes again gets a number."""
    titles = re.findall(r"^#+ (.+)", prose(page), re.MULTILINE)
    names = Counter(re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles)
    return {f"{name}-{n}" if n else name for name, count in names.items() for n in range(count)}


def links(page):
    for path, anchor in re.findall(r"\]\((?!\w+:)([^)#]*)#?([^)]*)\)", prose(page)):
        yield (page.parent / path).resolve() if path else page, anchor


def mentions(file):
    for path, anchor in re.findall(rb"(?<!\w)(docs/[\w/-]+\.md)#?([\w-]*)", file.read_bytes()):
        yield ROOT / path.decode(), anchor.decode()


def test_every_link_leads_somewhere_and_every_page_is_reached():
    files = [file for folder in SOURCE for file in (ROOT / folder).rglob("*")]
    files = [file for file in files if file.suffix != ".pyc" and file.is_file()]
    named = [(file, *to) for file in [*files, ROOT / "pyproject.toml"] for to in mentions(file)]
    linked = [(page, *to) for page in PAGES for to in links(page)]
    assert named
    dead = [
        f"{source.relative_to(ROOT)}: {target.name}#{anchor}"
        for source, target, anchor in named + linked
        if not target.exists() or (anchor and anchor not in anchors(target))
    ]
    assert dead == []

    reached = {README}
    while more := {to for page, to, _ in linked if page in reached and to in PAGES} - reached:
        reached |= more
    assert reached == PAGES
