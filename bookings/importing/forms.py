from typing import Any

from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from bookings.checking import MOST_LUGGAGE, MOST_PASSENGERS
from bookings.importing.columns import COLUMNS, FIXABLE, MORE_PEOPLE, NEEDED
from bookings.importing.headers import Choices
from bookings.importing.models import DateOrder, ImportSettings
from bookings.models import Airport, Direction, Language, Promise
from tinkerplan.wording.languages import is_dutch

LEAVE_OUT = "-"
ACCEPTED = ".csv,.tsv,.txt,.xlsx,.xlsm,text/csv"


class UploadForm(forms.Form):
    file = forms.FileField(
        label=_("CSV or XLSX file"), widget=forms.FileInput(attrs={"accept": ACCEPTED})
    )


class SettingsForm(forms.ModelForm):
    class Meta:
        model = ImportSettings
        fields = ["date_order"]


class ColumnsForm(forms.Form):
    """What each column means, and one value for what the file lacks."""

    date_order = forms.ChoiceField(
        label=_("Order of dates"),
        required=False,
        choices=[("", _("As the file shows, else as the setting says")), *DateOrder.choices],
        help_text=_("If you choose one, dates in the other order are refused."),
    )

    def __init__(self, layout: dict[str, Any], data: Any = None) -> None:
        super().__init__(data, initial={"date_order": layout["date_order"], **layout["fixed"]})
        self._columns = layout["columns"]
        meanings = [(LEAVE_OUT, _("Leave out")), *((c.name, _spoken(c.name)) for c in COLUMNS)]
        for number, column in enumerate(self._columns):
            # What looks like a column that matters is never left out unless the user says so.
            asked = [("", _("Choose…"))] * column["risky"]
            self.fields[f"column_{number}"] = forms.ChoiceField(
                label=column["title"],
                choices=asked + meanings,
                initial="" if asked else column["meaning"] or LEAVE_OUT,
                error_messages={"required": _("Say what this column is, or leave it out.")},
            )
        self.fields |= _fixed_fields()

    def columns(self) -> list[tuple[dict[str, Any], forms.BoundField, list[str]]]:
        return [
            (column, self[f"column_{number}"], list(map(_spoken, column["may_be"])))
            for number, column in enumerate(self._columns)
        ]

    def fixed(self) -> list[tuple[forms.BoundField, str]]:
        """Each with the columns that make it needless."""
        return [
            (self[name], " ".join(next((group for group in NEEDED if name in group), (name,))))
            for name in FIXABLE
        ]

    def clean(self) -> None:
        first: dict[str, str] = {}
        for number, column in enumerate(self._columns):
            meaning = self.cleaned_data.get(f"column_{number}", LEAVE_OUT)
            if meaning != LEAVE_OUT and meaning in first:
                self.add_error(f"column_{number}", _("“%s” means this too.") % first[meaning])
            first.setdefault(meaning, column["title"])

    def choices(self) -> Choices:
        said = self.cleaned_data
        return Choices(
            date_order=said["date_order"],
            columns={
                column["id"]: said[f"column_{number}"].removeprefix(LEAVE_OUT)
                for number, column in enumerate(self._columns)
            },
            fixed={name: str(said[name]) for name in FIXABLE if said[name] not in ("", None)},
        )


def _spoken(name: str) -> str:
    if is_dutch():
        said = next(column.dutch for column in COLUMNS if column.name == name)
    else:
        sizes = ("large", "medium", "small", "special")
        words = {size: f"{size} luggage (pieces)" for size in sizes}
        words |= {"luggage": "luggage (LU)", "city": "town", "booked_at": "booking date"}
        said = words.get(name, name).replace("_", " ")
    return capfirst(_("%s (added to the passengers)") % said if name in MORE_PEOPLE else said)


def _fixed_fields() -> dict[str, forms.Field]:
    def one_of(label: Any, choices: Any) -> forms.Field:
        return forms.ChoiceField(label=label, choices=[("", "—"), *choices], required=False)

    def number(label: Any, least: int, most: int) -> forms.Field:
        return forms.IntegerField(label=label, min_value=least, max_value=most, required=False)

    return {
        "direction": one_of(_("Direction"), Direction.choices),
        "airport": one_of(_("Airport"), [(a.code, str(a)) for a in Airport.objects.all()]),
        "passengers": number(_("Passengers"), 1, MOST_PASSENGERS),
        "luggage": number(_("Luggage (LU)"), 0, MOST_LUGGAGE),
        "class": one_of(
            _("Class"), [(p.name, str(p)) for p in Promise.objects.filter(current=True)]
        ),
        "intercontinental": one_of(_("Intercontinental"), [("no", _("No")), ("yes", _("Yes"))]),
        "language": one_of(_("Language"), Language.choices),
    }
