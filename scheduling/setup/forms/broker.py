import re
from urllib.parse import urlsplit
from zoneinfo import available_timezones

from django import forms
from django.core.validators import URLValidator
from django.utils.choices import CallableChoiceIterator
from django.utils.translation import gettext_lazy as _

from scheduling.setup.forms.base import SettingsForm
from tinkerplan.broker.models import Broker

# Leaflet stops with an error at a placeholder that it cannot fill in.
PLACEHOLDER = re.compile(r"\{(z|x|y|-y|s|r)\}")


def time_zones() -> list[tuple[str, str]]:
    names = available_timezones() - {"localtime", "Factory"}
    return [(name, name.replace("_", " ")) for name in sorted(names)]


class BrokerForm(SettingsForm):
    groups = [
        (_("Your firm"), ["name", "phone", "time_zone", "language"]),
        (_("Maps"), ["tile_url", "tile_attribution"]),
    ]

    class Meta:
        model = Broker
        fields = ["name", "phone", "time_zone", "language", "tile_url", "tile_attribution"]
        widgets = {"time_zone": forms.Select(choices=CallableChoiceIterator(time_zones))}

    def clean_tile_url(self) -> str:
        url = self.cleaned_data["tile_url"]
        if not url:
            return url
        example = PLACEHOLDER.sub("1", url)
        URLValidator(["http", "https"], message=_("Give a web address that starts with https://."))(
            example
        )
        if not {"x", "y", "z"} <= {name.lstrip("-") for name in PLACEHOLDER.findall(url)}:
            raise forms.ValidationError(_("The address must contain {z}, {x} and {y}."))
        if re.search(r"[{}<>\"'\\]", example):
            raise forms.ValidationError(
                _("Only {z}, {x}, {y}, {-y}, {s} and {r} are filled in. Write the rest out.")
            )
        if "@" in urlsplit(example).netloc:
            raise forms.ValidationError(_("Leave out the password: every user sees this address."))
        return url
