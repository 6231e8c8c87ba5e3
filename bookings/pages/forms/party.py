"""What an outward trip and its return have in common."""

from dataclasses import fields
from typing import Any

from django import forms
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from bookings.checking import MOST_LUGGAGE, MOST_PASSENGERS
from bookings.luggage import NO_BAGS, UNITS_EACH, Bags
from bookings.models import Language, Promise
from bookings.orders import Order
from bookings.pages.forms.fields import CoordinatesField
from bookings.promises import ECONOMIC, Terms

TERMS = [field.name for field in fields(Terms)]
ADDRESS = ("address", "postcode", "city")
# Nothing in a quote depends on these.
DETAILS = ("name", "phone", "email", "notes")


def _count(label: Any, most: int, least: int = 0, **options: Any) -> forms.IntegerField:
    # Not a number input, which the mouse wheel changes unnoticed.
    widget = forms.TextInput({"inputmode": "numeric"})
    return forms.IntegerField(
        label=label, min_value=least, max_value=most, required=least > 0, widget=widget, **options
    )


def _pieces(label: Any, units: int) -> forms.IntegerField:
    return _count(label, MOST_LUGGAGE // units, help_text=format_lazy("{} {}", units, _("LU")))


class PartyForm(forms.Form):
    name = forms.CharField(label=_("Name"))
    phone = forms.CharField(label=_("Phone"), required=False, widget=forms.TelInput)
    email = forms.CharField(
        label=_("E-mail"), required=False, widget=forms.TextInput({"inputmode": "email"})
    )
    language = forms.ChoiceField(label=_("Language"), choices=Language.choices)
    address = forms.CharField(label=_("Street and number"), required=False)
    postcode = forms.CharField(label=_("Postcode"), required=False)
    city = forms.CharField(label=_("Town"), required=False)
    coordinates = CoordinatesField(label=_("Coordinates"), required=False)

    passengers = _count(_("Passengers"), MOST_PASSENGERS, least=1)
    large = _pieces(_("Large"), UNITS_EACH.large)
    medium = _pieces(_("Medium"), UNITS_EACH.medium)
    small = _pieces(_("Small"), UNITS_EACH.small)
    special = _pieces(_("Special"), UNITS_EACH.special)
    luggage = _count(_("Luggage (LU)"), MOST_LUGGAGE, help_text=_("Kinds not known"))
    notes = forms.CharField(
        label=_("Notes for the driver"), required=False, widget=forms.Textarea({"rows": 2})
    )
    promise = forms.ChoiceField(label=_("Class"), initial=ECONOMIC)
    own = forms.BooleanField(label=_("A promise of its own for this customer"), required=False)
    with_return = forms.BooleanField(label=_("Book the return too"), required=False)

    def __init__(self, *args: Any, old: Order | None = None, may_pin: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.old, self.may_pin = old, may_pin
        self.classes = {
            row.name: vars(Terms.of(row)) for row in Promise.objects.filter(current=True)
        }
        names = sorted({*self.classes, *([old.promise] if old else [])})
        self.fields["promise"].choices = [(n, n.capitalize()) for n in names]  # type: ignore[attr-defined]
        usual = self.classes.get(self["promise"].value(), {})
        for name, field in forms.fields_for_model(Promise, TERMS).items():
            field.initial = usual.get(name)
            self.fields[name] = field
        # An import or the API may have left it out.
        self.fields["name"].required = not old or bool(old.name)

    def terms(self) -> list[forms.BoundField]:
        return [self[name] for name in TERMS]

    @property
    def bags(self) -> Bags:
        return Bags(*(self.cleaned_data.get(kind) or 0 for kind in Bags._fields))

    @property
    def units(self) -> int:
        return self.bags.units or self.cleaned_data.get("luggage") or 0

    def clean(self) -> None:
        values = self.cleaned_data
        if not values["own"]:
            for name in TERMS:
                self.errors.pop(name, None)
        if values.get("luggage") and self.bags != NO_BAGS:
            self.add_error(
                "luggage", _("Count all luggage by kind and empty this, or use only this.")
            )
        if self.old and values.get("coordinates") and not self.may_pin:
            moved = self.old.updated(**{name: values.get(name, "") for name in ADDRESS})
            if all(getattr(moved, name) == getattr(self.old, name) for name in ADDRESS):
                self.add_error("coordinates", _("Only a planner can move the pin of an address."))

    def values(self) -> dict[str, Any]:
        """For an order, once no more than its details are wrong."""
        given = self.cleaned_data
        values = {
            **{name: given.get(name, "") for name in DETAILS},
            **{name: given[name] for name in (*ADDRESS, "language", "passengers", "promise")},
            "bags": self.bags,
            "luggage": self.units,
            "own_terms": Terms(**{name: given[name] for name in TERMS}) if given["own"] else None,
        }
        if given["coordinates"]:
            values["lat"], values["lon"] = given["coordinates"]
        return values
