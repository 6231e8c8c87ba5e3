import csv
import io
import re
from datetime import date
from decimal import Decimal
from uuid import uuid4

import pytest
from django.urls import reverse
from openpyxl import load_workbook

from scheduling.statements.models import ClosedMonth, Correction, Settlement, Terms
from scheduling.statements.reckoning import keeping
from scheduling.statements.statement import statements_for
from scheduling.trips.models import TripEvent
from tests.factories import make_booking, make_carrier
from tests.pages import DAY, HOSTILE, client_for, queries, text, text_when_loaded
from tests.scheduling.statements.story import MONTH
from tests.versions import make_version
from tinkerplan.accounts.models import AuditEntry

APRIL, MAY = date(2031, 4, 1), date(2031, 5, 1)


def url(name, *args):
    return reverse(f"statements:{name}", args=args)


def send(client, name, *args, **data):
    return text(client.post(url(name, *args), data, follow=True))


def actions():
    entries = AuditEntry.objects.filter(subject_type__startswith="statements.")
    return list(entries.values_list("action", flat=True))


def test_both_sides_see_the_same_figures_on_the_page_and_in_the_files(story):
    story.tell("publish A1=X$90.10 A2=Y$60 B3=Z$777; accept 1 3; at 23:00")
    pk = story.firms["A"].pk
    firm, planner = client_for("carrier", story.firms["A"]), client_for("planner")
    correction = {"amount": "-10.25", "reason": f"={HOSTILE}", "token": uuid4()}
    for _twice in range(2):
        assert "correction is added" in send(planner, "correct", pk, MONTH, **correction)

    own, theirs = firm.get(url("mine")), planner.get(url("firm", pk))
    assert own.context["statement"] == theirs.context["statement"]
    for page in own, theirs:
        assert "Total for March 2031 €79.85" in text(page)
        assert "Never answered, and no times were recorded. Pay €60.00" in text(page)
        assert HOSTILE in text(page)
        for hidden in HOSTILE, "Geheim", "Bravo", "777.00":
            assert hidden not in page.content.decode()
    assert url("settle", pk, DAY, 2) in theirs.content.decode()
    assert "/carriers/" not in own.content.decode()
    overview = text(planner.get(url("overview")))
    assert "Taxi Alfa 1 €90.10 €0.00 −€10.25 €79.85 1 · €60.00" in overview
    assert "All carriers 2 €867.10 €0.00 −€10.25 €856.85" in overview

    file = firm.get(url("mine_csv", MONTH)).content
    assert file == planner.get(url("firm_csv", pk, MONTH)).content
    rows = list(csv.DictReader(io.StringIO(file.decode("utf-8-sig"))))
    assert [row["Amount (€)"] for row in rows] == ["90.10", "0.00", "-10.25"]
    assert rows[2]["Why"] == f"'={HOSTILE}"
    for client, name, totals in (
        (firm, "mine", [79.85]),
        (planner, "overview", [79.85, 777, 856.85]),
    ):
        book = load_workbook(io.BytesIO(client.get(url(f"{name}_xlsx", MONTH)).content))
        assert [cell.value for cell in book["Totals"]["F"][1:]] == totals
        assert sum(cell.value for cell in book["Lines"]["J"][1:]) == pytest.approx(totals[-1])
    assert "Nothing in this month" in text(firm.get(own.context["links"]["before"]))
    assert firm.get("/statements/mine/2031-13/").status_code == 404


def test_what_needs_a_look_comes_first_and_the_rest_is_folded_by_day(story):
    story.bookings["W"] = make_booking(f"{DAY} 08:00", reference="W")
    story.tell("publish A1=X A2=Y A3=Z$60 A4=W$40; accept 2 3; at 07:00; record A2 no_show Y")
    story.tell("record A4 picked_up W; at 23:00")
    page = client_for("carrier", story.firms["A"]).get(url("mine"))
    assert re.search(
        "Total €167.50 .* Not confirmed .* Drive 1 .* Drives with a remark .* Drive 2 .* €67.50 "
        "Drives as planned .* 2 drives €100.00 .* Subtotal €100.00 Total for March 2031 €167.50",
        text(page),
    )
    (folded,) = re.findall('<details id="driven.*?</details>', page.text, re.DOTALL)
    assert re.findall(r"Drive (\d)", folded) == ["3", "4"]


