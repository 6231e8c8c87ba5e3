"""What differs between an outward trip and its return."""

from datetime import date, datetime
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from bookings.models import Airport, Direction
from bookings.orders import Order
from bookings.pages.forms.fields import ClockField, DayField
from tinkerplan.wording.sentence_values import seeded

TIMES = ("flight_time", "airport_time")


class AirportField(forms.ModelChoiceField):
    def label_from_instance(self, obj: Any) -> str:
        # The code is first, so that typing it picks the airport.
        return f"{obj.code} {seeded(obj.name)}"


class TripForm(forms.Form):
    direction = forms.ChoiceField(
        label=_("Direction"),
        choices=[(Direction.TO, _("To the airport")), (Direction.BACK, _("Back from it"))],
        initial=Direction.TO,
        widget=forms.RadioSelect,
    )
    airport = AirportField(
        Airport.objects.all(), label=_("Airport"), to_field_name="code", empty_label=""
    )
    flight = forms.CharField(label=_("Flight"), required=False)
    day = DayField(label=_("Date"), widget=forms.TextInput({"placeholder": _("day-month")}))
    flight_time = ClockField(label=_("Flight time"), required=False)
    intercontinental = forms.BooleanField(label=_("Intercontinental"), required=False)
    airport_time = ClockField(label=_("Airport time"), required=False)
    airport_day = DayField(label=_("Its date, if another"), required=False, widget=forms.TextInput)
    reference = forms.CharField(label=_("Reference"), required=False)

    def __init__(self, *args: Any, old: Order | None = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.old = old
        # By name, those that could be read.
        self.moments: dict[str, datetime] = {}
        if old:
            del self.fields["reference"]

    def clean(self) -> None:
        values = self.cleaned_data
        if day := values.get("day"):
            self._read("flight_time", day)
            if "airport_day" in values:
                self._read("airport_time", values["airport_day"] or day)
        if values.get("airport_day") and values.get("airport_time", True) is None:
            self.add_error("airport_time", _("Give the airport time, or empty its date."))
        elif all(values.get(name, True) is None for name in TIMES):
            self.add_error("flight_time", _("Give the flight's time, or an airport time."))

    def _read(self, name: str, day: date) -> None:
        if not (clock := self.cleaned_data.get(name)):
            return
        try:
            moment = clock.on(day)
        except forms.ValidationError as error:
            self.add_error(name, error)
            return
        # The form shows no seconds, and must not take them off a time that was left alone.
        stored = getattr(self.old, name, None)
        same = stored and stored.timestamp() // 60 == moment.timestamp() // 60
        self.moments[name] = stored if stored and same else moment

    def values(self) -> dict[str, Any]:
        """For an order, once the form is valid."""
        plain = ("direction", "airport", "flight", "intercontinental")
        return {
            **{name: self.cleaned_data[name] for name in plain if name in self.fields},
            **{name: self.moments.get(name) for name in TIMES},
        }


class ReturnForm(TripForm):
    prefix = "return"
    airport = AirportField(
        Airport.objects.all(),
        label=_("Airport"),
        to_field_name="code",
        required=False,
        empty_label=_("The same"),
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        del self.fields["direction"]
        self.fields["reference"].label = _("Reference of the return")
