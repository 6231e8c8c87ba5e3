"""The nightly run is set for 02:30, which one night lacks and another has twice."""

from datetime import UTC, date, datetime, time, timedelta

import pytest
from django.utils import timezone

from scheduling.plans.models import Run
from tests.factories import ZONE
from tests.faults.installation import A_TURN, SWEEP
from tests.faults.night import Night

HALF_HOUR = timedelta(minutes=30)
SPRING = 3, 90, ("01:55+01:00", "03:30+02:00")
AUTUMN = 10, 30, ("02:30+02:00", "02:30+01:00")


def last_sunday(month):
    """The next one that is some days off."""
    ends = (date(timezone.now().year + years, month, 31) for years in range(3))
    sundays = (end - timedelta(end.isoweekday() % 7) for end in ends)
    return next(day for day in sundays if day > timezone.now().date() + timedelta(5))


@pytest.mark.parametrize(("month", "minutes", "times"), [SPRING, AUTUMN], ids=["spring", "autumn"])
def test_the_night_that_the_clocks_change(site, month, minutes, times):
    sunday = last_sunday(month)
    midnight = datetime.combine(sunday, time(0), UTC)
    change, due = midnight + 2 * HALF_HOUR, midnight + timedelta(minutes=minutes)

    # Saturday's run plans the bookings around the change.
    eve = Night(site, sunday, time(2, 30), times)
    eve.fall()
    eve.ends_well()
    for placement in eve.plan.placements.filter(booking__in=sum(eve.pairs, ())):
        assert placement.dropoff.time == placement.booking.airport_time
        assert HALF_HOUR < placement.dropoff.time - placement.pickup.time < 3 * HALF_HOUR

    # Monday's is made during it.
    night = Night(site, sunday + timedelta(1), time(2, 30), ahead=due - midnight + HALF_HOUR)
    for step in range(4):
        at = midnight + step * HALF_HOUR
        site.sweep(at - A_TURN / 2 - timezone.now())
        before = timezone.now()
        site.sweep()
        if at == change:
            assert before.astimezone(ZONE).dst() != timezone.now().astimezone(ZONE).dst()
        if at == due:
            night.ends_well()
    assert due <= night.run.created_at < due + HALF_HOUR / 3
    assert Run.objects.filter(trigger="nightly", created_at__gte=midnight).count() == 1
    assert site.ended(SWEEP, night.began) < 20
    night.check_plan()
