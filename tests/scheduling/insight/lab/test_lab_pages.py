"""What a study's pages and workbook say, from stored figures."""

from io import BytesIO

import pytest
from django.urls import reverse
from openpyxl import load_workbook

from scheduling.insight.lab.baseline import Rebased
from scheduling.insight.lab.comparing import Comparison
from scheduling.insight.lab.design import Design
from scheduling.insight.lab.measures import MEASURES
from scheduling.insight.lab.pictures import frontier, sources
from scheduling.insight.studies.models import Study
from tests.pages import HOSTILE, client_for, queries, text
from tests.scheduling.insight.lab.stored import LIVE, listed, store, url

BETTER = {"km": 850, "cost": 1700, "extra_minutes": 140, "extra_counts": [0] * 13 + [10]}
GRID = Design(axes=[("max_driver_wait_minutes", [0, 45]), ("preset", ["current", "flexible"])])


@pytest.fixture
def planner(db):
    return client_for("planner")


def test_measures_are_worked_out_from_the_sums():
    # Extra: eight of 2 minutes, one of 4 and one of 10.
    figures = Rebased.model_validate(
        LIVE
        | {"extra_counts": [0, 8, 0, 1, 0, 0, 0, 0, 0, 1], "extra_minutes": 30}
        | {"extra_minutes_squared": 148, "waiting": 4, "wait_minutes": 50}
        | {"to_combinations": 2, "back_combinations": 1, "combination_saved_cost": 45}
        | {"matches": 5, "matching_saved_cost": 40, "solo_co2_kg": 90, "co2_kg": 70}
    )
    expected = {
        **{"mean_extra": 3, "deviation": 5.8**0.5, "median_extra": 2, "p90_extra": 4},
        **{"mean_wait": 12.5, "customer_minutes": 80, "net": 150, "outlay": 1850, "co2_saved": 20},
        **{"combination_km": 10, "combination_cost": 15, "match_km": 15, "match_cost": 8},
        **{"saved_percent": 10, "to_percent": 2, "carrier_choice_percent": -0.5},
    }
    assert {key: MEASURES[key].of(figures) for key in expected} == pytest.approx(expected)
    assert {measure.of(Rebased()) for measure in MEASURES.values()} == {0, None}


def test_only_finished_scenarios_with_the_same_bookings_are_compared_on_cost(planner):
    design = listed({"preset": "flexible"}, {"matching": False}, {"demand": 2}, *[{"seed": 1}] * 3)
    outcomes = BETTER, {"unplanned": 3, "cost": 900}, {"km": 800}, "failed", "cancelled", "running"
    study = store(design, *outcomes)
    response = planner.get(url("study", study))
    page = text(response)
    for sentence in (
        "The live policy saves 10.0% of the km (100 km, €200 before discounts) on 100 bookings.",
        "“2. Flexible” costs least: €100 less than live",
        "asks 120 more minutes of customers than live, and brings in €50 for each hour",
        "“4. Demand 2×” saves the largest share: 20.0%",
        "Bookings stay unplanned in scenario 3.",
        "The demand is different in scenario 4.",
        "3 scenarios are not finished",
        "Failed The solver stopped.",
        "2. Flexible Frontier 15.0 +5.0 250 +100 1,750 −100 4",
        "3. Matching off 3 unplanned 10.0 1,050 950 4",
        "4. Demand 2× Other demand 20.0 +10.0 150 1,850 4",
    ):
        assert sentence in page
    assert len(response.context["grid"].lines) == 4
    assert "Distance saved (km) 100 150 +50 100 200 Saved" in text(
        planner.get(url("figures", study))
    )
    assert "has no figures" in text(planner.get(url("scenario", study, 7)))
    assert "break even at €8.00 a booking" in text(planner.get(url("scenario", study, 2)))
    assert planner.get(url("scenario", study, 8)).status_code == 404


def test_the_frontier_has_what_nothing_beats(db):
    outcomes = [
        {"extra_minutes": 0, "cost": 1900},
        {"extra_minutes": 20, "cost": 1850},
        {"extra_minutes": 60, "cost": 1800},
        {},
        # A depot nearer by makes solo trips cheaper too: it saves less, and is better.
        {"extra_minutes": 90, "solo_cost": 1600, "cost": 1500},
        {"extra_minutes": 0, "cost": 1, "unplanned": 99},
        # Dearer drives, and cheaper once discounts are counted.
        {"extra_minutes": 70, "cost": 1810, "discounts": 0},
    ]
    comparison = Comparison(store(listed(*[{"matching": True}] * 7), *outcomes))
    found = [(point.entry.row.number, *point[1:]) for point in comparison.frontier]
    assert found == [(2, 0, 50), (1, 20, 150), (5, 20, 150), (8, 70, 190), (6, 90, 450)]
    assert frontier(comparison).table().header[2] == "Saved after discounts (€)"


