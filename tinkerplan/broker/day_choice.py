"""Moving between days on a page."""

from datetime import date, timedelta

from django.contrib import messages
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext as _

from tinkerplan.converters import parse_day


def chosen_day(request: HttpRequest) -> date:
    """The day in `?date=`, or else today."""
    if text := request.GET.get("date", "").strip():
        try:
            return parse_day(text)
        except ValueError:
            message = _("“%(text)s” is not a date such as 2030-12-31. This is today instead.")
            messages.error(request, message % {"text": text[:40]})
    return timezone.localdate()


def day_context(day: date) -> dict[str, date]:
    """What parts/day_nav.html needs."""
    return {
        "day": day,
        "today": timezone.localdate(),
        "day_before": day - timedelta(days=1),
        "day_after": day + timedelta(days=1),
    }
