"""Neighbouring days: looking past midnight, and sharing vehicles."""

from datetime import date, time

import pytest

from carriers.models import Fleet
from scheduling.plans.changes import changes_since
from scheduling.plans.holding import current_placements
from scheduling.plans.models import Plan, Policy
from scheduling.plans.publishing import PublishError, publish
from tests.factories import UTRECHT, local, make_booking, make_carrier
from tests.plans import DAY, NEXT_DAY, change, held, plan_for


@pytest.fixture
def night(carrier):
    """A To booking before midnight, a Back booking that matches it, and one that does not."""
    return (
        make_booking("2027-03-10T23:30", reference="late"),
        make_booking("2027-03-11T00:15", "back", reference="match"),
        make_booking("2027-03-11T01:30", "back", reference="alone"),
    )


@pytest.mark.parametrize("published", [True, False])
def test_only_a_booking_that_shares_a_drive_is_kept_and_it_is_not_planned_again(night, published):
    plan = plan_for(publish=published)
    assert held(plan) == {"late", "match"}
    assert [booking["reference"] for booking in plan.problem["bookings"]] == ["late", "match"]
    assert held(after := plan_for(NEXT_DAY)) == {"alone"}
    assert not changes_since(plan)
    assert not changes_since(after)


@pytest.mark.parametrize(
    ("until", "kept"), [(time(0), False), (time(0, 14), False), (time(0, 15), True)]
)
def test_how_far_it_looks_is_a_setting(night, until, kept):
    change(Policy.load(), look_ahead_until=until)
    assert ("match" in held(plan_for())) == kept


def test_a_booking_that_its_own_day_has_planned_is_left_there(night):
    assert held(plan_for(NEXT_DAY)) == {"match", "alone"}
    assert held(plan_for()) == {"late"}


def test_planning_the_next_day_gives_this_one_no_new_version(night):
    Fleet.objects.update(count=2)
    first = plan_for(publish=True)
    after = plan_for(NEXT_DAY, publish=True)
    assert (plan_for(), plan_for(NEXT_DAY)) == (first, after)


def test_a_borrowed_booking_goes_back_while_its_own_day_is_not_planned(night):
    plan_for()
    change(night[0], status="cancelled")
    assert held(plan_for()) == set()
    assert held(plan_for(NEXT_DAY)) == {"match", "alone"}


def test_a_borrowed_booking_stays_once_its_own_day_is_planned_without_it(night):
    plan_for(publish=True)
    plan_for(NEXT_DAY, publish=True)
    change(night[0], status="cancelled")
    assert held(plan_for(publish=True)) == {"match"}


def test_a_draft_that_would_lose_a_borrowed_booking_cannot_be_published(night):
    plan_for(publish=True)
    change(night[0], status="cancelled")
    draft = plan_for()
    assert held(plan_for(NEXT_DAY, publish=True)) == {"alone"}
    with pytest.raises(PublishError, match="not in this one: match"):
        publish(draft, None)
    assert held(plan_for(publish=True)) == {"match"}


def test_a_borrowed_booking_that_moves_is_planned_by_its_own_day(night):
    first = plan_for(publish=True)
    change(night[1], airport_time=local("2027-03-11T15:00"))
    after = plan_for(NEXT_DAY, publish=True)
    assert held(after) == {"match", "alone"}
    assert changes_since(first).changed == [night[1]]
    assert current_placements([night[1]])[night[1].pk].plan == after
    assert held(plan_for()) == {"late"}


@pytest.mark.parametrize("days", [(DAY, NEXT_DAY), (NEXT_DAY, DAY)])
def test_a_vehicle_on_the_road_for_the_neighbouring_day_is_not_free(db, days):
    make_carrier("Cheap", vehicles=["car"], count=1)
    make_carrier("Dear", cost_per_km=3)
    make_booking("2027-03-10T23:50", "back")
    make_booking("2027-03-11T00:30", promise="comfort")
    assert [plan_for(day).drives.get().carrier.name for day in days] == ["Cheap", "Dear"]


def test_a_draft_and_the_published_version_count_as_one_vehicle(db):
    make_carrier("Cheap", vehicles=["car"], count=2)
    make_carrier("Dear", cost_per_km=3)
    make_booking("2027-03-10T23:50", "back")
    plan_for(publish=True)
    make_booking("2027-03-10T12:00")
    assert plan_for().version == 2
    make_booking("2027-03-11T00:30")
    assert plan_for(NEXT_DAY).drives.get().carrier.name == "Cheap"


def test_the_next_days_bookings_do_not_take_the_last_vehicle(db):
    make_carrier(vehicles=["car"], count=1)
    make_booking("2027-03-10T23:50", "back", at=UTRECHT, reference="own")
    for _ in range(2):
        make_booking("2027-03-11T00:00", "back")
    placement = plan_for().placements.get()
    assert (placement.booking.reference, placement.unplanned_reason) == ("own", "")


@pytest.mark.parametrize(
    ("day", "times"),
    [
        (date(2027, 3, 28), ["T00:00+01:00", "T01:59+01:00", "T03:00+02:00", "T23:59+02:00"]),
        (date(2027, 10, 31), ["T00:00+02:00", "T02:30+02:00", "T02:30+01:00", "T23:59+01:00"]),
    ],
)
def test_the_days_on_which_the_clocks_change_are_whole(carrier, day, times):
    change(Policy.load(), look_ahead_until=time(0))
    bookings = [make_booking(f"{day}{at}") for at in times]
    make_booking(f"{day + (NEXT_DAY - DAY)}T00:00")
    plan = plan_for(day, publish=True)
    assert held(plan) == {booking.reference for booking in bookings}
    for placement in plan.placements.all():
        assert placement.dropoff.time == placement.booking.airport_time
        assert placement.pickup.time == placement.booking.told_pickup
    assert not changes_since(Plan.objects.get())
