"""The single values that a scenario can change: their names, and how they are typed and shown."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from scheduling.insight.scenario.changes import Changes
from scheduling.plans.models.policy import Method
from tinkerplan.wording.formats import exact, local_figure

NO_LIMIT = _("no limit")
MINUTES = _("min")
SWITCH = {True: _("on"), False: _("off")}
SCHEMA = Changes.model_json_schema()["properties"]


@dataclass(frozen=True)
class Knob:
    key: str
    label: Any
    # What a sweep over it starts with, and what its field suggests.
    usual: tuple[Any, ...]
    unit: Any = ""
    choices: Mapping[Any, Any] = field(default_factory=dict)
    # What is typed is this many times what is stored.
    scale: int = 1
    # In a scenario's name, if not the label.
    short: Any = None
    hint: Any = ""

    @property
    def title(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else str(self.label)

    @property
    def may_be_unlimited(self) -> bool:
        return "anyOf" in SCHEMA[self.key]

    def typed(self, value: Any) -> str:
        if self.choices:
            return str(self.choices.get(value, value))
        return str(NO_LIMIT) if value is None else exact(float(value * self.scale))

    def shown(self, value: Any) -> str:
        if value is None or not self.unit:
            return self.typed(value)
        return self.typed(value) + ("" if self.unit in ("%", "×") else " ") + str(self.unit)

    def named(self, value: Any) -> str:
        return f"{self.label if self.short is None else self.short} {self.shown(value)}".strip()

    def read(self, text: str) -> Any:
        text = text.strip().lower()
        if not self.choices:
            return self._number(text)
        for value, name in self.choices.items():
            if text == str(name).lower():
                return value
        names = ", ".join(map(str, self.choices.values()))
        raise ValidationError(
            _("“%(text)s” is not one of: %(names)s.") % {"text": text, "names": names}
        )

    def _number(self, text: str) -> float | None:
        if self.may_be_unlimited and text == str(NO_LIMIT).lower():
            return None
        limits = SCHEMA[self.key].get("anyOf", [SCHEMA[self.key]])[0]
        low, high = (round(limits[end] * self.scale, 6) for end in ("minimum", "maximum"))
        whole = limits["type"] == "integer"
        # 1,000 may be meant as a thousand or as one. In Dutch that is 1.000.
        unclear = re.fullmatch(f"[1-9][0-9]*[{local_figure(',')}][0-9]{{3}}", text)
        if not unclear and re.fullmatch("[0-9]+" if whole else "[0-9]*[.,]?[0-9]+", text):
            number = float(text.replace(",", "."))
            if low <= number <= high:
                return int(number) if whole else round(number / self.scale, 10)
        wanted = (
            _("“%(text)s” is not a whole number from %(low)s to %(high)s.")
            if whole
            else _("“%(text)s” is not a number from %(low)s to %(high)s.")
        )
        raise ValidationError(wanted % {"text": text, "low": low, "high": high})


def _choice(key: str, label: Any, choices: Mapping[Any, Any], **more: Any) -> Knob:
    return Knob(key, label, tuple(choices), choices=choices, **more)


PROMISE = [
    _choice(
        "preset",
        _("Promise preset"),
        {"current": _("Current"), "mixed": _("Mixed"), "flexible": _("Flexible")},
        short="",
        hint=_("“Current” is only a name. Single terms that you change are laid over it."),
    ),
    Knob(
        "max_extra_minutes",
        _("Most extra time"),
        (15, 20, 30, 45),
        MINUTES,
        hint=_(
            "Raising the most extra time changes nothing where “Extra as a share of the trip” is "
            "the lower limit: set that to “no limit” to try the minutes alone."
        ),
    ),
    Knob("min_extra_minutes", _("Extra time always allowed"), (0, 5, 10, 15), MINUTES),
    Knob(
        "max_extra_fraction",
        _("Extra as a share of the trip"),
        (0.1, 0.2, 0.5, 1, None),
        "%",
        scale=100,
    ),
    Knob("max_wait_minutes", _("Customer's wait"), (0, 15, 30), MINUTES, hint=_("At the airport.")),
    _choice("spare_extra_as_wait", _("Unused extra as wait"), SWITCH),
]
PLANNING = [
    Knob(
        "max_driver_wait_minutes",
        _("Driver wait"),
        (0, 30, 60),
        MINUTES,
        hint=_("Between two rides."),
    ),
    Knob("handling_minutes_per_passenger", _("Handling per passenger"), (0, 0.5, 1), MINUTES),
    Knob("handling_minutes_per_luggage_unit", _("Handling per LU"), (0, 0.1, 0.25), MINUTES),
    _choice(
        "slot_minutes",
        _("Slot"),
        {slot: str(slot) for slot in SCHEMA["slot_minutes"]["enum"]},
        unit=MINUTES,
        hint=_("Airport times are rounded to it."),
    ),
    _choice("to_combinations", _("To combinations"), SWITCH),
    _choice("back_combinations", _("Back combinations"), SWITCH),
    _choice("matching", _("Matching"), SWITCH),
    Knob("max_bookings_per_ride", _("Bookings per ride"), (1, 2, 3, 4, None)),
    _choice("method", _("Method"), dict(reversed(Method.choices)), short=""),
]
# No setting makes these true.
ASSUMED = [
    Knob("economic_percent", _("Economic share"), (25, 50, 75, 100), "%"),
    Knob("demand", _("Demand"), (0.5, 1, 2, 5, 10), "×"),
    Knob(
        "seed",
        _("Seed"),
        (1, 2, 3),
        hint=_("Another number draws other bookings for the demand and the Economic share."),
    ),
]
GROUPS = [(_("Economic promise"), PROMISE), (_("Planning"), PLANNING), (_("Assumptions"), ASSUMED)]
KNOBS = {knob.key: knob for knob in PROMISE + PLANNING + ASSUMED}
