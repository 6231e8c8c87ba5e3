"""Asking for a study."""

import pytest
from django.core.exceptions import ValidationError

from scheduling.insight.lab.forms.sweep import read_values
from scheduling.insight.lab.knobs import KNOBS
from scheduling.insight.lab.starters import STARTERS
from scheduling.insight.scenario.changes import Changes
from scheduling.insight.studies.models import Study
from tests.factories import make_carrier
from tests.pages import DAY, HOSTILE, client_for, make_pair, text
from tests.scheduling.insight.lab.stored import listed, store, url

HEAD = {"name": "Mine", "first": DAY, "last": DAY}
LISTED = HEAD | {"kind": "listed", "scenario": "a"}
SWEEP = HEAD | {"kind": "sweep", "first_key": "max_driver_wait_minutes", "first_values": "0, 30"}
DEPOT = {"a-depot": "d", "d-name": "North", "d-at": "52,5 4,75", "d-like": "Taxi Voorbeeld"}
# As typed, and as stored.
EVERYTHING = {
    "preset": ("Flexible", "flexible"),
    "max_extra_fraction": ("7", 0.07),
    "min_extra_minutes": ("0", 0),
    "max_extra_minutes": (" 25 ", 25),
    "max_wait_minutes": ("10", 10),
    "spare_extra_as_wait": ("on", True),
    "max_driver_wait_minutes": ("No limit", None),
    "handling_minutes_per_passenger": ("0,5", 0.5),
    "handling_minutes_per_luggage_unit": (".1", 0.1),
    "slot_minutes": ("15", 15),
    "matching": ("off", False),
    "to_combinations": ("off", False),
    "back_combinations": ("on", True),
    "max_bookings_per_ride": ("3", 3),
    "method": ("Two-stage", "two-stage"),
    "economic_percent": ("62.5", 62.5),
    "demand": ("2", 2),
    "seed": ("1000000", 1_000_000),
    "dropped_carriers": (["Taxi Voorbeeld"], ["Taxi Voorbeeld"]),
}


@pytest.fixture
def planner(db):
    make_carrier()
    make_pair()
    return client_for("planner")


def asked():
    return [(row.name, row.given) for row in Study.objects.first().scenarios.all()]


def send_as_shown(client, address):
    """Posts the form with the values that it was drawn with."""
    form = client.get(address).context["form"]
    data = {"scenario": [each.prefix for each in form.listed]}
    for scenario in (*form.listed, form.base):
        data[f"{scenario.prefix}-depot"] = [depot.prefix for depot in scenario.depots]
        for each in (form, form.sweep, scenario, *scenario.depots):
            data |= {field.html_name: field.value() for field in each if field.value()}
    assert client.post(address, data).status_code == 302


def test_every_change_can_be_typed_and_comes_back_in_a_copy(planner):
    typed = {f"a-{key}": words for key, (words, _) in EVERYTHING.items()}
    response = planner.post(url("new"), LISTED | DEPOT | typed | {"a-name": HOSTILE})
    assert response.url == url("study", Study.objects.get())
    depot = {"name": "North", "lat": 52.5, "lon": 4.75, "like": "Taxi Voorbeeld"}
    given = {key: value for key, (_, value) in EVERYTHING.items()} | {"added_depots": [depot]}
    assert given.keys() == Changes.model_fields.keys()
    assert asked() == [("", {}), (HOSTILE, given)]

    send_as_shown(planner, url("copy", Study.objects.get()))
    assert Study.objects.first().name == "Copy of Mine"
    assert asked() == [("", {}), (HOSTILE, given)]


def test_each_starter_starts_what_it_stands_for(planner):
    sizes = {}
    for key, starter in STARTERS.items():
        send_as_shown(planner, f"{url('new')}?starter={key}&first={DAY}&last={DAY}")
        assert asked() == [(name, changes.given()) for name, changes in starter.design.scenarios()]
        sizes[key] = len({str(given) for _, given in asked()})
    # Or another term would bind, and the sweep would be flat.
    assert STARTERS["extra"].design.base == {"min_extra_minutes": 0, "max_extra_fraction": None}
    assert sizes == {"presets": 4, "extra": 11, "waits": 10, "methods": 28, "growth": 6}


