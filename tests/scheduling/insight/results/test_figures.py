import pytest

from bookings.models import Promise
from carriers.models import Fleet, VehicleType
from scheduling.engine.plan import Plan as Solution
from scheduling.insight.break_even import by_band
from scheduling.insight.scenario.measuring import figures_of
from scheduling.plans.answering import accept, decline
from scheduling.plans.publishing import publish
from scheduling.plans.stored_roads import whole_problem
from scheduling.plans.versions import published_plan
from scheduling.telling.told import note_time
from tests.factories import local, make_booking
from tests.pages import text
from tests.plans import DAY, NEXT_DAY, change, plan_for
from tests.scheduling.insight.results.day import HOSTILE
from tests.scheduling.plans.editing import edit
from tinkerplan.accounts import audit

pytestmark = pytest.mark.both_databases
approx = pytest.approx


def check_savings(day):
    """Against the totals that the board shows, and against the lab's figures."""
    plan, tiles = published_plan(DAY), day.tiles("savings")
    co2 = dict(VehicleType.objects.values_list("name", "co2_grams_per_km"))
    solution = Solution.model_validate(plan.solution)
    lab = figures_of(whole_problem(plan), solution, discounts={}, co2=co2, economic=())
    assert list(tiles.values())[:4] == approx(
        [plan.saved_km, plan.saved_percent, lab.solo_cost - plan.cost, lab.solo_co2_kg - lab.co2_kg]
    )
    split = [lab.to_saved_km, lab.back_saved_km, plan.matching_saved_km]
    for sheet in ("Over time", "Airports", "Carriers"):
        columns = zip(*day.rows("savings", sheet).values(), strict=True)
        assert [sum(filter(None, column)) for column in columns] == approx(
            [*split, plan.carrier_choice_saved_km, plan.saved_km], abs=1e-6
        )
    return plan


def test_savings_are_those_of_the_version_that_stands_published(day):
    check_savings(day)
    assert day.tiles("savings", "remark")["Bookings combined"] == "4 of 5"
    assert "1 unplanned booking is left out" in text(day.get("savings"))
    airports = day.rows("savings", "Airports")
    assert (min(airports["AMS"][:3]) > 0, airports["EIN"]) == (True, approx([0] * 5, abs=1e-6))

    draft = edit("assign", booking="L", carrier="Taxi Duur", vehicle="bus")
    assert list(day.rows("savings", "Carriers")) == [HOSTILE]
    publish(draft, None)
    publish(edit("combine", "Asked for", bookings=["L"], onto="A"), None)
    assert check_savings(day).drives.exclude(flags=[]).exists()


def test_savings_of_a_repair_that_takes_an_extra_vehicle(day):
    Fleet.objects.update(count=0)
    day.firm.fleets.filter(vehicle_type__name="car").update(count=1)
    day.clock("08:10")
    day.change("C", airport_time=local(f"{DAY}T19:00"))
    day.repair()
    check_savings(day)
    VehicleType.objects.update(co2_grams_per_km=77)
    assert check_savings(day).drives.filter(extra_vehicle=True).exists()


def test_a_drive_is_offered_once_to_each_carrier_whose_last_word_counts(day):
    def drive(name):
        return [day.placement(name).pickup.drive]

    user = day.client.user
    decline(drive("A"), "Too early", user)
    assert day.rows("savings", "Declines")[HOSTILE] == [2, 0, 1, 1, 50]
    accept(drive("A"), user)
    decline(drive("L"), "No driver.", user)
    day.repair()
    decline(drive("L"), "no driver", user)
    change(day.other, name="Taxi Anders")
    assert day.rows("savings", "Declines") == {
        HOSTILE: [2, 1, 0, 1, 50],
        "Taxi Anders": [1, 0, 0, 1, 100],
        "Total": [3, 1, 0, 2, approx(200 / 3)],
    }
    reasons = day.page("savings").blocks["Reasons"].table().rows
    assert len({row[0] for row in reasons}) == 1
    assert [row[1:] for row in reasons] == [[HOSTILE, 1], ["Taxi Anders", 1]]


