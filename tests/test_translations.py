"""After a change to a marked text, run scripts/translate.py."""

import gettext
import json
from io import BytesIO

import pytest

from scripts import translate
from scripts.translating import catalogues, checks
from scripts.translating.sources import Text


def messages(compiled):
    return gettext.GNUTranslations(BytesIO(compiled))._catalog | {"": ""}


def test_every_text_is_translated_and_the_compiled_file_is_current():
    texts = translate.current()
    faults = translate.faults(texts)
    assert not faults, f"{len(faults)} faults, such as {faults[:5]}"
    stored = (catalogues.FOLDER / catalogues.COMPILED).read_bytes()
    assert messages(stored) == messages(catalogues.compiled(texts.values()))


def test_texts_are_found_in_every_form_handed_out_and_taken_back(tmp_path):
    for name, code in {
        "templates/board/a.py": """# Translators: idle\ngettext_lazy("Lazy")\nf"{_('Inside')}"\n""",
        "scheduling/engine/b.py": """english("%(n)s seats", n=4)""",
        "templates/desk/c.html": """  <p>It's {% translate "To" context "place" %} {{ _("Inside") }}
        {% blocktranslate count n=1 %}{{ n }} car{% plural %}{{ n }} cars{% endblocktranslate %}""",
    }.items():
        (tmp_path / name).parent.mkdir(parents=True)
        (tmp_path / name).write_text(code)
    folder = tmp_path / "nl"
    texts = translate.current(tmp_path, folder)
    entries = {entry["english"]: entry for entry in json.loads(translate.missing(texts))}
    assert {text: entry["area"] for text, entry in entries.items()} == {
        "Lazy": "board",
        "Inside": "common",
        "%(n)s seats": "engine",
        "To": "desk",
        "%(n)s car": "desk",
    }
    assert entries["Lazy"]["comments"] == ["idle"]

    entries["To"]["dutch"] = "Naar"
    entries["%(n)s car"]["dutch"] = ["%(n)s auto", "%(n)s auto’s"]
    entries["%(n)s seats"]["dutch"] = "zitplaatsen"
    assert translate.take(
        texts, json.dumps([*entries.values(), {"english": "To", "dutch": "x"}])
    ) == [
        "'%(n)s seats' lacks %(n)s",
        "'To' is in no source with that context",
    ]
    catalogues.write(list(texts.values()), folder)
    assert len(translate.faults(translate.current(tmp_path, folder))) == 3
    dutch = gettext.GNUTranslations(BytesIO((folder / catalogues.COMPILED).read_bytes()))
    assert dutch.pgettext("place", "To") == "Naar"
    assert dutch.ngettext("%(n)s car", "", 2) == "%(n)s auto’s"


@pytest.mark.parametrize(
    ("english", "dutch", "fault"),
    [
        ("%(a)s of %(b)s", "%(a)s van %(c)s", "has an unknown %(c)s"),
        ("%(a)s%% off", "%(a)s% korting", "has a % that must be written %%"),
        ("Half", "50%%", "has a %% that must be written %"),
        ("Use {link}", "Gebruik {koppeling}", "lacks {link}"),
        ("<b>Now</b>", "<b>Nu<b>", "has other tags"),
        ("Press Go", 'Kies "Ga"', 'has a ", which a page reads as HTML'),
        (" or ", "of", "has other spaces at its start or end"),
    ],
)
def test_a_translation_that_would_break_a_page_is_refused(english, dutch, fault):
    assert fault in checks.faults(Text("", english, files=["a.html"], dutch=(dutch,)))
    assert checks.faults(Text("", english, files=["a.html"], dutch=(english,))) == []
