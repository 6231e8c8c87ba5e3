from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from carriers.models import Carrier, Fleet, VehicleType
from scheduling.setup.forms.base import SettingsForm
from scheduling.setup.templatetags.rates import in_cents_if_exact
from tinkerplan.geo.distance import crow_km
from tinkerplan.geo.locate import PlaceError, find_location, locate, tidy_postcode
from tinkerplan.wording.sentence_values import seeded

# Further than this from its own postcode, the coordinates are swapped, mistyped or left over.
FARTHEST_KM = 25


class VehicleTypeForm(SettingsForm):
    class Meta:
        model = VehicleType
        fields = ["name", "seats", "luggage", "co2_grams_per_km"]
        help_texts = {
            "luggage": _("The three ordinary sizes of luggage count 4, 3 and 2 LU."),
            "co2_grams_per_km": _(
                "Only for the figures under Insight. The defaults, 180 for a car and 260 for a "
                "bus, are round assumptions: take yours from your carriers' vehicles."
            ),
        }


class CarrierForm(SettingsForm):
    groups = [
        (_("Firm"), ["name", "phone", "email", "active"]),
        (_("Depot"), ["address", "postcode", "city", "lat", "lon"]),
    ]

    class Meta:
        model = Carrier
        fields = ["name", "phone", "email", "active", "address", "postcode", "city", "lat", "lon"]
        help_texts = dict.fromkeys(
            ["lat", "lon"], _("Leave empty to use the centre of the postcode or town.")
        )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["lat"].required = self.fields["lon"].required = False
        carrier = self.instance
        centre = locate(carrier.postcode, carrier.city)
        if centre and (centre.lat, centre.lon) == (carrier.lat, carrier.lon):
            # Left empty, they follow a change of postcode.
            self.initial = {**self.initial, "lat": None, "lon": None}

    def clean_postcode(self) -> str:
        return tidy_postcode(self.cleaned_data["postcode"])

    def clean(self) -> dict[str, Any]:
        super().clean()
        data = self.cleaned_data
        if not {"postcode", "city", "lat", "lon"} <= data.keys():
            return data
        missing = [name for name in ("lat", "lon") if data[name] is None]
        if len(missing) == 2:
            self.locate_depot()
        elif missing:
            self.add_error(missing[0], _("Give both coordinates, or neither."))
        else:
            self.compare_with_postcode()
        return data

    def locate_depot(self) -> None:
        data = self.cleaned_data
        try:
            centre = find_location(data["postcode"], data["city"])
        except PlaceError as error:
            self.add_error("city" if error.part == "town" else "postcode", str(error))
        else:
            data.update(lat=centre.lat, lon=centre.lon)

    def compare_with_postcode(self) -> None:
        data = self.cleaned_data
        centre = locate(data["postcode"], data["city"])
        if not centre:
            return
        km = crow_km(centre, centre._replace(lat=data["lat"], lon=data["lon"]))
        if km > FARTHEST_KM:
            message = _("These coordinates are %(km)d km from the postcode or town. Check both.")
            self.add_error("lat", message % {"km": km})


class FleetForm(SettingsForm):
    """One row of a carrier's fleet. It counts only when its box is ticked."""

    present = forms.BooleanField(required=False)

    class Meta:
        model = Fleet
        fields = ["count", "cost_per_km", "cost_per_hour", "cost_per_drive"]

    @property
    def ticked(self) -> bool:
        return self.is_bound

    def figures(self) -> list[forms.BoundField]:
        return [field for field in self if field.name != "present"]


def fleet_forms(carrier: Carrier, data: QueryDict | None) -> list[FleetForm]:
    """A row for every vehicle type."""
    fleets = {fleet.vehicle_type_id: fleet for fleet in carrier.fleets.all()} if carrier.pk else {}
    rows = []
    for vehicle in VehicleType.objects.all():
        prefix = f"fleet-{vehicle.pk}"
        ticked = bool(data and data.get(f"{prefix}-present"))
        row = FleetForm(
            # What an unticked row holds is neither checked nor kept.
            data if ticked else None,
            prefix=prefix,
            instance=fleets.get(vehicle.pk) or Fleet(vehicle_type=vehicle),
            initial={"present": data is None and (vehicle.pk in fleets or not carrier.pk)},
            use_required_attribute=False,
        )
        row.initial["cost_per_km"] = in_cents_if_exact(row.instance.cost_per_km)
        row.fields["present"].label = seeded(vehicle.name)
        for field in row.figures():
            field.field.widget.attrs["aria-label"] = f"{seeded(vehicle.name)}: {field.label}"
        rows.append(row)
    return rows
