from django import forms
from django.utils.translation import gettext_lazy as _

from scheduling.plans.models import Policy
from scheduling.setup.forms.base import SettingsForm

GROUPS = [
    (
        _("Rides and drives"),
        [
            "max_bookings_per_ride",
            "max_rides_per_drive",
            "max_driver_wait_minutes",
            "max_service_minutes",
            "handling_minutes_per_passenger",
            "handling_minutes_per_luggage_unit",
        ],
    ),
    (_("Roll-out"), ["matching", "back_combinations", "to_combinations"]),
    (
        _("Travel and safety margin"),
        ["safety_margin_percent", "road_factor", "speed_base", "speed_log", "speed_min"],
    ),
    (
        _("Nightly run"),
        ["nightly_at", "look_ahead_until", "method", "time_limit_seconds", "auto_publish"],
    ),
]


class PolicyForm(SettingsForm):
    groups = GROUPS

    class Meta:
        model = Policy
        fields = [name for title, names in GROUPS for name in names]
        widgets = dict.fromkeys(
            ["nightly_at", "look_ahead_until"], forms.TimeInput({"type": "time"}, format="%H:%M")
        )
        help_texts = dict.fromkeys(
            ["max_bookings_per_ride", "max_rides_per_drive"],
            _("Empty means no limit. Two-stage and Greedy never go beyond two."),
        )
