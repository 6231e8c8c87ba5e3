from django import forms
from django.utils.translation import gettext_lazy as _

from bookings.models import Booking
from scheduling.privacy.finding import MOST_FOUND
from scheduling.privacy.models import Retention
from scheduling.setup.forms.base import SettingsForm


class RetentionForm(SettingsForm):
    class Meta:
        model = Retention
        fields = ["days"]


class SearchForm(forms.Form):
    q = forms.CharField(
        label=_("E-mail address, phone number, name or reference"),
        min_length=2,
        max_length=254,
        widget=forms.TextInput({"autocomplete": "off", "autofocus": True}),
    )


class ChosenForm(forms.Form):
    bookings = forms.ModelMultipleChoiceField(
        Booking.objects.filter(lead=None),
        error_messages={"required": _("Tick at least one booking.")},
    )

    def clean_bookings(self) -> list[int]:
        if len(chosen := self.cleaned_data["bookings"]) > 2 * MOST_FOUND:
            message = _("Tick at most %(most)d bookings at a time.")
            raise forms.ValidationError(message % {"most": 2 * MOST_FOUND})
        return [booking.pk for booking in chosen]
