from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from bookings import phones
from carriers.drivers.models import Driver, Vehicle
from carriers.models import Carrier
from scheduling.portal.drivers.assigning import Change
from scheduling.portal.drivers.wording import retired
from tinkerplan.wording.sentence_values import seeded

TAKEN = _("You already have %(name)s.")
TAKEN_BY_RETIRED = _("You already have %(name)s, retired. Open that entry to bring it back.")


def _refuse_double(text: str, own: Driver | Vehicle, all_of_firm: QuerySet[Any]) -> None:
    """Case, spaces and dashes aside. Not in SQL, since SQLite folds the case of ASCII only."""

    def bare(name: object) -> str:
        return "".join(filter(str.isalnum, str(name).casefold())) or str(name)

    for other in all_of_firm:
        if other != own and bare(other) == bare(text):
            message = TAKEN if other.active else TAKEN_BY_RETIRED
            raise forms.ValidationError(message, params={"name": other})


class DriverForm(forms.ModelForm):
    class Meta:
        model = Driver
        fields = ["name", "phone"]
        widgets = {"phone": forms.TelInput}
        help_texts = {"phone": _("Optional. Such as 0612345678 or +32470123456.")}

    def clean_name(self) -> str:
        name = " ".join(self.cleaned_data["name"].split())
        _refuse_double(name, self.instance, self.instance.carrier.drivers.all())
        return name

    def clean_phone(self) -> str:
        typed = self.cleaned_data["phone"]
        # Only Belgian postcodes are digits alone.
        country = "BE" if self.instance.carrier.postcode.isdigit() else "NL"
        number = phones.international(typed, country) if typed else ""
        if number is None:
            raise forms.ValidationError(_("This is not one valid phone number."))
        return number


class VehicleForm(forms.ModelForm):
    class Meta:
        model = Vehicle
        fields = ["plate", "vehicle_type"]
        widgets = {"plate": forms.TextInput({"autocapitalize": "characters"})}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["vehicle_type"]
        field.empty_label = _("Choose a type")
        field.label_from_instance = lambda size: (
            _("%(name)s: %(seats)d passengers, %(luggage)d LU")
            % (vars(size) | {"name": seeded(size)})
        )

    def clean_plate(self) -> str:
        plate = " ".join(self.cleaned_data["plate"].upper().split())
        _refuse_double(plate, self.instance, self.instance.carrier.vehicles.all())
        return plate


class AssignForm(forms.Form):
    """The page also sends what it showed, so that a field left alone undoes no colleague's work."""

    driver: forms.Field = forms.ModelChoiceField(
        None, required=False, error_messages={"invalid_choice": _("Choose one of your drivers.")}
    )
    vehicle: forms.Field = forms.ModelChoiceField(
        None, required=False, error_messages={"invalid_choice": _("Choose one of your vehicles.")}
    )

    def __init__(self, data: Any, carrier: Carrier) -> None:
        super().__init__(data)
        fields: Any = self.fields
        fields["driver"].queryset = carrier.drivers.all()
        fields["vehicle"].queryset = carrier.vehicles.all()

    @property
    def change(self) -> Change:
        return {
            name: member
            for name, member in self.cleaned_data.items()
            if self.data.get(name, "") != self.data.get(f"shown_{name}", "")
        }

    def clean(self) -> None:
        for member in self.change.values():
            if member and not member.active:
                raise forms.ValidationError(retired(member))
