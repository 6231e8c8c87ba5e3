from datetime import timedelta
from random import Random

import pytest
from django.db.models import F
from django.utils import timezone

from bookings.models import Booking
from scheduling.insight.calibration import recorded
from scheduling.insight.calibration.models import Calibration
from scheduling.insight.calibration.trips import UnfitError
from scheduling.insight.period import Period
from scheduling.plans.models import Placement, Stop
from scheduling.trips.models import TripEvent
from tests.factories import make_booking, make_carrier, make_user
from tests.pages import DAY, client_for
from tests.scheduling.insight.calibration.made_up import AIRPORT, minutes_for, south
from tests.versions import make_version

pytestmark = pytest.mark.django_db
PERIOD = Period(DAY, DAY)


def drive_with_taps(rides):
    """Each ride has two To bookings. Handling takes 0.5 minutes a passenger and 0.2 an LU."""
    random, carrier, first = Random(0), make_carrier(), make_booking(f"{DAY} 03:00")
    plan = make_version({1: {"carrier": carrier, "bookings": [first]}})
    drive, now = plan.drives.get(), first.airport_time
    plan.placements.all().delete()
    drive.stops.all().delete()
    model = Booking.objects.values().get()
    bookings, stops, placements, taps = [], [], [], []
    same = {"drive": drive, "time": now, "leaves": now, "leg_km": 0, "idle_minutes": 0}
    for ride in range(rides):
        near = random.uniform(10, 80)
        away, pair = [near + random.uniform(2, 15), near, 0], []
        for km in away:
            lat, lon = south(km, AIRPORT)
            kind = "pickup" if km else "dropoff"
            stops.append(Stop(number=len(stops), ride=ride, kind=kind, lat=lat, lon=lon, **same))
        for at in (0, 1):
            party = {"passengers": random.randint(1, 4), "luggage": random.randint(0, 16)}
            pair.append(Booking(**model | party | {"id": None, "reference": f"{ride}-{at}"}))
            ends = {"pickup": stops[at - 3], "dropoff": stops[-1], "airport_time": now}
            placements.append(Placement(plan=plan, booking=pair[at], **ends))
            taps.append(("picked_up", pair[at], now))
            minutes = minutes_for(1.28 * (away[at] - away[at + 1]))
            now += timedelta(minutes=minutes + 0.5 * party["passengers"] + 0.2 * party["luggage"])
        taps += [("dropped_off", pair[0], now), ("dropped_off", pair[1], now + timedelta(0, 50))]
        bookings += pair
        now += timedelta(minutes=random.uniform(70, 120))
    for rows in (bookings, stops, placements):
        type(rows[0]).objects.bulk_create(rows)
    TripEvent.objects.bulk_create(
        TripEvent(carrier=carrier, day=DAY, number=1, kind=kind, booking=booking, at=at)
        for kind, booking, at in taps
    )
    return first


def test_taps_give_back_the_speed_and_handling_that_made_them():
    drive_with_taps(55)
    client_for("planner").post("/insight/calibration/", {"recorded": "", "first": DAY, "last": DAY})
    result = Calibration.objects.get().result
    assert (result.count, result.left_out) == (110, [])
    assert list(result.fitted.model_dump().values()) == [1.28, 25, 10, 20, 0.5, 0.2]
    assert "road factor is kept" in result.notes[0]


def test_only_legs_between_two_true_taps_count(monkeypatch):
    stranger = drive_with_taps(9)

    def tap(reference, kind="picked_up"):
        return TripEvent.objects.filter(booking__reference=reference, kind=kind)

    tap("0-0", "dropped_off").delete()
    tap("0-0").update(kind="no_show")
    Booking.objects.filter(reference="1-1").update(status="cancelled")
    tap("2-0").update(undone_at=timezone.now())
    tap("3-1").update(recorded_by=make_user("planner"))
    # Forgotten until the airport, so the leg before it seems long but possible.
    tap("4-1").update(at=tap("4-0", "dropped_off").get().at - timedelta(seconds=5))
    Stop.objects.filter(pickups__booking__reference="5-1").update(idle_minutes=10)
    between = tap("6-1").values("carrier_id", "day", "number", "kind", "at").get()
    TripEvent.objects.create(booking=stranger, **between)
    tap(stranger.reference).update(at=F("at") + timedelta(minutes=1))

    trips, left_out = recorded.recorded_trips(PERIOD).screened()
    assert {one.reason: one.count for one in left_out} == {
        "A no-show or a cancelled booking at one end": 4,
        "A tap is missing": 1,
        "A time was entered by the dispatcher": 2,
        "Tapped afterwards, in a burst or out of order": 2,
        "The taxi was planned to wait": 1,
        "Another stop was made in between": 1,
    }
    assert left_out[0].examples == [f"drive 1 of {DAY}"]
    assert trips.minutes == pytest.approx(
        [minutes_for(1.28 * km) for km in trips.straight] + trips.handled @ [0.5, 0.2]
    )
    assert len(trips) == 7
    assert recorded.recorded_trips(Period(*[DAY + timedelta(1)] * 2)).trips == []
    monkeypatch.setattr(recorded, "MOST_TAPS", 10)
    with pytest.raises(UnfitError, match="Choose a shorter one"):
        recorded.recorded_trips(PERIOD)
