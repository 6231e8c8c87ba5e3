from datetime import timedelta
from io import BytesIO

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from openpyxl import load_workbook
from playwright.sync_api import expect

from scheduling.insight.period import Period
from scheduling.insight.results import digests, tasks, views
from scheduling.insight.results.models import Digest
from scheduling.plans import opening
from scheduling.plans.answering import decline
from scheduling.plans.models import Answer, Plan
from scheduling.trips.models import TripEvent
from tests.factories import make_booking
from tests.pages import log_in, text
from tests.plans import DAY, plan_for
from tests.scheduling.insight.results.day import HOSTILE, PERIOD, Day


def live_through(day):
    decline([day.placement("L").pickup.drive], "Anna Geheim was rude", day.client.user)
    day.clock("23:00")
    day.record("A", picked_up=0, dropped_off=9)


def erase():
    Plan.objects.update(problem={}, solution={})
    opening._kept.clear()


@pytest.mark.both_databases
def test_a_sealed_day_outlasts_its_details(day):
    live_through(day)
    tasks.digest()
    with CaptureQueriesContext(connection) as captured:
        before = [day.tiles(tab) for tab in views.TABS]
    assert not [query for query in captured if 'UPDATE "results' in query["sql"]]
    assert "Geheim" not in str(list(Digest.objects.values()))

    day.record("B", picked_up=0)
    digests.seal(DAY)
    erase()
    TripEvent.objects.all().delete()
    Answer.objects.all().delete()
    tasks.digest()
    digests.seal(DAY)
    assert [day.tiles(tab) for tab in views.TABS][::2] == before[::2]
    assert day.tiles("service", "remark")["Picked up as planned"] == "2 of 2"
    assert day.rows("savings", "Reasons") == {"No longer kept": [HOSTILE, 1]}


def test_a_day_that_cannot_be_read_is_named_tried_again_and_not_sealed(day):
    files = Plan.objects.values("problem", "solution").get()
    erase()
    assert "could not be read: 10 Mar 2027" in text(day.get("savings"))
    with pytest.raises(digests.SealError, match="2027-03-10"):
        digests.seal(DAY)
    assert not Digest.objects.filter(sealed=True).exists()
    Plan.objects.update(**files)
    day.clock("01:30")
    assert "could not be read" not in text(day.get("savings"))


def test_a_slow_writer_does_not_get_old_figures_sealed(day, monkeypatch):
    live_through(day)
    tasks.digest()
    old = Digest.objects.values("figures", "stamp").get(part="service")
    day.record("B", picked_up=0)
    renew, writes = digests._renew, [old]

    def overtaken(*arguments):
        left = renew(*arguments)
        if writes:
            Digest.objects.filter(part="service", sealed=False).update(**writes.pop())
        return left

    monkeypatch.setattr(digests, "_renew", overtaken)
    digests.seal(DAY)
    assert not Digest.objects.filter(sealed=False).exists()
    assert day.tiles("service", "remark")["Picked up as planned"] == "2 of 2"


def test_periods_and_downloads(day, monkeypatch):
    live_through(day)
    with monkeypatch.context() as patch:
        patch.setattr(views, "SECONDS", 0)
        assert "1 day is still being worked out" in text(day.get("savings", "&format=xlsx"))
    for tab in views.TABS:
        book = load_workbook(BytesIO(day.get(tab, "&format=xlsx").content))
        assert book.sheetnames == ["Headline", *day.page(tab).blocks]
        assert book["Headline"]["B2"].value == pytest.approx(day.page(tab).tiles[0].value)
        if tab != "discounts":
            cell = book["Carriers"]["A2"]
            assert (cell.value, cell.data_type) == (HOSTILE, "s")
        assert 'class="card empty"' in day.get(tab, period=Period(PERIOD.last, PERIOD.last)).text
        for other in PERIOD.first, PERIOD.last:
            link = f'href="?first={DAY}&amp;last={DAY}">Show the published day'
            assert link in day.get(tab, period=Period(other, other)).text
    assert "before the first" in text(day.get("savings", "&format=xlsx", Period(*PERIOD[::-1])))

    make_booking(f"{DAY + timedelta(20)}T08:00")
    last = plan_for(DAY + timedelta(20), publish=True, method="two-stage").day
    for length, steps, label in (62, 21, "10 Mar"), (63, 4, "8 Mar"), (731, 1, "Mar 2027"):
        rows = day.rows("savings", "Over time", Period(last - timedelta(length - 1), last))
        assert (len(rows), [name for name, row in rows.items() if row[-1] > 1]) == (steps, [label])


def test_charts_are_drawn_once_worked_out_and_names_stay_text(
    transactional_db, time_machine, live_server, page, monkeypatch
):
    live_through(day := Day(time_machine))
    monkeypatch.setattr(views, "SECONDS", 0)
    log_in(page, live_server, day.client)
    page.goto(f"{live_server.url}/insight/?{PERIOD.query}")
    expect(page.get_by_role("status")).to_contain_text("still being worked out")
    expect(page.locator('[data-chart="drawn"]')).to_have_count(6, timeout=30_000)
    expect(page.get_by_role("img", name="Saved by carrier").locator(".ytick")).to_have_text(HOSTILE)
    expect(page.locator("#results img, #results b")).to_have_count(0)
