from datetime import date, time, timedelta
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils import timezone
from django.utils.dates import WEEKDAYS_ABBR
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext_lazy

from carriers.availability.models import WEEKDAYS, DateException, Week
from carriers.availability.saving import TERMS
from carriers.availability.timeline import on_the_clock
from carriers.models import Carrier, Fleet
from tinkerplan.broker.clock import broker_zone, today
from tinkerplan.wording.sentence_values import seeded

MOST_VEHICLES = 999
MOST_DAYS = 366
MOST_DAYS_AHEAD = 731
MOST_EXCEPTIONS = 200


def current_exceptions(carrier: Carrier) -> list[DateException]:
    """Those that are not over."""
    zone, now = broker_zone(), timezone.now()
    rows = carrier.exceptions.filter(last_day__gte=today() - timedelta(1))
    return [
        one
        for one in rows.select_related("fleet__vehicle_type")
        if on_the_clock(one.last_day, zone, one.starts, one.ends)[1] > now
    ]


def _too_many(most: int) -> str:
    return _("At most %(most)d is agreed. An administrator can raise that.") % {"most": most}


class WeekForm(forms.Form):
    """One fleet's row of the grid."""

    def __init__(self, fleet: Fleet, data: QueryDict | None) -> None:
        super().__init__(data, prefix=f"fleet-{fleet.pk}")
        self.fleet, week = fleet, getattr(fleet, "week", Week())
        most = MOST_VEHICLES if fleet.count is None else fleet.count
        empty = "∞" if fleet.count is None else fleet.count
        for name in WEEKDAYS:
            stored = getattr(week, name)
            self.fields[name] = forms.IntegerField(
                label=Week._meta.get_field(name).verbose_name,  # type: ignore[union-attr]
                required=False,
                min_value=0,
                max_value=most,
                initial=None if stored is None else min(stored, most),
                # So that a page left open does not undo what a colleague has changed since.
                show_hidden_initial=True,
                error_messages={} if fleet.count is None else {"max_value": _too_many(most)},
                widget=forms.NumberInput({"placeholder": empty, "inputmode": "numeric"}),
            )

    @property
    def days(self) -> list[tuple[str, forms.BoundField]]:
        """Each field, after its weekday's short name."""
        return [(str(WEEKDAYS_ABBR[n]), self[name]) for n, name in enumerate(WEEKDAYS)]

    @property
    def changes(self) -> dict[str, int | None]:
        return {name: self.cleaned_data[name] for name in self.changed_data}


def _date(label: Any, **options: Any) -> forms.DateField:
    widget = forms.DateInput({"type": "date"}, "%Y-%m-%d")
    return forms.DateField(label=label, input_formats=["%Y-%m-%d"], widget=widget, **options)


def _time(label: Any) -> forms.TimeField:
    widget = forms.TimeInput({"type": "time"}, "%H:%M")
    return forms.TimeField(label=label, required=False, input_formats=["%H:%M"], widget=widget)


class ExceptionForm(forms.Form):
    first_day = _date(gettext_lazy("Date"))
    last_day = _date(gettext_lazy("Up to and including"), required=False)
    starts = _time(pgettext_lazy("start of a period", "From"))
    ends = _time(gettext_lazy("Until"))
    fleet_id = forms.TypedChoiceField(
        label=gettext_lazy("Vehicle type"), required=False, coerce=int, empty_value=None
    )
    count = forms.IntegerField(
        label=gettext_lazy("Vehicles available"),
        min_value=0,
        max_value=MOST_VEHICLES,
        widget=forms.NumberInput({"inputmode": "numeric"}),
    )
    note = forms.CharField(
        label=gettext_lazy("Note"),
        required=False,
        max_length=DateException._meta.get_field("note").max_length,
        help_text=gettext_lazy("Optional. The planner can read it."),
    )

    def __init__(self, carrier: Carrier, data: QueryDict | None, old: DateException | None) -> None:
        # Midnight is shown as an empty field, which means the same.
        terms = {name: getattr(old, name) for name in TERMS} if old else {}
        super().__init__(data, initial={k: v for k, v in terms.items() if v != time.min})
        self.carrier, self.old = carrier, old
        self.fleets = {fleet.pk: fleet for fleet in carrier.fleets.select_related("vehicle_type")}
        field: Any = self.fields["fleet_id"]
        types = [(pk, seeded(fleet.vehicle_type.name)) for pk, fleet in self.fleets.items()]
        field.choices = [("", _("Every type")), *types]

    def clean_first_day(self) -> date:
        first: date = self.cleaned_data["first_day"]
        if (first - today()).days > MOST_DAYS_AHEAD:
            raise forms.ValidationError(_("That is more than two years ahead."))
        return first

    def clean_note(self) -> str:
        return " ".join(self.cleaned_data["note"].split())

    def clean(self) -> dict[str, Any]:
        terms = self.cleaned_data
        if not self.old and len(current_exceptions(self.carrier)) >= MOST_EXCEPTIONS:
            message = _("A firm can have %(most)d exceptions to come. Remove one first.")
            self.add_error(None, message % {"most": MOST_EXCEPTIONS})
        if {"count", "fleet_id"} <= terms.keys():
            self._check_count(terms["count"], terms["fleet_id"])
        if {"first_day", "last_day", "starts", "ends"} <= terms.keys():
            terms["last_day"] = terms["last_day"] or terms["first_day"]
            terms |= {name: terms[name] or time.min for name in ("starts", "ends")}
            self._check_when(terms["first_day"], terms["last_day"], terms["starts"], terms["ends"])
        return terms

    def _check_count(self, count: int, chosen: int | None) -> None:
        counts = [fleet.count for pk, fleet in self.fleets.items() if chosen in (None, pk)]
        most = max((MOST_VEHICLES if n is None else n for n in counts), default=MOST_VEHICLES)
        if count > most:
            self.add_error("count", _too_many(most))

    def _check_when(self, first: date, last: date, starts: time, ends: time) -> None:
        if last < first:
            self.add_error("last_day", _("That is before the first date."))
        elif (last - first).days >= MOST_DAYS:
            self.add_error("last_day", _("An exception lasts a year at most."))
        elif starts == ends != time.min:
            self.add_error("ends", _("That is the same as From. Leave both empty for all day."))
        elif (today() - last).days > 1 or (
            on_the_clock(last, broker_zone(), starts, ends)[1] <= timezone.now()
        ):
            self.add_error("first_day", _("That is already over."))
