"""What a study asks: scenarios side by side, or a sweep. Changes are as `Changes.given()`."""

from itertools import product
from typing import Any

from django.utils.translation import gettext as _
from pydantic import BaseModel

from scheduling.insight.lab.knobs import KNOBS
from scheduling.insight.scenario.changes import Changes
from scheduling.insight.studies.models import Study

Given = dict[str, Any]


class Design(BaseModel):
    # Each with its name.
    listed: list[tuple[str, Given]] = []
    base: Given = {}
    # A knob's key and its values. With any, this is a sweep.
    axes: list[tuple[str, list[Any]]] = []

    def cells(self) -> list[Given]:
        keys = [key for key, _values in self.axes]
        crossed = product(*(values for _key, values in self.axes))
        return [dict(zip(keys, values, strict=True)) for values in crossed] if keys else []

    def scenarios(self) -> list[tuple[str, Changes]]:
        """The live policy comes first."""
        asked = [("", self.base | cell) for cell in self.cells()] or self.listed
        return [(name, Changes.model_validate(given)) for name, given in [("", {}), *asked]]

    def stored(self) -> dict[str, Any]:
        """A list of scenarios is in the study's rows already."""
        return self.model_dump(mode="json", include={"base", "axes"}) if self.axes else {}


def design_of(study: Study) -> Design:
    if study.design.get("axes"):
        return Design.model_validate(study.design)
    return Design(listed=[(row.name, row.given) for row in study.scenarios.all() if row.given])


def marked(words: str, live: Given) -> str:
    """Marks the name of the live preset, which need not be the one that is called Current."""
    if "preset" in live and words == KNOBS["preset"].shown(live["preset"]):
        return _("%(preset)s (live)") % {"preset": words}
    return words


def in_words(given: Given) -> list[str]:
    return [
        *(knob.named(given[key]) for key, knob in KNOBS.items() if key in given),
        *(_("Without %(name)s") % {"name": name} for name in given.get("dropped_carriers", ())),
        *(_("With %(name)s") % depot for depot in given.get("added_depots", ())),
    ]


def in_full(given: Given) -> list[tuple[str, str]]:
    depot_text = _("%(name)s at %(lat).4f, %(lon).4f, with the vehicles and rates of %(like)s")
    return [
        *((str(knob.label), knob.shown(given[key])) for key, knob in KNOBS.items() if key in given),
        *((_("Dropped carrier"), name) for name in given.get("dropped_carriers", ())),
        *((_("Added depot"), depot_text % depot) for depot in given.get("added_depots", ())),
    ]
