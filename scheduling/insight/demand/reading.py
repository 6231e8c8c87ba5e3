"""A period's bookings as columns of numbers. Half a million are too many for model objects."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
from django.db import connection
from django.db.models import Case, F, FloatField, Func, QuerySet, When
from django.db.models.expressions import Combinable
from django.db.models.functions import Coalesce

from bookings.models import Airport, Booking, BookingStatus, Direction, Promise
from bookings.promises import ECONOMIC
from scheduling.engine.arrays import Bools, Floats, Ints
from scheduling.insight.period import Period
from tinkerplan.broker.clock import broker_zone

HOUR, DAY = 3600, 86400
ROWS_AT_ONCE = 2000


@dataclass(frozen=True)
class Bookings:
    # The id of the party's first part.
    party: Ints
    airport: Ints
    back: Bools
    economic: Bools
    passengers: Ints
    luggage: Ints
    lat: Floats
    lon: Floats
    # Of the airport time, on the broker's clock. Monday is 0.
    weekday: Ints
    hour: Ints
    # Negative where the booking date is not known.
    days_ahead: Ints

    def __len__(self) -> int:
        return len(self.party)


class Seconds(Func):
    """Since 1970. Django's own date functions call Python for each row on SQLite."""

    template = "date_part('epoch', %(expressions)s)"
    output_field = FloatField()

    def as_sqlite(self, compiler: Any, connection: Any, **more: Any) -> Any:
        template = "round((julianday(%(expressions)s) - 2440587.5) * 86400, 3)"
        return self.as_sql(compiler, connection, template=template, **more)


def read_bookings(period: Period, airport: Airport | None = None) -> Bookings:
    start, end = period.moments()
    found = Booking.objects.filter(
        status=BookingStatus.ACTIVE, airport_time__gte=start, airport_time__lt=end
    )
    if airport:
        found = found.filter(airport=airport)
    columns: dict[str, Combinable] = {
        "party": Coalesce("lead_id", "id"),
        "airport": F("airport_id"),
        "back": Case(When(direction=Direction.BACK, then=1), default=0),
        "promise": F("promise_id"),
        "passengers": F("passengers"),
        "luggage": F("luggage"),
        "lat": F("lat"),
        "lon": F("lon"),
        "travels": Seconds("airport_time"),
        "booked": Seconds("booked_at"),
    }
    numbers = _numbers(found.order_by().values_list(*columns.values()), len(columns))
    read = dict(zip(columns, numbers, strict=True))
    zone = broker_zone()
    travels, booked = (_on_the_clock(read[name], zone) for name in ("travels", "booked"))
    economic = list(Promise.objects.filter(name=ECONOMIC).values_list("pk", flat=True))
    return Bookings(
        party=read["party"].astype(int),
        airport=read["airport"].astype(int),
        back=read["back"] == 1,
        economic=np.isin(read["promise"], economic),
        passengers=read["passengers"].astype(int),
        luggage=read["luggage"].astype(int),
        lat=read["lat"],
        lon=read["lon"],
        # 1970 began on a Thursday.
        weekday=(travels // DAY + 3) % 7,
        hour=travels % DAY // HOUR,
        # A past trip that is imported without a booking date gets the moment of the import.
        days_ahead=np.where(read["booked"] > read["travels"], -1, travels // DAY - booked // DAY),
    )


def _numbers(rows: QuerySet[Any, Any], width: int) -> Floats:
    """By column. Straight from the cursor, since Django would convert each value once more."""
    parts = [np.empty((0, width))]
    with connection.cursor() as cursor:
        cursor.execute(*rows.query.sql_with_params())
        while some := cursor.fetchmany(ROWS_AT_ONCE):
            parts.append(np.array(some, dtype=float))
    return np.concatenate(parts).T


def _on_the_clock(moments: Floats, zone: ZoneInfo) -> Ints:
    """Seconds since 1970 as the zone's clock shows them."""

    def offsets(seconds: Ints) -> Ints:
        found = (datetime.fromtimestamp(each, zone).utcoffset() for each in seconds.tolist())
        return np.array([each.total_seconds() if each else 0 for each in found], dtype=int)

    seconds = np.floor(moments).astype(int)
    days, day = np.unique(seconds // DAY, return_inverse=True)
    offset = offsets(days * DAY)[day]
    # Only where the clocks change that day does each moment need looking up.
    changing = offset != offsets((days + 1) * DAY)[day]
    offset[changing] = offsets(seconds[changing])
    return seconds + offset
