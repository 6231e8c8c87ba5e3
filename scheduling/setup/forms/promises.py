from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from bookings.models import Promise
from scheduling.setup.forms.base import SettingsForm


class PromiseForm(SettingsForm):
    groups = [
        (_("Class"), ["name", "shared"]),
        (
            _("Extra time in the taxi"),
            ["max_extra_fraction", "min_extra_minutes", "max_extra_minutes"],
        ),
        (_("Wait at the airport"), ["max_wait_minutes", "spare_extra_as_wait"]),
    ]

    class Meta:
        model = Promise
        fields = [
            "name",
            "shared",
            "max_extra_fraction",
            "min_extra_minutes",
            "max_extra_minutes",
            "max_wait_minutes",
            "spare_extra_as_wait",
        ]
        help_texts = {
            "name": _("One word, as in the class column of an import."),
            "max_wait_minutes": _("Arriving early (To), or being picked up late (Back)."),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # The name is what ties a class to its earlier terms.
        self.fields["name"].disabled = self.instance.pk is not None

    def clean_name(self) -> str:
        name = self.cleaned_data["name"]
        if self.instance.pk:
            return name
        if Promise.objects.filter(name__iexact=name, current=True).exists():
            raise forms.ValidationError(_("There is a class with this name already."))
        return name.lower()
