import json
from datetime import timedelta

import pytest
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from bookings.models import Booking
from scheduling.desk.pickups import pickups
from scheduling.engine.methods import solve
from scheduling.plans.models import Drive
from scheduling.plans.runs import work_on
from tests.factories import local, make_carrier
from tests.scheduling.api.calls import DAY, Api, plan, refused, trip

QUERIES_FOR_A_DAYS_ANSWERS = 4
START = {"day": str(DAY), "method": "two-stage"}


def test_from_a_run_to_a_published_pickup(shop, planner):
    shop.book("A")
    shop.book("HEAVY", passengers=1, luggage=99)
    started = planner("POST", "runs/", START)
    assert (started.status_code, started.json()["status"]) == (202, "queued")
    assert planner.ok("POST", "runs/", START)["id"] == started.json()["id"]
    assert "under way" in refused(planner("POST", "runs/", START | {"method": "greedy"}), 409)
    work_on(started.json()["id"], lambda problem, method, _limit: solve(problem, method))

    run = planner.get(started["Location"])
    url = f"plans/{run['plan_id']}/"
    draft = planner.get(url)
    assert (run["status"], draft["status"], draft["version"]) == ("done", "draft", 1)
    assert [row["reference"] for row in draft["unplanned"]] == ["HEAVY"]
    assert shop.get("bookings/A/")["published_pickup"] is None
    assert planner.all("drives/", "id") == []

    since = f"bookings/?published_since={timezone.now():%Y-%m-%dT%H:%M:%S}Z"
    assert shop.all(since, "reference") == []
    published = planner.ok("POST", f"{url}publish/")
    assert planner.ok("POST", f"{url}publish/") == published
    assert published["published_by"] == run["started_by"]
    assert run["started_by"] == f"Control room (API token {planner.token.pk})"
    assert shop.all(since, "reference") == ["A", "HEAVY"]
    [drive] = planner.get(f"drives/?day={DAY}")["results"]
    pickup, dropoff = drive["stops"]
    assert (pickup["kind"], dropoff["airport"]) == ("pickup", "AMS")
    assert dropoff["time"] == "2028-03-14T07:30:00+01:00"
    assert local(shop.get("bookings/A/")["published_pickup"]) == local(pickup["time"]).replace(
        second=0
    )


def test_a_queued_run_can_be_stopped(planner):
    url = f"runs/{planner.ok('POST', 'runs/', START)['id']}/stop/"
    assert [planner.ok("POST", url)["status"] for _ in range(2)] == ["cancelled"] * 2
    assert planner.all("runs/?status=queued", "id") == []


def test_a_plan_that_is_out_of_date_is_not_published(shop, planner):
    shop.book("A")
    first = plan(publish=False)
    shop.ok("PATCH", "bookings/A/", {"passengers": 3})
    assert "A. Take in the changes" in refused(planner("POST", f"plans/{first.pk}/publish/"), 409)
    plan(publish=False)
    assert planner.all(f"plans/?day={DAY}&page_size=1", "version") == [2, 1]


def test_the_files_are_those_of_export_day(shop, planner, tmp_path):
    shop.book("A")
    made, files = plan(), {name: tmp_path / name for name in ("problem", "plan")}
    call_command("export_day", str(DAY), **files)
    for name, path in files.items():
        assert planner.get(f"plans/{made.pk}/{name}-file/") == json.loads(path.read_text())


def test_pickups_are_those_of_the_service_desk(shop):
    names = ("SAME", "RENAMED", "MOVED", "MORE", "OFF")
    shop.ok("POST", "bulk-bookings/", {"create": [trip(name) for name in names]})
    shop.book("HEAVY", passengers=1, luggage=99)
    shop.book("BIG", passengers=12)
    plan()
    shop.book("NEW")
    changes = [
        {"reference": "RENAMED", "name": "B"},
        {"reference": "MOVED", "flight_time": "2028-03-20T09:40"},
        {"reference": "MORE", "passengers": 3},
    ]
    shop.ok("POST", "bulk-bookings/", {"change": changes, "cancel": [{"reference": "OFF"}]})
    parts = [part for parts in shop.all("bookings/", "parts") for part in parts]
    assert {part["reference"]: part["planning"] for part in parts} == {
        **dict.fromkeys(("SAME", "RENAMED", "BIG", "BIG~2"), "planned"),
        **dict.fromkeys(("MOVED", "MORE"), "changed"),
        **{"OFF": "cancelled", "HEAVY": "unplanned", "NEW": "unpublished"},
    }
    times = {p["reference"]: p["published_pickup"] and local(p["published_pickup"]) for p in parts}
    assert times == {
        row.booking.reference: row.time for row in pickups(list(Booking.objects.all()))
    }