def test_days_that_are_kept_follow_every_change(story, monkeypatch):
    monkeypatch.setattr(keeping, "FEWEST_LINES_KEPT", 0)
    monkeypatch.setattr(keeping, "_kept", {})
    steps = "publish A1=X A2=Y A3=Z; accept 1 2; cancel Y; publish A1=X B3=Z; at 08:30; at 09:01"
    for step in f"{steps}; record A1 no_show X; settle B3 not_driven".split(";"):
        story.tell(step)
        assert statements_for(MONTH, kept=True).firms == statements_for(MONTH).firms, step
    Settlement.objects.update(reason="(erased)")
    assert statements_for(MONTH, kept=True).firms == statements_for(MONTH).firms
    monkeypatch.setattr(keeping, "jobs_between", None)
    assert statements_for(MONTH, kept=True).firms


def test_a_long_statement_has_the_lines_of_the_day_that_is_asked_for(story, monkeypatch):
    monkeypatch.setattr("scheduling.statements.views.MOST_SENT_WHOLE", 0)
    story.tell("publish A1=X; accept 1; at 23:00")
    firm = client_for("carrier", story.firms["A"])
    shown = ["Drive 1" in text(firm.get(url("mine"), {"day": day})) for day in ("", DAY, "all")]
    assert shown == [False, True, True]


def test_settling_and_correcting_refuse_what_cannot_be_and_keep_what_was_typed(story):
    story.tell("publish A1=X A2=Y; at 05:00; publish A1=X")
    pk, planner = story.firms["A"].pk, client_for("planner")
    driven = {"verdict": "driven", "version": 1, "reason": "Rang the firm"}
    assert "not over yet" in send(planner, "settle", pk, DAY, 1, **driven)
    assert "not due to leave yet" in send(planner, "settle", pk, DAY, 2, **driven)
    story.at("10:00")
    stale = planner.post(url("settle", pk, DAY, 1), driven | {"version": 7})
    assert "has changed" in text(stale)
    assert b'value="Rang the firm"' in stale.content
    assert b'name="version" value="1"' in stale.content
    assert planner.get(url("settle", story.firms["B"].pk, DAY, 1)).status_code == 404
    assert not Settlement.objects.exists()
    for _twice in range(2):
        assert "as driven. Rang the firm" in send(planner, "settle", pk, DAY, 1, **driven)
    assert "Never answered" in send(planner, "settle", pk, DAY, 1, verdict="rules", version=1)

    good = {"amount": "5", "reason": "Parking", "token": uuid4()}
    send(planner, "correct", pk, MONTH, **good)
    for bad, error in [
        ({"amount": "0"}, "changes nothing"),
        ({"amount": "1.005"}, "2 decimal places"),
        ({"amount": "NaN"}, "Enter a number"),
        ({"amount": "1e30"}, "less than or equal to 100000"),
        ({"reason": " "}, "required"),
        ({"reason": "x" * 301}, "at most 300"),
        ({"amount": "6"}, "already added a correction"),
    ]:
        assert error in send(planner, "correct", pk, MONTH, **good | bad)
    assert Correction.objects.get().amount == 5
    assert actions() == ["settled", "unsettled", "added"]


