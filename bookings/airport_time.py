"""When a booking must be at the airport (To), or is ready to leave it (Back)."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

from bookings.models import AirportTimeRules, Direction


def airport_time(
    direction: str,
    *,
    rules: AirportTimeRules,
    zone: ZoneInfo,
    flight_time: datetime | None = None,
    intercontinental: bool = False,
    given: datetime | None = None,
) -> datetime:
    """In UTC. A time given outright is kept; otherwise it follows from the flight's."""
    source = given or flight_time
    if source is None or source.tzinfo is None:
        raise ValueError("An airport time needs a given time or a flight time, with its zone.")
    # Sums in UTC are true elapsed time, also on the nights that the clocks change.
    source = source.astimezone(UTC)
    if given:
        return source
    slot = timedelta(minutes=rules.slot_minutes)
    if direction == Direction.TO:
        minutes = rules.to_intercontinental_minutes if intercontinental else rules.to_minutes
        latest = source - timedelta(minutes=minutes)
        return latest - _past_the_hour(latest, zone) % slot
    earliest = source + timedelta(minutes=rules.back_minutes)
    return earliest + -_past_the_hour(earliest, zone) % slot


def _past_the_hour(moment: datetime, zone: ZoneInfo) -> timedelta:
    local = moment.astimezone(zone)
    return timedelta(minutes=local.minute, seconds=local.second, microseconds=local.microsecond)