def test_promises_are_judged_only_on_recorded_times(day):
    def kept():
        return list(day.tiles("service", "remark").values())

    assert "No trips have ended" in text(day.get("service"))
    day.clock("12:00")
    assert kept() == ["0 of 0"] * 5 + ["4 of 4"]

    # A's detour uses up part of its allowance. New terms are not for bookings that were made.
    a, economic = day.placement("A"), day.bookings["A"].promise
    assert 1 < a.extra_minutes < 8
    change(economic, current=False)
    Promise.objects.create(name="economic", min_extra_minutes=60, max_extra_minutes=60)
    allowance = economic.min_extra_minutes
    assert allowance == 15
    late = round(allowance + 5 - a.extra_minutes / 2, 2)
    day.record("A", picked_up=0, dropped_off=late)
    day.record("B", picked_up=5, dropped_off=5)
    day.record("C", picked_up=6)
    day.record("D", no_show=10)
    # Telling C afterwards does not make the taxi punctual.
    note_time(day.bookings["C"].pk, local(f"{DAY}T08:36"), None, "desk")
    assert kept() == ["2 of 3", "2 of 3", "1 of 2", "1 of 2", "2 of 3", "0 of 4"]
    assert day.rows("service", "Causes")["Combined"][:4] == [2, 1, 1, 0]
    pickups = day.rows("service", "Pick-ups")
    assert [name for name, row in pickups.items() if row[1]] == [
        *("On the minute", "1–5 late", "6–10 late")
    ]

    day.clock("23:00")
    day.record("C", picked_up=None)
    day.record("L", picked_up=-2, dropped_off=20)
    # Having missed the flight, L takes a later one.
    day.clock("23:30")
    day.change("L", airport_time=local(f"{NEXT_DAY}T06:00"))
    assert kept() == ["3 of 3", "3 of 3", "1 of 3", "1 of 3", "3 of 3", "1 of 5"]
    assert day.rows("service", "Arrivals")["16–30 late"] == [2]
    assert day.rows("service", "Causes")["Rode alone"][:4] == [1, 1, 0, 1]
    assert day.rows("service", "Extra time")["Rode alone"] == approx([0, 22, 22], abs=0.05)
    day.change("C", status="cancelled")
    assert day.rows("service", "Carriers")[HOSTILE][:3] == [4, 1, 0]


def test_a_wait_runs_from_the_delayed_flight(day):
    day.clock("08:00")
    times = [local(f"{DAY}T08:30"), local(f"{DAY}T08:50")]
    day.change("C", airport_time=times[1])
    audit.record(None, "changed", day.bookings["C"], changes={"airport_time": times})
    day.clock("12:00")
    day.record("C", picked_up=20)
    day.record("D", picked_up=20)
    assert day.tiles("service", "remark")["Wait within promise"] == "1 of 2"
    # An edit afterwards does not undo the delay.
    day.change("C", notes="Left a scarf")
    assert day.tiles("service", "remark")["Wait within promise"] == "1 of 2"


def test_a_discount_counts_once_and_only_for_a_trip_that_stands(day):
    lab = figures_of(
        whole_problem(plan := published_plan(DAY)),
        Solution.model_validate(plan.solution),
        discounts={name: booking.discount for name, booking in day.bookings.items()},
        co2={},
        economic="ABCDU",
    )
    even = by_band(lab.band_economic, lab.band_discounts, lab.band_saved_cost)
    saved = lab.combination_saved_cost
    assert day.page("discounts").blocks["Break-even"].table().rows[-1] == approx(
        ("All", 4.5, saved / 4)
    )
    assert list(day.tiles("discounts").values()) == approx(
        [18, saved, saved - 18, saved / 4, lab.matching_saved_cost], abs=0.01
    )
    assert "The discount pays for itself: it cost €18.00" in even.verdict
    assert even.verdict in text(day.get("discounts"))

    # The plan still has them all. Their partners now ride alone.
    assert "still counted" not in text(day.get("savings"))
    day.change("A", status="cancelled")
    day.change("C", airport_time=local(f"{NEXT_DAY}T08:30"))
    assert list(day.tiles("discounts").values())[:2] == approx([10, 0], abs=1e-6)
    assert "does not pay for itself" in text(day.get("discounts"))
    assert "2 bookings are still counted" in text(day.get("savings"))
    # Each part of a split party has its own discount.
    make_booking(f"{NEXT_DAY}T08:30", "back", lead=day.bookings["C"], part=2, discount=2)
    plan_for(NEXT_DAY, publish=True, method="two-stage")
    assert day.tiles("discounts")["Discounts"] == 10 + 5 + 2


def test_a_band_without_bookings_has_no_break_even():
    even = by_band([0, 4], [0, 10], [0, 6])
    assert even.charts[1].table().rows[:2] == [("0–10", None, None), ("10–20", 2.5, 1.5)]
    assert "no discount was given" in by_band((), (), ()).verdict
    assert by_band([4], [0], [0]).verdict.startswith("No discount was given")
