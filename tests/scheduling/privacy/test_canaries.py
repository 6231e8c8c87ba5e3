"""One customer's details go in everywhere. After each kind of erasure, none is left anywhere."""

import json
from datetime import timedelta

import pytest
from django.core.management import call_command
from django.db import connection
from django.urls import reverse

from bookings.importing.models import Upload
from bookings.models import Booking
from scheduling.engine.instance import Instance
from scheduling.engine.plan import Plan as Solution
from scheduling.engine.validator import validate
from scheduling.plans.answers import answers_for
from scheduling.plans.changes import changes_since
from scheduling.plans.distances import point_name
from scheduling.plans.models import DistanceTable, Drive, Placement, Plan
from scheduling.plans.proposals import StaleError, accept
from scheduling.plans.publishing import publish
from scheduling.plans.repairing import accept_and_publish, propose_repair
from scheduling.plans.standing import standings
from scheduling.plans.stored_roads import whole_problem
from scheduling.plans.versions import current_plan, published_plan
from scheduling.privacy import retention
from scheduling.statements import closing
from scheduling.statements.statement import statements_for
from scheduling.statements.watching import changed_months
from scheduling.telling import cases
from scheduling.telling.links import opened_by, token_of
from tests.pages import text
from tests.plans import plan_for, run_day
from tests.scheduling.api.calls import refused
from tests.scheduling.plans.editing import edit, propose
from tests.scheduling.privacy.scanning import found, in_the_database_file, missing
from tests.scheduling.privacy.world import (
    AWAY,
    CANARIES,
    CANARY,
    DAY,
    HOME,
    MONTH,
    OTHER,
    OTHERS,
    WORDS,
    csv_of,
)
from tinkerplan.accounts.models import AuditEntry

pytestmark = pytest.mark.both_databases
EVERYWHERE = {
    *("bookings_booking.unpinned_lat", "bookings_flight.number", "accounts_auditentry.detail"),
    *("importing_upload.refused", "importing_upload.name", "geo_geocoderanswer.house"),
    *("plans_plan.problem", "plans_plan.reason", "plans_drive.reason", "plans_stop.lat"),
    *("plans_answer.reason", "outbox_message.body", ".eml", "telling_call.note"),
    *("statements_settlement.reason", "statements_correction.reason"),
    *("studies_storedsnapshot.data", "availability_dateexception.note"),
}
ON_REAL_ROADS = {
    *("geo_roadleg.origin", "geo_roadshape.key", "plans_tableleg.origin"),
    *("plans_planroads.answers", "plans_planroads.names", "plans_planroads.other_legs"),
}


def as_firms_and_others_know_it():
    drives = Drive.objects.order_by("pk").values_list("leaves_depot", "back_at_depot", "km", "pay")
    others = Placement.objects.filter(booking__name=OTHER["name"]).order_by("pk")
    answers = [{n: said.state for n, said in answers_for(p).items()} for p in Plan.objects.all()]
    return list(drives), list(others.values_list("pickup__time", "dropoff__time")), answers


def morning():
    drives = published_plan(DAY).drives.filter(leaves_depot__hour__lt=12)
    return [(d.number, d.leaves_depot, d.back_at_depot, round(d.km, 6), d.pay) for d in drives]


def cannot_come_back(world):
    pk = world.booking("FILE").pk
    for page in "restore", "edit":
        answer = world.client.post(reverse(f"bookings:{page}", args=[pk]), CANARY, follow=True)
        assert "can no longer be changed" in text(answer)
    assert (
        "erased" in refused(world.api("PATCH", "bookings/FILE/", {"status": "active"}))["reference"]
    )
    assert world.api(
        "POST", "bookings/", world.request, **{"idempotency-key": "order-1"}
    ).status_code in (400, 409)
    again = world.upload(csv_of(("FILE", f"{DAY} 20:00", CANARY, HOME)))
    assert "Not read, as the details of the booking were erased" in text(again)
    assert world.api.get("bookings/FILE/")["erased_at"]
    assert opened_by(token_of(world.booking("FORM"))) is None


