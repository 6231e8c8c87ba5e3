"""A new study: its name and period, with the forms of its scenarios or its sweep."""

from collections.abc import Iterator
from math import prod
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from scheduling.insight.lab.design import Design, Given
from scheduling.insight.lab.forms.scenario import DepotForm, ScenarioForm, Today, posted_prefixes
from scheduling.insight.lab.forms.sweep import SweepForm
from scheduling.insight.lab.values import values_of
from scheduling.insight.period_form import PeriodForm
from scheduling.insight.studies.starting import MOST_DAYS, MOST_SCENARIOS

KINDS = {"listed": gettext_lazy("Scenarios side by side"), "sweep": gettext_lazy("A sweep")}


class NameForm(forms.Form):
    name = forms.CharField(label=gettext_lazy("Name of the study"), max_length=120)


class DaysForm(PeriodForm):
    most_days = MOST_DAYS


class StudyForm(NameForm, DaysForm):
    """The kind that is not chosen is not judged, but keeps what was typed."""

    kind = forms.ChoiceField(label=gettext_lazy("Compare"), choices=KINDS, widget=forms.RadioSelect)

    def __init__(
        self, data: QueryDict | None, today: Today, design: Design, initial: dict[str, Any]
    ) -> None:
        super().__init__(data, initial=initial | {"kind": "sweep" if design.axes else "listed"})
        self.today = today
        listed = {f"s{n}": each for n, each in enumerate(design.listed or [("", {})])}
        if data is not None:
            listed = {prefix: ("", {}) for prefix in posted_prefixes(data, "scenario")}
        self.listed = [
            ScenarioForm(data, prefix, today, given, name)
            for prefix, (name, given) in listed.items()
        ]
        self.base = ScenarioForm(data, "base", today, design.base)
        self.sweep = SweepForm(data, initial=SweepForm.initial_for(design.axes))

    def blank_scenario(self) -> ScenarioForm:
        return ScenarioForm(None, "SCENARIO", self.today, {})

    def blank_depot(self) -> DepotForm:
        return DepotForm(None, "DEPOT", self.today, {})

    @property
    def is_sweep(self) -> bool:
        return bool(self["kind"].value() == "sweep")

    def clean(self) -> None:
        super().clean()
        if self.is_sweep:
            self._clean_sweep()
        elif self._fits(len(self.listed)):
            for form in filter(ScenarioForm.is_valid, self.listed):
                if form.given():
                    self._check_promise(form, form.given())
                else:
                    form.add_error(None, _("Choose something to change, or remove this scenario."))

    def _clean_sweep(self) -> None:
        if not (self.sweep.is_valid() and self.base.is_valid()):
            return
        if self._fits(prod(map(len, self.sweep.axes.values()))):
            design = self.design()
            for key in design.base.keys() & self.sweep.axes.keys():
                self.base.add_error(key, _("The sweep varies this, so remove it here."))
            for cell in design.cells():
                if not self.sweep.errors:
                    self._check_promise(self.sweep, design.base | cell)

    def _fits(self, count: int) -> bool:
        # The live policy is a scenario too.
        most = MOST_SCENARIOS - 1
        if not count:
            self.add_error(None, _("Add a scenario to compare with the live policy."))
        elif count > most:
            text = _("These are %(count)d scenarios, and the most is %(most)d.")
            self.add_error(None, text % {"count": count, "most": most})
        return 0 < count <= most

    def _check_promise(self, form: forms.Form, given: Given) -> None:
        values = values_of(self.today.live, given)
        if values.get("min_extra_minutes", 0) > values.get("max_extra_minutes", 0):
            text = _(
                "“Extra time always allowed” (%(min_extra_minutes)d min) would be above "
                "“Most extra time” (%(max_extra_minutes)d min)."
            )
            if "min_extra_minutes" not in given:
                advice = (
                    _(
                        "Under “In every scenario of the sweep”, choose “Change something” and "
                        "set “Extra time always allowed” to %(max_extra_minutes)d."
                    )
                    if self.is_sweep
                    else _(
                        "Choose “Change something” and set “Extra time always allowed” to "
                        "%(max_extra_minutes)d or less."
                    )
                )
            else:
                advice = _("Lower the first, or raise the second.")
            text = f"{text} {advice}"
            form.add_error(None, text % values)

    def is_valid(self) -> bool:
        return super().is_valid() and not any(self.faults())

    def faults(self) -> Iterator[tuple[str, str, str]]:
        """Each error, with the id of its field and the words that say where it is."""
        numbered = enumerate(self.listed, 2)
        scenarios = [(_("Scenario %(number)d") % {"number": n}, form) for n, form in numbered]
        parts: list[tuple[str, forms.Form]] = [("", self)]
        if self.is_sweep:
            parts.append((_("Sweep"), self.sweep))
            scenarios = [(_("In every scenario"), self.base)]
        parts += [(title, each) for title, form in scenarios for each in (form, *form.depots)]
        for title, form in parts:
            for name, errors in form.errors.items():
                target, label = "", ""
                if name in form.fields:
                    target, label = form[name].auto_id, str(form[name].label)
                where = ", ".join(filter(None, [title, label]))
                yield from ((target, where, str(error)) for error in errors)

    def design(self) -> Design:
        if self.is_sweep:
            return Design(base=self.base.given(), axes=list(self.sweep.axes.items()))
        return Design(listed=[(form.cleaned_data["name"], form.given()) for form in self.listed])
