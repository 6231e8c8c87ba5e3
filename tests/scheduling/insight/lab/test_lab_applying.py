"""Making a scenario the live policy."""

from dataclasses import replace

import pytest

from bookings.models import AirportTimeRules, Promise
from bookings.promises import PRESETS, Terms, revise_promise
from scheduling.insight.period import Period
from scheduling.insight.studies.models import Study
from scheduling.insight.studies.starting import start_study
from scheduling.plans.models import Policy
from scheduling.setup.history import latest_changes
from tests.factories import make_booking, make_carrier
from tests.pages import DAY, client_for, plan, text
from tests.scheduling.insight.lab.stored import listed, store, url


@pytest.fixture
def admin(db):
    return client_for("admin")


def shown(client, study):
    return client.get(url("scenario", study, 2))


def apply(client, study, page=None):
    digest = (page or shown(client, study)).context["application"].digest
    return text(client.post(url("apply", study, 2), {"digest": digest}, follow=True))


def economic():
    return Terms.of(Promise.objects.get(name="economic", current=True))


@pytest.mark.both_databases
def test_it_is_applied_as_shown_and_a_promise_made_stays(admin):
    make_carrier()
    # They can share only if one of them waits for 20 minutes.
    old = [make_booking(f"{DAY} {time}") for time in ("08:00", "08:20")]
    given = {"preset": "flexible", "max_wait_minutes": 25, "slot_minutes": 15, "demand": 2}
    study = store(listed(given | {"method": "two-stage", "max_driver_wait_minutes": None}), {})
    page = text(shown(admin, study))
    assert "Customer's wait 0 min 25 min New bookings only" in page
    assert "Driver wait 60 min no limit From the next run" in page
    assert "Only assumed, and not applied: Demand: 2×" in page
    assert "Make this the live policy" not in text(shown(client_for("planner"), study))

    assert "This is now the live policy." in apply(admin, study)
    policy = Policy.load()
    assert (policy.method, policy.max_driver_wait_minutes) == ("two-stage", None)
    assert AirportTimeRules.load().slot_minutes == 15
    assert economic() == replace(PRESETS["flexible"], max_wait_minutes=25)
    assert {change.summary for change in latest_changes(3) if change.entry.user == admin.user} == {
        "Promise Economic changed",
        "Airport time changed",
        "Planning policy changed",
    }
    assert "This is the live policy already." in apply(admin, study)

    new = [make_booking(f"{DAY} {time}") for time in ("18:00", "18:20")]
    shared = dict(plan().placements.values_list("booking", "shared"))
    assert [shared[booking.pk] for booking in old + new] == [False, False, True, True]


def test_what_moved_since_the_study_is_shown_and_what_moved_since_the_page_refuses(admin):
    study = store(listed({"matching": False}), {})
    stale = shown(admin, study)
    revise_promise("economic", PRESETS["current"], None)
    assert "nothing was applied" in apply(admin, study, stale)
    assert Policy.load().matching

    assert "Most extra time 15 min Changed since the study 30 min" in text(shown(admin, study))
    apply(admin, study)
    assert (economic(), Policy.load().matching) == (PRESETS["mixed"], False)


def test_a_preset_shares_even_if_economic_did_not(admin):
    revise_promise("economic", replace(PRESETS["mixed"], shared=False), None)
    apply(admin, store(listed({"max_wait_minutes": 5}), {}))
    assert not economic().shared
    assert "may share a ride: on" in apply(admin, store(listed({"preset": "mixed"}), {}))
    assert economic() == PRESETS["mixed"]


def test_nothing_is_applied_of_what_is_unfinished_or_partly_invalid(admin):
    study = store(listed({"preset": "flexible"}), "cancelled")
    assert "Only a finished" in text(admin.post(url("apply", study, 2), follow=True))

    study = store(listed({"preset": "flexible"}), {})
    Study.objects.update(live=study.live | {"max_bookings_per_ride": 100})
    assert "Nothing was applied" in apply(admin, study)
    assert economic() == PRESETS["mixed"]


@pytest.mark.parametrize("shared", [True, False])
def test_sharing_is_applied_as_it_was_studied(admin, shared):
    make_carrier()
    make_booking(f"{DAY} 08:00")
    terms = replace(PRESETS["mixed"], max_wait_minutes=5, shared=shared)
    revise_promise("economic", terms, None)
    study = start_study("Own", Period(DAY, DAY), listed({"seed": 1}).scenarios(), {}, admin.user)
    study.scenarios.update(status="done")
    revise_promise("economic", replace(terms, shared=not shared), None)
    today = "off" if shared else "on"
    assert f"may share a ride {today} Changed since the study" in text(shown(admin, study))
    apply(admin, study)
    assert economic() == terms


def test_a_second_scenario_can_leave_what_the_first_made_live(admin):
    # As in a sweep, it restates a live value too.
    study = store(listed({"preset": "mixed", "max_driver_wait_minutes": 30}), {})
    assert "would undo" not in text(shown(admin, study))
    revise_promise("economic", PRESETS["flexible"], None)
    page = shown(admin, study)
    assert "Customer's wait would go back from 30 min to 0 min." in text(page)
    assert "Driver wait would go back" not in text(page)
    data = {"digest": page.context["application"].digest, "only_own": ""}
    after = text(admin.post(url("apply", study, 2), data, follow=True))
    assert (economic(), Policy.load().max_driver_wait_minutes) == (PRESETS["flexible"], 30)
    assert "Apply only what" in text(page)
    assert "Apply only what" not in after
