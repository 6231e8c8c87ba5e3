from datetime import datetime, time, timedelta
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from scheduling.trips.trip import Trip
from tinkerplan.broker.clock import readings

OLDEST_TAP = timedelta(hours=48)
# A typed time has no date. It is in the 24 hours that start this long before the planned one.
LOOK_BACK = timedelta(hours=6)


class TapForm(forms.Form):
    key = forms.UUIDField()
    step = forms.CharField(max_length=40)
    undo = forms.BooleanField(required=False)
    # Seconds since the tap: a phone's clock may be wrong, and still measure that.
    age = forms.FloatField(
        widget=forms.HiddenInput,
        required=False,
        min_value=0,
        max_value=OLDEST_TAP.total_seconds(),
        error_messages={
            "max_value": gettext_lazy("It is over two days old. Give the time to your dispatcher.")
        },
    )

    def tapped_at(self) -> datetime:
        return timezone.now() - timedelta(seconds=self.cleaned_data["age"] or 0)


class LinkForm(forms.Form):
    action = forms.ChoiceField(choices=[("make", "make"), ("revoke", "revoke")])
    # The one that the page showed, if any.
    link = forms.IntegerField(required=False, min_value=1, max_value=2**62)


class TimesForm(forms.Form):
    """Only what the dispatcher changes is stored, so a tap that came meanwhile is kept."""

    def __init__(self, trip: Trip, data: QueryDict | None = None) -> None:
        super().__init__(data, label_suffix="")
        self.trip = trip
        self.changes: dict[str, datetime | None] = {}
        for name, step in trip.steps.items():
            if step.at or not step.cancelled or (data and data.get(name)):
                self.fields[name] = forms.TimeField(
                    label=step.label,
                    required=False,
                    initial=step.at and f"{timezone.localtime(step.at):%H:%M}",
                    show_hidden_initial=True,
                    widget=forms.TimeInput({"type": "time"}),
                    error_messages={"invalid": _("Give a time such as 07:45.")},
                )

    def clean(self) -> dict[str, Any]:
        for name in set(self.changed_data) - set(self.errors):
            typed = self.cleaned_data[name]
            try:
                near = self.trip.steps[name].planned
                self.changes[name] = None if typed is None else _moment(typed, near)
            except forms.ValidationError as error:
                self.add_error(name, error)
        gone = (n for n in self.data if f"initial-{n}" in self.data and n not in self.trip.steps)
        if any(self.data[name] != self.data[f"initial-{name}"] for name in gone):
            message = _("A booking that you gave a time is no longer in this drive.")
            raise forms.ValidationError(message)
        return self.cleaned_data


def _moment(typed: time, planned: datetime) -> datetime:
    start = timezone.localtime(planned - LOOK_BACK)
    day = start.date() + timedelta(days=typed < start.time())
    meanings = readings(datetime.combine(day, typed, start.tzinfo))
    if not meanings:
        raise forms.ValidationError(_("The clocks went forward, and skipped that time."))
    now = timezone.now()
    return min(meanings, key=lambda at: (at > now, abs(at - planned)))
