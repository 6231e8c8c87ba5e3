import subprocess
import sys

import pytest

from scheduling.engine.instance import Instance
from scheduling.engine.questions import HandStop, PlaceKind, QuestionError, Questions
from scheduling.engine.validator import validate
from tests.problems import (
    AMS,
    DEPOT,
    MAARSSEN,
    UTRECHT,
    ZEIST,
    booking,
    carrier,
    leg,
    problem,
    promise,
    shape,
)
from tests.scheduling.engine.questions.days import (
    EveryPlace,
    asked,
    at,
    by_hand,
    changed,
    random_day,
)

NEIGHBOURS = booking("A"), booking("B", at=MAARSSEN)


def test_joining_a_ride_gives_the_drives_the_saving_and_whose_time_moves():
    day = problem(*NEIGHBOURS)
    plan = by_hand(day, "+A -A", "+B -B")
    questions = Questions(day, plan)
    (place,) = questions.best_places("B")
    edited = questions.apply(place)
    assert (place.kind, place.references, place.joins) == (PlaceKind.JOINS_RIDE, ("B",), ("A",))
    assert (shape(edited), edited.method, place.replaces) == (["+A +B -AB"], "edited", plan.drives)
    assert place.km_change == pytest.approx(edited.km - plan.km, abs=0.002)
    assert place.cost_change < -50
    (moved,) = place.changed_pickups
    assert (moved.reference, moved.before) == ("A", plan.drives[0].stops[0].time)
    assert moved.after == edited.drives[0].stops[0].time < moved.before


def test_the_receiving_drive_takes_a_larger_vehicle_from_another_carrier():
    carriers = [carrier(vehicles=["car"]), carrier("Zeist", ZEIST, ["bus"])]
    day = problem(booking("A", passengers=3), booking("B", passengers=3), carriers=carriers)
    (place,) = asked(day, "+A -A", "+B -B").best_places("B")
    assert [(drive.carrier, drive.vehicle) for drive in place.drives] == [("Zeist", "bus")]
    assert place.changed_carriers == ("A", "B")


def three_rides(**settings):
    rides = booking("A"), booking("B", "08:30", "back"), booking("C", "10:30")
    return problem(*rides, **settings)


def test_a_drive_whose_driver_would_wait_too_long_is_split():
    day = three_rides()
    questions = asked(day, "+A -A +B -B +C -C")
    place = questions.best_places("B")[-1]
    assert shape(questions.apply(place)) == ["+A -A", "+B -B", "+C -C"]
    assert (place.kind, place.drives[0].references) == (PlaceKind.OWN_DRIVE, ["B"])
    alone = by_hand(day, "+A -A", "+B -B", "+C -C").cost
    assert place.cost_change == pytest.approx(alone - by_hand(day, "+A -A +B -B +C -C").cost)


def test_the_parts_of_a_split_drive_need_vehicles_too():
    day = three_rides(carriers=[carrier(vehicles=["car"], count=1)])
    assert asked(day, "+A -A +B -B +C -C").best_places("B") == ()


def test_a_ride_that_only_held_with_the_booking_in_it_falls_apart():
    # B's handling at the first airport is what makes C reach the second on time.
    day = problem(
        booking("A", luggage=0),
        booking("B", luggage=10),
        booking("C", "08:30", airport="RTM", luggage=0),
        economic=promise(least=60, most=60),
        legs=[leg(AMS, (51.9489, 4.4339), 20)],
        handling_minutes_per_luggage_unit=1,
    )
    questions = asked(day, "+ABC -AB -C")
    plans = [questions.apply(place) for place in questions.best_places("B")]
    assert ["+A -A", "+B -B", "+C -C"] in map(shape, plans)
    assert all(validate(Instance(day), plan) == [] for plan in plans)


def test_an_unplanned_booking_leaves_in_the_one_gap_that_a_vehicle_has():
    busy = [
        {"start": at(start).isoformat(), "end": at(end).isoformat()}
        for start, end in (("05:00", "07:50"), ("09:30", "12:00"))
    ]
    day = problem(
        booking("A", "08:00", "back"),
        economic=promise(wait=60),
        carriers=[carrier(vehicles=["car"], count=1, busy=busy)],
        legs=[leg(DEPOT, AMS, 20), leg(AMS, UTRECHT, 40), leg(UTRECHT, DEPOT, 30)],
    )
    (place,) = asked(day).best_places("A")
    assert [(c.before, c.after) for c in place.changed_pickups] == [(None, at("08:10"))]
    assert place.replaces == ()


def test_hours_and_now_decide_who_can_drive():
    hours = [{"start": at("09:00").isoformat(), "end": at("18:00").isoformat()}]
    carriers = [{**carrier(), "available": hours}, carrier("Far", (52.9, 6.5))]
    day = problem(booking("A"), carriers=carriers)
    assert [place.drives[0].carrier for place in asked(day).best_places("A")] == ["Far"]
    assert asked(changed(day, now=at("07:00").isoformat())).best_places("A") == ()


