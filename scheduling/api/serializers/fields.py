"""Fields that read one spelling of a value, and guess nothing."""

import re
from datetime import UTC, date, datetime
from functools import cached_property
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from bookings.models import Airport
from tinkerplan.broker.clock import readings

DATE = "[0-9]{4}-[0-9]{2}-[0-9]{2}"
# In a query, a + that was not escaped arrives as a space.
MOMENT = re.compile(
    rf"(?P<wall>{DATE}[T ][0-9]{{2}}:[0-9]{{2}}(:[0-9]{{2}}(\.[0-9]{{1,9}})?)?)"
    r"(?P<offset>Z|[-+ ](0[0-9]|1[0-4])(:?[0-5][0-9])?)?"
)
# Sums with days overflow at the ends of the calendar. Orders have narrower limits of their own.
FIRST_YEAR, LAST_YEAR = 1901, 2199
LARGEST_ID = 2**63 - 1


class Moment(serializers.DateTimeField):
    """Shown on the broker's clock, and read on it unless there is an offset."""

    def to_internal_value(self, value: Any) -> datetime:
        match = MOMENT.fullmatch(value.upper()) if isinstance(value, str) else None
        if not match:
            remedy = _("Write a date and a time, such as 2028-03-14T09:40:00+01:00.")
            raise serializers.ValidationError(remedy)
        try:
            moment = datetime.fromisoformat(
                match["wall"] + (match["offset"] or "").replace(" ", "+")
            )
        except ValueError:
            raise serializers.ValidationError(_("There is no such date or time.")) from None
        _check_year(moment)
        return moment.astimezone(UTC) if moment.tzinfo else _on_the_clock(moment)


class Second(Moment):
    """Without a fraction, which would make two flights out of one."""

    def to_internal_value(self, value: Any) -> datetime:
        return super().to_internal_value(value).replace(microsecond=0)


class Minute(Moment):
    """A pick-up as a customer is told it: rounded down."""

    def to_representation(self, value: datetime) -> Any:
        return super().to_representation(value.astimezone(UTC).replace(second=0, microsecond=0))


class Day(serializers.DateField):
    def to_internal_value(self, value: Any) -> date:
        if not (isinstance(value, str) and re.fullmatch(DATE, value)):
            raise serializers.ValidationError(_("Write a date, such as 2028-03-14."))
        try:
            day = date.fromisoformat(value)
        except ValueError:
            raise serializers.ValidationError(_("There is no such date.")) from None
        _check_year(day)
        return day


def _check_year(day: date) -> None:
    if not FIRST_YEAR <= day.year <= LAST_YEAR:
        raise serializers.ValidationError(_("The year %d is out of range.") % day.year)


def _on_the_clock(wall: datetime) -> datetime:
    zone = timezone.get_current_timezone()
    meant = readings(wall.replace(tzinfo=zone))
    if len(meant) == 1:
        return meant[0]
    if not meant:
        remedy = _(
            "The clocks skip this time, when summer time starts. Check it, or add an offset."
        )
        raise serializers.ValidationError(remedy)
    first, second = (moment.astimezone(zone) for moment in meant)
    raise serializers.ValidationError(
        _("This time occurs twice, when summer time ends. Write %(first)s or %(second)s.")
        % {"first": first.isoformat(), "second": second.isoformat()}
    )


class Euros(serializers.DecimalField):
    def __init__(self, **options: Any) -> None:
        super().__init__(max_digits=14, decimal_places=2, **options)


class Measure(serializers.FloatField):
    """Kilometres or minutes, without digits that mean nothing."""

    def to_representation(self, value: Any) -> Any:
        return round(float(value), 3)


class Id(serializers.IntegerField):
    def __init__(self, **options: Any) -> None:
        super().__init__(min_value=1, max_value=LARGEST_ID, **options)


class Choice(serializers.ChoiceField):
    def fail(self, key: str, **kwargs: Any) -> Any:
        if key != "invalid_choice":
            super().fail(key, **kwargs)
        raise serializers.ValidationError(_("Write one of %s.") % ", ".join(self.choices))


@extend_schema_field({"type": "string", "pattern": "^[A-Za-z]{3}$", "example": "AMS"})
class AirportCode(serializers.Field):
    @cached_property
    def _known(self) -> dict[str, Airport]:
        return Airport.objects.in_bulk(field_name="code")

    def to_internal_value(self, data: Any) -> Airport:
        if isinstance(data, str) and data.upper() in self._known:
            return self._known[data.upper()]
        raise serializers.ValidationError(_("Write one of %s.") % ", ".join(self._known))

    def to_representation(self, value: Airport) -> str:
        return value.code