def test_a_fault_is_named_and_nothing_typed_is_lost(planner):
    many = {"first_values": "1 to 20", "second_key": "seed", "second_values": "1-5"}
    cases = [
        (LISTED | {"a-demand": "11"}, "Scenario 2, Demand (×): “11” is not a number from 0.5 to"),
        (LISTED | {"a-max_wait_minutes": "no limit"}, "is not a whole number from 0 to 240"),
        (LISTED | {"a-max_extra_minutes": "10"}, "(15 min) would be above “Most extra time” (10"),
        (LISTED, "Scenario 2: Choose something to change"),
        (LISTED | {"scenario": []}, "Add a scenario to compare"),
        (LISTED | {"a-dropped_carriers": "Taxi Voorbeeld"}, "Drop carriers: Keep one carrier"),
        (LISTED | DEPOT | {"d-at": "95.0, 4.0"}, "Latitude, longitude: Latitude goes up to 90"),
        (LISTED | DEPOT | {"d-name": "taxi voorbeeld"}, "Depot's name: A carrier or another"),
        (SWEEP | {"first": "2031-01-01", "last": "2031-01-02"}, "no bookings in this period"),
        (SWEEP | {"last": "2032-01-01"}, "Last day: A period has at most 92 days"),
        (SWEEP | {"second_key": "max_driver_wait_minutes"}, "And vary: This is varied already"),
        (SWEEP | {"second_key": "seed"}, "Second values: Give at least two values"),
        (SWEEP | {"methods": "joint", "base-method": "Greedy"}, "Method: The sweep varies this"),
        (SWEEP | {"first_key": "max_extra_minutes"}, "and set “Extra time always allowed” to 0"),
        (SWEEP | many, "These are 100 scenarios, and the most is 99"),
    ]
    for data, fault in cases:
        response = planner.post(
            url("new"), data | {"base-seed": "" if "first_key" in data else "x7"}
        )
        shown = "\n".join(f"{where}: {error}" for _, where, error in response.context["faults"])
        assert fault in shown
        assert len(response.context["faults"]) == 1
        page = response.content.decode()
        assert all(f'value="{value}"' in page for value in data.values() if value)
        # The kind that was not chosen is kept, and not judged.
        assert "first_key" in data or 'value="x7"' in page
    assert not Study.objects.exists()


def test_the_bookings_of_a_period_are_counted(planner):
    make_pair(hour=23, status="cancelled")
    assert text(planner.get(url("count"), HEAD)) == "This period has 2 bookings."
    assert "before the first" in text(planner.get(url("count"), HEAD | {"last": "2030-01-01"}))


def test_values_are_lists_or_ranges():
    def read(key, typed):
        return read_values(KNOBS[key], typed)

    assert read("handling_minutes_per_passenger", "0 to 0.3 by 0.1") == [0, 0.1, 0.2, 0.3]
    assert read("max_driver_wait_minutes", "no limit; 60, 0-40 by 30, 0") == [0, 30, 60, None]
    assert read("max_extra_fraction", "10, 100") == [0.1, 1]
    assert read("preset", "flexible, Current") == ["current", "flexible"]
    for typed, fault in {
        "0 to 999999": "1000000 values",
        "5 to 1": "upwards",
        "1 to 5 by 0": "above 0",
        "1, nan": "“nan” is not",
        "1 2": "“1 2” is not",
    }.items():
        with pytest.raises(ValidationError, match=fault):
            read("seed", typed)


def test_a_copy_does_not_quietly_lose_a_carrier_that_is_gone(planner):
    depot = {"name": "North", "lat": 52.5, "lon": 4.75, "like": "Old"}
    study = store(listed({"dropped_carriers": ["Old"], "added_depots": [depot]}), {})
    assert "Old (no longer active)" in text(planner.get(url("copy", study)))
    data = LISTED | DEPOT | {"a-dropped_carriers": "Old", "d-like": ""}
    response = planner.post(url("copy", study), data)
    assert [where for _, where, _ in response.context["faults"]] == [
        "Scenario 2, Drop carriers",
        "Scenario 2, Vehicles and rates as at",
    ]
    # Or the browser would choose the first carrier.
    assert '<option value="" selected>' in str(response.context["form"].listed[0].depots[0]["like"])


def test_a_number_is_never_read_as_another():
    share = KNOBS["max_extra_fraction"]
    with pytest.raises(ValidationError, match="from 0 to 1000"):
        share.read("1,000")
    assert [share.read(each) for each in ("1000", "12,5", "0,125")] == [10, 0.125, 0.00125]


def test_a_depot_far_from_every_booking_is_pointed_out(planner):
    for at, far in {"53.5, 3.0": True, "52.15, 5.0": False}.items():
        page = text(planner.post(url("new"), LISTED | DEPOT | {"d-at": at}, follow=True))
        assert ("km from the nearest booking's address" in page) == far
    assert Study.objects.count() == 2
    assert "too many changes" in text(
        planner.post(url("new"), {"packed": "&" * 20_001}, follow=True)
    )