def test_bookings_that_are_kept_together_move_as_one():
    day = changed(problem(*NEIGHBOURS, booking("C")), keep_together=[["A", "B"]])
    questions = asked(day, "+A +B -AB", "+C -C")
    (place,) = questions.best_places("B")
    assert (place.references, shape(questions.apply(place))) == (("A", "B"), ["+AC +B -ABC"])


def test_a_pin_on_a_booking_under_way_does_not_hold_back_its_partner():
    day = problem(*NEIGHBOURS, booking("C"))
    gone = by_hand(day, "+A -A").drives[0].model_dump(mode="json")
    day = changed(day, keep_together=[["A", "B"]], drives_under_way=[gone])
    questions = Questions(day, by_hand(day, "+A -A", "+B -B", "+C -C"))
    assert [place.joins for place in questions.best_places("B")] == [("C",)]
    assert questions.best_places("A") == ()


def test_a_drive_pinned_with_a_reason_is_left_alone_and_can_be_mended_once_unpinned():
    day = problem(booking("A"), booking("B", "09:00"), booking("C", "09:00"))
    plan = by_hand(day, "+AB -AB", "+C -C")
    pin = {**plan.drives[0].model_dump(mode="json"), "reason": "B agreed"}
    assert Questions(changed(day, pinned_drives=[pin]), plan).best_places("C") == ()
    questions = Questions(day, plan)
    mended = questions.apply(questions.best_places("B")[0])
    assert (shape(mended), validate(Instance(day), mended)) == (["+A -A", "+BC -BC"], [])


def test_a_place_of_an_older_plan_is_refused():
    day = problem(*NEIGHBOURS)
    questions = asked(day, "+A -A", "+B -B")
    (place,) = questions.best_places("B")
    with pytest.raises(QuestionError, match="has changed"):
        Questions(day, questions.apply(place)).apply(place)


def test_bad_questions_are_named():
    day = problem(*NEIGHBOURS)
    with pytest.raises(QuestionError, match="no booking 'Z'"):
        asked(day).best_places("Z")
    with pytest.raises(QuestionError, match="0 or more"):
        asked(day).best_places("A", -1)
    with pytest.raises(QuestionError, match="drive 1: B: no such booking"):
        Questions(day.only("A"), by_hand(day, "+B -B"))
    with pytest.raises(QuestionError, match="has A twice"):
        Questions(day, by_hand(day, "+A -A", "+A -A"))


def test_nowhere_to_go():
    assert asked(problem(booking("A", passengers=9))).best_places("A") == ()
    assert asked(problem(booking("A"), carriers=[])).best_places("A") == ()


def test_no_solver_is_loaded():
    code = "import sys, scheduling.engine.questions; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "scheduling.engine.questions" in loaded
    assert not {"numba", "mip", "highspy", "django"}.intersection(loaded)


def all_places(problem, plan, name):
    """Each must make a valid plan, at the cost that it states."""
    instance, questions = Instance(problem), Questions(problem, plan)
    places = questions.best_places(name, 1000)
    for place in places:
        edited = questions.apply(place)
        assert validate(instance, edited) == []
        assert edited.cost - plan.cost == pytest.approx(place.cost_change, abs=0.002)
        assert name not in [unplanned.reference for unplanned in edited.unplanned]
    return places


@pytest.mark.parametrize("seed", range(24))
def test_equal_to_trying_every_position(seed):
    counts = seed % 3 == 0
    data, day, plan = random_day(seed, pins=seed % 2 == 0, counts=counts, waits=not counts)
    every = EveryPlace(data, plan)
    for name in every.world.bookings:
        found = [place.cost_change for place in all_places(day, plan, name)]
        assert found == pytest.approx(every.changes(name), abs=0.05)


@pytest.mark.parametrize("seed", range(100, 108))
def test_places_are_valid_with_waits_counts_and_hours_at_once(seed):
    data, day, plan = random_day(seed, pins=True, counts=True)
    # Hours that the plan's own drives only just keep.
    questions, carriers = Questions(day, plan), data["carriers"]
    for firm in carriers:
        own = [trial_of(questions, d) for d in plan.drives if d.carrier == firm["name"]]
        if own:
            start, end = min(t.leaves for t in own), max(t.returns for t in own)
            firm["available"] = [{"start": start.isoformat(), "end": end.isoformat()}]
    day = changed(day, carriers=carriers)
    for name in Instance(day).number:
        changes = [place.cost_change for place in all_places(day, plan, name)]
        assert changes == pytest.approx(sorted(changes), abs=0.05)


def trial_of(questions, drive):
    stops = [HandStop(stop.pickup, stop.dropoff, stop.time) for stop in drive.stops]
    return questions.try_drive(drive.carrier, drive.vehicle, stops)