def test_a_carrier_gets_only_its_own_published_drives(shop, planner, carrier):
    other = make_carrier("Taxi Elders", at=(51.44, 5.47))
    shop.book("OURS", phone="0612345678", email="a@example.org")
    shop.book("THEIRS", airport="EIN", postcode="", city="Eindhoven")
    old = plan()
    shop.book("LATER", flight_time="2028-03-14T20:00")
    published = plan()
    shop.ok("PATCH", "bookings/LATER/", {"passengers": 1})
    draft = plan(publish=False)
    firm = Api("carrier", carrier)

    own = set(published.drives.filter(carrier=carrier).values_list("pk", flat=True))
    assert set(firm.all("drives/", "id")) == own
    assert 0 < len(own) < published.drives.count()
    for query in (f"plan_id={draft.pk}", f"plan_id={old.pk}", f"carrier_id={other.pk}"):
        assert firm.all(f"drives/?{query}", "id") == [] != planner.all(f"drives/?{query}", "id")
    for pk in Drive.objects.values_list("pk", flat=True):
        assert firm("GET", f"drives/{pk}/").status_code == (200 if pk in own else 404)
    assert b"example.org" not in firm("GET", "drives/").content

    def seen(api, query=""):
        stops = [stop for stops in api.all(f"drives/?{query}", "stops") for stop in stops]
        rows = [row for stop in stops for row in stop["bookings"]]
        return {row["reference"]: (row["cancelled"], row["changed"], row["phone"]) for row in rows}

    assert seen(firm) == {"OURS": (False, False, "+31612345678"), "LATER": (False, True, "")}
    assert seen(planner, f"plan_id={draft.pk}")["LATER"] == (False, False, "")
    shop.ok("DELETE", "bookings/OURS/")
    assert seen(firm)["OURS"] == (True, False, "")


def test_lists_take_the_same_queries_however_long(shop, planner):
    def add(day):
        time = f"{day}T09:40"
        out, big = f"OUT {day}", f"BIG {day}"
        shop.book(out, flight_time=time)
        shop.book(big, flight_time=time, flight="HV5", passengers=12, outward=out)
        shop.book(f"HEAVY {day}", flight_time=time, passengers=1, luggage=99)
        planner.ok("PATCH", f"bookings/OUT {DAY}/", {"name": str(day)})
        planner.ok("POST", f"plans/{plan(day, publish=False).pk}/publish/")
        planner.ok("POST", "runs/", {"day": str(day + timedelta(100))})

    def measure(path):
        with CaptureQueriesContext(connection) as captured:
            rows = len(planner.get(path)["results"])
        return rows, sum(query["sql"].startswith(("SELECT", "DECLARE")) for query in captured)

    paths = ("bookings/", f"booking-history/OUT {DAY}/", "flights/", "runs/", "plans/", "drives/")
    add(DAY)
    before = list(map(measure, paths))
    for days in (3, 6):
        add(DAY + timedelta(days))
    for path, (rows, queries) in zip(paths, before, strict=True):
        more_rows, more_queries = measure(path)
        if path == "drives/":
            # The answers are read day by day. test_firms.py adds drives to one day.
            more_queries -= 2 * QUERIES_FOR_A_DAYS_ANSWERS
        assert (path, more_queries, more_rows > rows) == (path, queries, True)


@pytest.mark.parametrize("day", ["0001-01-01", "9999-12-31", "2028-02-30", "14-03-2028", 20280314])
def test_a_run_needs_a_real_day(planner, day):
    assert list(refused(planner("POST", "runs/", {"day": day}))) == ["day"]