@pytest.mark.parametrize("roads", ["real", pytest.param("formula", marks=pytest.mark.thorough)])
def test_one_customer_is_exported_and_erased_on_a_live_day(db, live, roads, request):
    if roads == "real":
        request.getfixturevalue("osrm")
        table = DistanceTable.objects.create(name="Made up", rows=1)
        table.legs.create(origin=point_name(*HOME), to="area NL-9711", km=190, minutes=120)
    world = live()
    world.upload(csv_of(("NEW", "2028-05-01 09:00", CANARY, HOME)), confirm=False)
    assert found(CANARIES) >= EVERYWHERE | (ON_REAL_ROADS if roads == "real" else set())
    assert missing(WORDS) == []
    figures, known, drives = world.figures(), as_firms_and_others_know_it(), morning()
    stale = propose("pin", day=DAY, booking="EARLY", what="ride")
    exact_legs = set(world.drive_of("FORM").stops.values_list("leg_km", flat=True)[:2])

    page = world.client.post(reverse("privacy:customer"), {"q": "06 8765 4321"})
    ticked = {"bookings": [one.lead.pk for one in page.context["found"] if one.sure]}
    exported = world.client.post(reverse("privacy:export"), ticked).content.decode()
    held = json.loads(exported)
    assert [b["reference"] for b in held["bookings"]] == ["FORM", "API", "API~2", "FILE"]
    assert [word for word in WORDS if word not in exported] == ["3511ZK"]
    assert not [value for value in [*OTHERS, "EARLY", "LATE", "Merel"] if value in exported]
    assert {"Piep overslept", "Piep is away", "WRONG1"} <= set(exported.split('"'))
    page = world.client.post(reverse("privacy:erase"), ticked | {"sure": "on"}, follow=True)
    assert "3 bookings are erased" in text(page)
    assert "1 file waiting to be imported" in text(page)

    assert found(CANARIES) == set()
    assert missing([*OTHERS, "Cello is big", "WRONG2"]) == []
    assert found([OTHER["email"]]) >= {"outbox_message.to", ".eml", "importing_upload.refused"}
    assert AuditEntry.objects.filter(action="erased", user=world.user, detail={}).count() == 3
    assert world.figures() == figures
    assert as_firms_and_others_know_it() == known
    assert exact_legs.isdisjoint(world.drive_of("FORM").stops.values_list("leg_km", flat=True))
    for plan in Plan.objects.all():
        solution = Solution.model_validate(plan.solution)
        assert validate(Instance(whole_problem(plan)), solution, totals=False) == []
    changes = changes_since(published_plan(DAY))
    assert (changes.added, changes.changed) == ([], [])
    assert not [case for case in cases.call_list() + cases.queue() if case.lead.erased_at]
    assert world.broken_pages(all_versions=roads == "formula") == {}
    cannot_come_back(world)

    # The day goes on for the others, and the morning's drives stay as their firms accepted them.
    with pytest.raises(StaleError):
        accept(stale, world.user)
    accept_and_publish(propose_repair(current_plan(DAY)), world.user)
    [rival] = (firm for firm in world.firms if firm != world.drive_of("LATE").carrier)
    edit("assign", day=DAY, booking="LATE", carrier=rival.name)
    publish(current_plan(DAY), world.user)
    edit("unpin", day=DAY, booking="LATE", what="drive")
    plan_for(DAY, method="two-stage", publish=True)
    assert morning() == drives
    assert {answers_for(published_plan(DAY))[d[0]].state for d in drives} == {"accepted"}
    assert found(CANARIES) == set()


@pytest.mark.parametrize("roads", ["formula", pytest.param("real", marks=pytest.mark.thorough)])
def test_a_day_is_erased_after_the_retention_period(transactional_db, live, roads, request):
    if roads == "real":
        request.getfixturevalue("osrm")
    world = live()
    world.at("12:00", MONTH + timedelta(40))
    closing.close(MONTH, statements_for(MONTH).digest(), world.user)
    later = MONTH + timedelta(50)
    world.upload(csv_of(("LATER", f"{later} 09:00", OTHER, AWAY)))
    assert found(WORDS) >= {"statements_closedline.why"}
    closed, rows = statements_for(MONTH).together().total, Placement.objects.count()
    world.at("12:00", DAY + timedelta(400))
    call_command("erase_old")
    assert not Booking.objects.exclude(erased_at=None)
    world.at("12:00", DAY + timedelta(418))
    figures = world.figures()

    turns = 1
    while not retention.erase_old(seconds=0).finished:
        turns += 1
    assert turns > 5

    assert found(CANARIES) == set()
    assert missing(OTHERS) == []
    assert found(OTHERS) == {f"bookings_booking.{name}" for name in (*OTHER, "lat", "lon")}
    if connection.vendor == "sqlite":
        assert in_the_database_file([*WORDS, *map(str, HOME), OTHER["name"]]) == [OTHER["name"]]
    assert world.figures() == figures
    assert changed_months(but=later) == []
    assert Placement.objects.count() < rows / 2
    assert not Upload.objects.exists()
    assert world.broken_pages(all_versions=True) == {}
    planned = standings([world.booking("FORM"), world.booking("FILE")])
    assert [standing.planning for standing in planned] == ["planned", "cancelled"]
    board = text(world.client.get(reverse("board:day", args=[DAY])))
    assert "personal details were erased" in board
    assert "Needs attention Nothing" in board
    erased = reverse("bookings:detail", args=[world.booking("FORM").pk])
    assert "Address erased" in text(world.client.get(erased))
    assert "were erased" in run_day(DAY, method="two-stage").error
    cannot_come_back(world)

    # Worked out anew from what is left, the month comes to the same.
    closing.reopen(MONTH, world.user)
    assert world.figures()[0] == figures[0]
    assert statements_for(MONTH).together().total == closed
    assert found(CANARIES) == set()
