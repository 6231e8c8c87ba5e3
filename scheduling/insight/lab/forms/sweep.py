"""The values that a sweep goes through."""

import re
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from scheduling.insight.lab.knobs import GROUPS, KNOBS, Knob
from tinkerplan.broker.typed_numbers import with_point
from tinkerplan.wording.formats import local_figure
from tinkerplan.wording.languages import is_dutch

MOST_VALUES = 30
NUMBER = r"([0-9]{1,7}(?:[.,][0-9]{1,6})?)"
RANGE = re.compile(rf"{NUMBER} *(?:to|tot|-|–) *{NUMBER}(?: +(?:by|per) +{NUMBER})?", re.IGNORECASE)
METHOD = KNOBS["method"]
# Translators: write "0; 30; 60" and "0 tot 30 per 5", which is what the form reads.
HOW = gettext_lazy("A list, such as 0, 30, 60, or a range, such as 0 to 30 by 5.")


def _keys() -> list[tuple[Any, list[tuple[str, str]]]]:
    return [
        (title, [(knob.key, knob.title) for knob in knobs if knob is not METHOD])
        for title, knobs in GROUPS
    ]


def typed_values(knob: Knob, values: Any) -> str:
    return ("; " if is_dutch() else ", ").join(map(knob.typed, values))


def read_values(knob: Knob, text: str) -> list[Any]:
    """In order, each once."""
    # In Dutch, a comma between digits is a decimal one.
    between = r";|,(?!\d)|(?<!\d)," if is_dutch() else "[,;]"
    items = [item.strip() for item in re.split(between, text) if item.strip()]
    values = {knob.read(each) for item in items for each in _spelt_out(item)}
    if len(values) < 2:
        raise forms.ValidationError(_("Give at least two values, with commas between them."))
    _at_most(len(values))
    if knob.choices:
        return [value for value in knob.choices if value in values]
    return sorted(values, key=lambda value: (value is None, value))


def _spelt_out(item: str) -> list[str]:
    if not (match := RANGE.fullmatch(item)):
        return [item]
    low, high, step = (Decimal(with_point(number)) for number in match.groups("1"))
    if high < low or not step:
        raise forms.ValidationError(_("A range goes upwards, by a step above 0."))
    count = int((high - low) / step) + 1
    _at_most(count)
    return [local_figure(f"{low + index * step:f}") for index in range(count)]


def _at_most(count: int) -> None:
    if count > MOST_VALUES:
        raise forms.ValidationError(
            _("These are %(count)d values, and the most is %(most)d.")
            % {"count": count, "most": MOST_VALUES}
        )


class SweepForm(forms.Form):
    first_key = forms.ChoiceField(label=gettext_lazy("Vary"), choices=_keys)
    first_values = forms.CharField(label=gettext_lazy("Values"), max_length=400, help_text=HOW)
    second_key = forms.ChoiceField(
        label=gettext_lazy("And vary"),
        choices=lambda: [("", _("Nothing else")), *_keys()],
        required=False,
    )
    second_values = forms.CharField(
        label=gettext_lazy("Second values"), max_length=400, required=False
    )
    methods = forms.MultipleChoiceField(
        label=gettext_lazy("With each of these methods"),
        choices=list(METHOD.choices.items()),
        widget=forms.CheckboxSelectMultiple,
        required=False,
        help_text=gettext_lazy("With none ticked, the live method is used."),
    )

    @staticmethod
    def initial_for(axes: list[tuple[str, list[Any]]]) -> dict[str, Any]:
        varied = dict(axes or [("max_driver_wait_minutes", [0, 30, 60])])
        initial: dict[str, Any] = {"methods": varied.pop("method", [])}
        for place, (key, values) in zip(("first", "second"), varied.items(), strict=False):
            initial |= {f"{place}_key": key, f"{place}_values": typed_values(KNOBS[key], values)}
        return initial

    def clean(self) -> None:
        data = self.cleaned_data
        self.axes: dict[str, list[Any]] = {}
        for place in ("first", "second"):
            key, text = data.get(f"{place}_key"), data.get(f"{place}_values")
            if key in self.axes:
                self.add_error("second_key", _("This is varied already."))
            elif key and text is not None:
                try:
                    self.axes[key] = read_values(KNOBS[key], text)
                except forms.ValidationError as error:
                    self.add_error(f"{place}_values", error)
            elif text and key == "":
                self.add_error("second_key", _("Choose what the second values are for."))
        if methods := data.get("methods"):
            self.axes["method"] = [method for method in METHOD.choices if method in methods]
