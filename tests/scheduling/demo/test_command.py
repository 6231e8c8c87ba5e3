from datetime import date, datetime, timedelta
from io import StringIO

import pytest
import time_machine
from django.contrib.auth import authenticate
from django.core.management import CommandError, call_command
from django.db.models import F

from bookings.models import Airport, Booking
from carriers.models import Carrier, Fleet
from scheduling.plans.holding import current_placements
from scheduling.plans.models import Placement, Plan, Withdrawal
from scheduling.plans.runs import plan_days
from tests.factories import ZONE, make_booking, make_user
from tinkerplan.accounts.models import Role, User
from tinkerplan.broker.models import Broker

pytestmark = pytest.mark.django_db

DAY = date(2028, 3, 26)


def demo(*args):
    """The users that the printed logins let in."""
    out = StringIO()
    call_command("demo", *args, stdout=out)
    logins = [line[15:].split()[:2] for line in out.getvalue().splitlines()[3:]]
    return [authenticate(username=name, password=password) for name, password in logins]


def days(status):
    plans = Plan.objects.filter(status=status)
    return [(plan.day - DAY).days for plan in plans]


def test_one_day_is_filled_once_and_not_planned():
    users = demo("--date", DAY, "--bookings", 30)
    assert {user.role for user in users} == set(Role.values)
    assert {user.works_for.carrier for user in users[3:]} == set(Carrier.objects.all())
    assert demo("--date", DAY, "--bookings", 30, "--seed", 2) == users
    assert [b.airport_time.astimezone(ZONE).date() for b in Booking.objects.all()] == [DAY] * 30
    assert (Carrier.objects.count(), Fleet.objects.count(), User.objects.count()) == (6, 12, 9)
    assert not Plan.objects.exists()
    assert Broker.load().is_demo
    assert Broker.load().phone == "+31 00 000 0000"


def test_fleets_grow_so_that_nobody_is_unplanned():
    demo("--date", DAY, "--bookings", 5)
    demo("--date", DAY, "--bookings", 200)
    (run,) = plan_days([DAY], method="two-stage")
    assert run.plan.placements.filter(unplanned_reason="").count() == 200


def test_history_is_made_once_and_topped_up():
    with time_machine.travel(datetime(2028, 3, 26, 0, 5, tzinfo=ZONE)):
        demo("--date", DAY, "--bookings", 101)
        demo("--bookings", 25)
        assert [plan.day for plan in Plan.objects.filter(method="two-stage")] == [DAY]
        assert days("published") == list(range(-21, 2))
        assert days("draft") == [2, 3, 4]
        assert Booking.objects.count() == 27 * 25 + 101
        assert not Placement.objects.exclude(unplanned_reason="").exists()
        assert not Booking.objects.filter(booked_at__gte=F("told_pickup")).exists()
        assert differing() == {0, 1}

        told = list(Booking.objects.values_list("told_pickup"))
        demo("--bookings", 25)
        assert Plan.objects.count() == 26 + 4
        declined = Withdrawal.objects.values_list("accepted", "drive__answers__accepted")
        assert list(declined) == [(False, False)] * 4
        assert list(Booking.objects.values_list("told_pickup")) == told
    with time_machine.travel(datetime(2028, 3, 26, 0, 5, tzinfo=ZONE) + timedelta(days=3)):
        demo("--bookings", 25)
    assert days("published") == list(range(-21, 5))
    assert days("draft") == [5, 6, 7]
    assert Booking.objects.count() == 30 * 25 + 101
    assert differing() == {3, 4}


def differing():
    """The days with a customer who was told another time than is planned."""
    bookings = Booking.objects.in_bulk()
    return {
        (placement.plan.day - DAY).days
        for pk, placement in current_placements(bookings.values()).items()
        if placement.pickup.time.replace(second=0) != bookings[pk].told_pickup.replace(second=0)
    }


def test_an_installation_with_real_users_is_refused():
    make_user("admin")
    with pytest.raises(CommandError, match="users of its own"):
        demo("--date", DAY)
    assert (Booking.objects.count(), Carrier.objects.count()) == (0, 0)
    assert not Broker.load().is_demo


def test_imported_bookings_do_not_block_it():
    make_booking("2028-03-26 09:00")
    demo("--date", DAY, "--bookings", 3)
    assert Booking.objects.count() == 4


def test_a_real_user_keeps_name_and_password():
    Broker.objects.update_or_create(id=1, defaults={"is_demo": True})
    real = User.objects.create_user("planner", password="their-own", role="service")
    for _ in range(2):
        assert demo("--date", DAY, "--bookings", 1)[1].username == "planner2"
    assert authenticate(username="planner", password="their-own") == real


def test_logins_work_again_after_edits():
    users = demo("--date", DAY, "--bookings", 1)
    users[0].set_password("forgotten")
    users[0].save()
    Carrier.objects.filter(name="Taxi Fabel").update(name="Renamed")
    assert demo("--date", DAY, "--bookings", 1) == users
    assert Carrier.objects.count() == 6


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        (["--bookings", 0], "from 1 to"),
        (["--bookings", 1001], "from 1 to 1,000"),
        (["--date", "26-3-2028"], "not a date such as"),
        (["--date", "9999-12-31"], "year must be"),
    ],
)
def test_bad_options(args, cause):
    with pytest.raises(CommandError, match=cause):
        demo(*args)


def test_a_missing_airport_is_named():
    Airport.objects.filter(code="EIN").delete()
    with pytest.raises(CommandError, match="EIN"):
        demo("--date", DAY)
