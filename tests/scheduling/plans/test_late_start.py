"""A day that is planned or changed when some of it has passed."""

from datetime import timedelta

import pytest
from django.urls import reverse

from bookings.checking import OrderError
from bookings.models import Booking
from bookings.saving import save_orders
from scheduling.api.moving import move_flight
from scheduling.plans import runs
from scheduling.trips.models import TripEvent
from tests.factories import local, make_booking, make_carrier, make_order, make_user
from tests.pages import client_for, text
from tests.plans import DAY, NEXT_DAY, held, plan_for
from tests.scheduling.plans.editing import edit


@pytest.mark.parametrize("pinned", [False, True])
def test_after_a_lost_night_no_drive_leaves_in_the_past(carrier, time_machine, pinned):
    time_machine.move_to(local("2027-03-09T09:00"))
    make_carrier("Taxi Duur", cost_per_km=2)
    make_booking(f"{DAY}T08:00", reference="gone")
    make_booking(f"{DAY}T09:00", "back", reference="landed")
    make_booking(f"{DAY}T20:00", reference="later")
    assert plan_for().drives.count() == 2
    if pinned:
        edit("assign", booking="later", carrier="Taxi Duur")
        edit("pin", booking="gone", what="drive")

    time_machine.move_to(local(f"{DAY}T07:30"))
    planner, review = client_for("planner"), reverse("board:review", args=[DAY])
    assert "Drive 1 should have left by now." in text(planner.get(review))
    run = runs.plan_day(DAY)
    assert "No drive can leave before 07:45." in run.log
    assert not run.plan.drives.filter(leaves_depot__lt=local(f"{DAY}T07:45")).exists()
    missed = run.plan.placements.get(pickup=None)
    assert missed.booking.reference == "gone"
    assert "from now on" in missed.unplanned_reason
    assert run.plan.drives.filter(carrier__name="Taxi Duur", pinned=True).count() == pinned
    assert "should have left" not in text(planner.get(review))


@pytest.mark.parametrize(("kind", "second_taxi"), [("picked_up", False), ("no_show", True)])
def test_whoever_was_picked_up_gets_no_second_taxi(carrier, time_machine, kind, second_taxi):
    def book(when):
        save_orders([make_order("A", flight_time=local(when))], None, source="form")

    time_machine.move_to(local("2027-03-09T09:00"))
    book(f"{DAY}T20:00")
    plan_for(publish=True, method="greedy")
    time_machine.move_to(local(f"{DAY}T17:30"))
    booking = Booking.objects.get()
    TripEvent.objects.create(carrier=carrier, day=DAY, number=1, kind=kind, booking=booking)
    book(f"{DAY}T20:30")
    if second_taxi:
        book(f"{NEXT_DAY}T09:00")
    else:
        with pytest.raises(OrderError, match="Make a new booking"):
            book(f"{NEXT_DAY}T09:00")
    assert bool(held(plan_for(NEXT_DAY, method="greedy"))) == second_taxi


def test_one_who_was_picked_up_does_not_hold_back_the_rest_of_their_flight(carrier, time_machine):
    time_machine.move_to(local(f"{DAY}T19:00"))
    orders = [make_order(name, flight_time=local(f"{DAY}T23:00")) for name in "AB"]
    save_orders(orders, None, source="form")
    gone = Booking.objects.get(reference="A")
    TripEvent.objects.create(carrier=carrier, day=DAY, number=1, kind="picked_up", booking=gone)
    move_flight(gone.flight_id, local(f"{NEXT_DAY}T08:00"), make_user("planner"))
    times = dict(Booking.objects.values_list("reference", "airport_time"))
    assert times == {"A": gone.airport_time, "B": gone.airport_time + timedelta(hours=9)}