def test_a_sweep_and_the_workbook_hold_numbers_and_names_stay_text(planner):
    study = store(GRID, {"cost": 1990}, {"cost": 1950}, "cancelled", BETTER, name="=1+1")
    sweep = planner.get(url("study", study), {"measure": "saved_cost"}).context["sweep"]
    [lines] = sweep.lines()
    assert lines.table().rows == [("0", 10, 50, 200), ("45", None, 300, 200)]
    assert lines.positions == [0, 45]

    book = load_workbook(BytesIO(planner.get(url("export", study), {"measure": "km"}).content))
    assert (book["Study"]["B1"].value, book["Study"]["B1"].data_type) == ("=1+1", "s")
    assert list(book["Sweep"].values)[1:] == [("Current", 900, None), ("Flexible", 900, 850)]
    for sheet, costs in {
        "Figures": [1800, 1990, 1950, 1700],
        "Against live": [None, 190, 150, -100],
    }.items():
        header, *rows = book[sheet].values
        assert len(set(header)) == len(MEASURES) + 1
        assert [row[header.index("Cost (€)")] for row in rows] == costs
    last = "5. Driver wait 45 min · Flexible"
    assert (last, "Driver wait", "45 min") in book["Changes"].values
    assert (last, "10–20", 10, 50, 80, 5, 8) in book["Distance bands"].values


def test_studies_are_listed_renamed_and_deleted(planner):
    index = reverse("insight:lab")
    assert "No studies yet" in text(planner.get(index))
    study = store(listed({"seed": 1}), {}, name=HOSTILE)
    few = queries(planner, index), queries(planner, url("study", study))
    wide = store(Design(axes=[("seed", list(range(8)))]), *[{}] * 7, BETTER)
    assert "“9. Seed 7”, the km saved go from 10.0% to 15.0%" in text(
        planner.get(url("study", wide))
    )
    assert (queries(planner, index), queries(planner, url("study", wide))) == few
    assert text(planner.get(url("figures", wide))).count("9. Seed 7") == 9

    assert HOSTILE in text(planner.get(url("delete", study)))
    assert "required" in text(planner.post(url("rename", study), {"name": " "}))
    assert "Better" in text(planner.post(url("rename", study), {"name": "Better"}, follow=True))
    planner.post(url("delete", study))
    assert list(Study.objects.all()) == [wide]
    assert planner.get(url("progress", study))["HX-Refresh"] == "true"


def test_a_study_that_no_worker_takes_says_so(planner, time_machine):
    study = store(listed({"seed": 1}), "queued")
    assert "No worker" not in text(planner.get(url("progress", study)))
    time_machine.move_to(study.created_at.timestamp() + 60)
    assert "No worker" in text(planner.get(url("progress", study)))


def test_a_worse_network_saves_less_everywhere_and_differences_agree(planner):
    # Against its own, longer solo trips it would save more than live.
    other = {"solo_km": 1200, "km": 950, "matching_saved_km": 225, "empty_saved_km": 250}
    other |= {"solo_cost": 2500, "cost": 1900.4, "discounts": 50.4, "solo_co2_kg": 99, "co2_kg": 9}
    study = store(listed({"dropped_carriers": ["Near"]}), other)
    assert "Without Near 5.0 −5.0 49 −101 1,951 +101" in text(planner.get(url("study", study)))
    assert sources(Comparison(study).done).table().rows[1][1:] == (2, 1, 22.5, -0.5, -20, 5)
    book = load_workbook(BytesIO(planner.get(url("export", study)).content))
    header, _, row = book["Against live"].values
    expected = {"Money saved (€)": -100, "Cost (€)": 100, "CO₂ saved (kg)": -9}
    expected |= {"Distance saved (km)": -50, "Saved by other depots (km)": -200}
    expected |= {"Saved empty (km)": 50}
    assert {name: row[header.index(name)] for name in expected} == expected


def test_a_slot_a_flat_sweep_and_the_live_preset_are_explained(planner):
    design = listed({"slot_minutes": 60}, {"preset": "current"}, {"preset": "mixed"})
    study = store(design, {"cost": 1700, "slot_minutes_added": 600}, {}, {})
    page = text(planner.get(url("study", study)))
    assert "for 600 minutes more in all. In all it asks 600 more minutes" in page
    assert "only the name of a preset. The study's live promise is: Mixed." in page
    assert "4. Mixed (live)" in page
    assert "by the slot (min) 0 600 +600" in text(planner.get(url("figures", study)))

    axes = [("max_extra_minutes", [15, 30, 45])]
    for base, outcomes, said in [
        (
            {},
            [{}] * 3,
            "nothing in this sweep. Extra time is also held to a share of the trip",
        ),
        ({"max_extra_fraction": None}, [{}, BETTER, BETTER], "nothing from 30 min upwards. “"),
        ({}, [{}, {}, BETTER], None),
    ]:
        page = text(planner.get(url("study", store(Design(base=base, axes=axes), *outcomes))))
        assert said in page if said else "changes nothing" not in page
