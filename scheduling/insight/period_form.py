"""Choosing a period on a page."""

from typing import Any

from django import forms
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from scheduling.insight.period import Period, last_days
from tinkerplan.wording.formats import figure

YEARS = range(2000, 2200)


def _day(label: Any) -> forms.DateField:
    return forms.DateField(label=label, widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"))


class PeriodForm(forms.Form):
    most_days = 3 * 366

    first = _day(_("First day"))
    last = _day(_("Last day"))

    def clean(self) -> None:
        if not {"first", "last"} <= self.cleaned_data.keys():
            return
        if any(day.year not in YEARS for day in self.period):
            self.add_error("first", _("Give days between the years 2000 and 2199."))
        elif self.period.length < 1:
            self.add_error("last", _("The last day is before the first."))
        elif self.period.length > self.most_days:
            limit = _("A period has at most %(days)s days.") % {"days": figure(self.most_days)}
            self.add_error("last", limit)

    @property
    def period(self) -> Period:
        return Period(self.cleaned_data["first"], self.cleaned_data["last"])


def period_context(request: HttpRequest) -> dict[str, Any]:
    """What insight/period.html needs. `period` is None if the one asked for is wrong."""
    usual = {name: str(day) for name, day in last_days()._asdict().items()}
    form = PeriodForm(usual | {name: request.GET[name] for name in usual if name in request.GET})
    choices = [
        (_("Last 30 days"), last_days()),
        (_("Last 90 days"), last_days(90)),
        (_("Last 12 months"), last_days(365)),
    ]
    period = form.period if form.is_valid() else None
    return {"period_form": form, "period": period, "period_choices": choices}
