from django.utils.translation import gettext_lazy as _

from bookings.models import DiscountRules
from scheduling.setup.forms.base import SettingsForm

GROUPS = [
    (_("Base"), ["base_least", "base_most", "longest_km"]),
    (_("Load factor"), ["load_one", "load_full", "load_longest"]),
    (_("Early-booking factor"), ["early_from_days", "early_until_days", "early_most"]),
    (_("Afterwards"), ["back_less", "none_with_full_luggage"]),
]


class DiscountForm(SettingsForm):
    groups = GROUPS

    class Meta:
        model = DiscountRules
        fields = [name for title, names in GROUPS for name in names]
