"""One scenario's changes. A field that is left empty keeps the live value."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from bookings.pages.forms.fields import CoordinatesField
from scheduling.insight.lab.design import Given, marked
from scheduling.insight.lab.knobs import GROUPS, KNOBS, SCHEMA, Knob

MOST_DEPOTS = SCHEMA["added_depots"]["maxItems"]


@dataclass(frozen=True)
class Today:
    live: Given
    # The names of those that take drives.
    carriers: list[str]


def posted_prefixes(data: QueryDict, name: str) -> list[str]:
    """The page adds and removes forms, and lists those that are left under `name`."""
    return [each for each in dict.fromkeys(data.getlist(name)) if re.fullmatch(r"[\w-]+", each)]


class DepotForm(forms.Form):
    name = forms.CharField(label=gettext_lazy("Depot's name"), max_length=80)
    at = CoordinatesField(label=gettext_lazy("Latitude, longitude"))
    like = forms.ChoiceField(label=gettext_lazy("Vehicles and rates as at"))

    def __init__(self, data: QueryDict | None, prefix: str, today: Today, depot: Given) -> None:
        at = f"{depot['lat']:.6f}, {depot['lon']:.6f}" if depot else ""
        super().__init__(data, prefix=prefix, initial=depot | {"at": at})
        choices = [(name, name) for name in today.carriers]
        if (depot or self.is_bound) and self["like"].value() not in today.carriers:
            choices.insert(0, ("", ""))
        self.fields["like"].choices = choices  # type: ignore[attr-defined]
        self.fields["at"].error_messages["required"] = _("Click the map, or type where it is.")

    def clean_at(self) -> tuple[float, float]:
        lat, lon = self.cleaned_data["at"]
        if abs(lat) > 90 or abs(lon) > 180:
            raise forms.ValidationError(_("Latitude goes up to 90 and longitude up to 180."))
        return lat, lon

    def given(self) -> Given:
        data = self.cleaned_data
        lat, lon = data["at"]
        return {"name": data["name"], "lat": lat, "lon": lon, "like": data["like"]}


class KnobField(forms.CharField):
    """Cleans to a dict, since `None` is a value: no limit."""

    def __init__(self, knob: Knob, live: Given) -> None:
        self.knob = knob
        widget: forms.Widget = forms.TextInput({"list": f"usual-{knob.key}", "autocomplete": "off"})
        if knob.choices:
            names = [(str(name), marked(str(name), live)) for name in knob.choices.values()]
            widget = forms.Select(choices=[("", _("As live")), *names])
        self.now = _live_value(knob, live)
        help_text = _("Live: %(value)s.") % {"value": self.now} + f" {knob.hint}"
        if knob.may_be_unlimited:
            help_text += " " + _("You may type “no limit”.")
        super().__init__(label=knob.title, required=False, widget=widget, help_text=help_text)

    def clean(self, value: Any) -> Given:
        text = super().clean(value)
        return {self.knob.key: self.knob.read(text)} if text else {}


def _live_value(knob: Knob, live: Given) -> str:
    if knob.key == "preset":
        return knob.shown(live["preset"]) if "preset" in live else _("terms of your own")
    if knob.key == "economic_percent":
        return _("as booked")
    return knob.shown(live.get(knob.key, SCHEMA[knob.key]["default"]))


class ScenarioForm(forms.Form):
    name = forms.CharField(label=gettext_lazy("Name"), max_length=120, required=False)

    def __init__(
        self, data: QueryDict | None, prefix: str, today: Today, given: Given, name: str = ""
    ) -> None:
        typed = {key: KNOBS[key].typed(value) for key, value in given.items() if key in KNOBS}
        super().__init__(data, prefix=prefix, initial=given | typed | {"name": name})
        self.today = today
        self.fields["name"].widget.attrs["placeholder"] = _("Named after its changes")
        self.fields.update({key: KnobField(knob, today.live) for key, knob in KNOBS.items()})
        # A copy of an old study may name one that has since been renamed or has left.
        key = "dropped_carriers"
        asked = given.get(key, ()) if data is None else data.getlist(self.add_prefix(key))
        gone = {
            each: _("%(name)s (no longer active)") % {"name": each}
            for each in asked
            if each not in today.carriers
        }
        self.fields[key] = forms.MultipleChoiceField(
            label=_("Drop carriers"),
            choices=list(({each: each for each in today.carriers} | gone).items()),
            widget=forms.CheckboxSelectMultiple,
            required=False,
        )
        depots = {f"{prefix}-d{n}": each for n, each in enumerate(given.get("added_depots", ()))}
        if data is not None:
            depots = {each: {} for each in posted_prefixes(data, f"{prefix}-depot")}
        self.depots = [DepotForm(data, each, today, depot) for each, depot in depots.items()]

    def groups(self) -> Iterator[tuple[str, list[forms.BoundField]]]:
        for title, knobs in GROUPS:
            yield str(title), [self[knob.key] for knob in knobs]

    def changeable(self) -> list[forms.BoundField]:
        return [field for field in self if field.name != "name"]

    def clean(self) -> None:
        names = {name.casefold() for name in self.today.carriers}
        for depot in filter(DepotForm.is_valid, self.depots):
            name = depot.cleaned_data["name"].casefold()
            if name in names:
                depot.add_error("name", _("A carrier or another depot has this name."))
            names.add(name)
        if len(self.depots) > MOST_DEPOTS:
            self.add_error(None, _("Add at most %(most)d depots.") % {"most": MOST_DEPOTS})
        dropped = set(self.cleaned_data.get("dropped_carriers", ()))
        if gone := dropped.difference(self.today.carriers):
            text = _("There is no active carrier called “%(name)s”. Untick it.")
            self.add_error("dropped_carriers", text % {"name": min(gone)})
        elif dropped and dropped == set(self.today.carriers) and not self.depots:
            self.add_error("dropped_carriers", _("Keep one carrier, or add a depot."))

    def is_valid(self) -> bool:
        return super().is_valid() and all(depot.is_valid() for depot in self.depots)

    def given(self) -> Given:
        given = {key: value for name in KNOBS for key, value in self.cleaned_data[name].items()}
        lists = {
            "dropped_carriers": self.cleaned_data["dropped_carriers"],
            "added_depots": [depot.given() for depot in self.depots],
        }
        return given | {key: values for key, values in lists.items() if values}