@pytest.mark.both_databases
def test_a_closed_month_is_frozen_and_a_later_change_is_paid_once(story):
    story.tell("publish A1=X A2=Y$60 B3=Z; accept 1 3; at 23:00")
    pk = story.firms["A"].pk

    def totals():
        return [statements_for(month).of(pk).total for month in (MONTH, APRIL, MAY)]

    def press(action, month=MONTH):
        seen = planner.get(url("overview_month", month)).context["digest"]
        send(planner, action, month, seen=seen)
        return send(planner, action, month, seen=seen)

    planner = client_for("planner")
    assert "once it is over" in press("close")
    story.at("12:00", MAY)
    planner, firm = client_for("planner"), client_for("carrier", story.firms["A"])
    assert "figures changed" in send(planner, "close", MONTH, seen="old")
    assert not ClosedMonth.objects.exists()
    before = statements_for(MONTH).firms
    assert "March 2031 is closed" in press("close")
    assert statements_for(MONTH).firms == before
    late = {"amount": "5", "reason": "Parking", "token": uuid4()}
    assert "This month is closed" in send(planner, "correct", pk, MONTH, **late)
    press("close", APRIL)
    assert "has changed since" not in text_when_loaded(planner, url("overview"))

    story.tell("record A1 no_show X; settle A2 driven")
    assert totals() == [90, 0, 0]
    assert "March 2031 has changed since it was closed" in text_when_loaded(
        planner, url("overview")
    )
    assert "75% of the pay. −€22.50" in text(firm.get(url("mine_month", MONTH)))
    assert "figures changed" in send(planner, "carry", MONTH, seen="old")
    assert "carried to May 2031" in press("carry")
    assert totals() == [90, 0, Decimal("37.50")]
    assert "Changed after March 2031 was closed" in text(firm.get(url("mine")))
    assert "has changed since" not in text_when_loaded(planner, url("overview"))

    TripEvent.objects.all().delete()
    assert statements_for(MONTH).of(pk).difference == Decimal("22.50")
    press("reopen")
    assert totals() == [Decimal("112.50"), 0, Decimal("37.50")]
    assert "This month is open" in press("carry")
    press("close")
    assert statements_for(MONTH).of(pk).changes == []
    assert sum(totals()) == 150
    assert actions() == ["closed", "closed", "settled", "carried", "carried", "reopened", "closed"]


def test_a_month_waits_for_its_last_drive(story):
    drive = {"carrier": story.firms["A"], "bookings": [make_booking("2031-04-01 01:00")]}
    make_version({1: drive}, day=DAY.replace(day=31))
    story.at("01:59", APRIL)
    seen = statements_for(MONTH).digest()
    assert "not back at its depot" in send(client_for("planner"), "close", MONTH, seen=seen)
    assert not ClosedMonth.objects.exists()


def test_changing_the_terms_adds_a_row(db):
    admin = client_for("admin")
    good = {"no_show_percent": 80, "notice_hours": 2, "late_percent": 30, "on_the_way_percent": 60}
    for bad, error in [
        ({"no_show_percent": 101}, "less than or equal to 100"),
        ({"notice_hours": -1}, "greater than or equal to 0"),
        ({"on_the_way_percent": 29}, "cannot be below"),
    ]:
        assert error in send(admin, "terms", **good | bad)
    for data in good, good, good | {"reduce_partial": "on"}:
        page = send(admin, "terms", **data)
    assert "80% Reduced 2 h 30% 60%" in page
    assert "The start 75% In full 4 h 25% 50%" in page
    for name, marked in ("terms", "Settings"), ("overview", "Carriers"):
        bar = admin.get(url(name)).text.partition("</header>")[0]
        assert re.findall(r'aria-current="page">(\w+)', bar) == [marked]
    assert Terms.objects.count() == 2
    assert actions() == ["changed", "changed"]


def test_queries_do_not_grow_with_drives_versions_or_firms(story):
    story.tell("publish A1=X; accept 1; at 01:00")
    planner = client_for("planner")
    pages = url("overview"), url("firm", story.firms["A"].pk)
    few = [queries(planner, page) for page in pages]
    story.firms["C"] = make_carrier("Taxi Charlie")
    story.tell("publish A1=X B2=Y; accept 2; publish A1=X A2=Y C3=Z; cancel Z; at 23:00")
    assert [queries(planner, page) for page in pages] == few
