"""The search and the filters of the list. A split party is one row, that of its first part."""

from datetime import date, timedelta
from typing import Any

import django_filters
from django import forms
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from bookings.checking import OF_A_PART
from bookings.models import Airport, Booking, BookingStatus, Direction, Promise
from bookings.pages.forms.fields import DayField
from bookings.search import matching
from tinkerplan.broker.clock import broker_zone, moment
from tinkerplan.geo.models import Precision

Bookings = QuerySet[Booking]
NEEDS_A_CHECK = ~Q(place_doubt="") | Q(precision=Precision.TOWN)
ALL = _("All")


class DayFilter(django_filters.Filter):
    field_class = DayField


class TickFilter(django_filters.Filter):
    field_class = forms.BooleanField


def _classes() -> list[tuple[str, str]]:
    names = Promise.objects.order_by("name").values_list("name", flat=True).distinct()
    return [(name, name.capitalize()) for name in names]


class BookingFilter(django_filters.FilterSet):
    q = django_filters.CharFilter(method="search", max_length=100)
    start = DayFilter(
        label=pgettext_lazy("start of a period", "From"),
        method="from_day",
        widget=forms.DateInput({"type": "date"}),
    )
    end = DayFilter(label=_("Until"), method="until_day", widget=forms.DateInput({"type": "date"}))
    direction = django_filters.ChoiceFilter(
        label=_("Direction"), choices=Direction.choices, empty_label=ALL
    )
    airport = django_filters.ModelChoiceFilter(
        label=_("Airport"), queryset=Airport.objects.all(), to_field_name="code", empty_label=ALL
    )
    promise = django_filters.ChoiceFilter(
        "promise__name", label=_("Class"), choices=_classes, empty_label=ALL
    )
    status = django_filters.ChoiceFilter(
        label=_("Status"), choices=BookingStatus.choices, empty_label=ALL
    )
    check = TickFilter(label=_("Place needs a check"), method="doubtful")

    def __init__(self, data: Any) -> None:
        super().__init__(data, Booking.objects.filter(lead=None))
        self.zone = broker_zone()

    @property
    def upcoming_only(self) -> bool:
        """A search looks at all days: a caller does not always say which it is about."""
        return self.is_valid() and not any(self.form.cleaned_data[n] for n in ("q", "start", "end"))

    def found(self) -> list[Bookings]:
        """In parts, each in an order that an index has."""
        if not self.is_valid():
            return []
        upcoming = Q(airport_time__gte=moment(timezone.localdate(), self.zone))
        if self.upcoming_only:
            return [self.qs.filter(upcoming)]
        if self.form.cleaned_data["start"]:
            return [self.qs]
        past = self.qs.exclude(upcoming).order_by("-airport_time", "reference")
        return [self.qs.filter(upcoming), past]

    def search(self, bookings: Bookings, name: str, text: str) -> Bookings:
        return bookings.filter(matching(OF_A_PART.sub("", text) or text))

    def from_day(self, bookings: Bookings, name: str, day: date) -> Bookings:
        return bookings.filter(airport_time__gte=moment(day, self.zone))

    def until_day(self, bookings: Bookings, name: str, day: date) -> Bookings:
        return bookings.filter(airport_time__lt=moment(day + timedelta(days=1), self.zone))

    def doubtful(self, bookings: Bookings, name: str, only: bool) -> Bookings:
        return bookings.filter(NEEDS_A_CHECK) if only else bookings
