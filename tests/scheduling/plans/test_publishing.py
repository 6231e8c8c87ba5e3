import pytest

from bookings.models import Promise
from carriers.models import Fleet
from scheduling.plans.changes import changes_since
from scheduling.plans.models import Plan, Policy
from scheduling.plans.publishing import PublishError, publish
from tests.factories import local, make_booking, make_user
from tests.plans import change, plan_for
from tinkerplan.accounts.models import AuditEntry
from tinkerplan.broker.models import Broker


@pytest.fixture
def booking(carrier):
    return make_booking("2027-03-10T08:00", reference="A")


def statuses():
    return list(Plan.objects.values_list("status", flat=True))


def test_publishing_replaces_the_published_version_and_is_recorded_once(booking):
    planner = make_user("planner")
    publish(plan_for(), planner)
    make_booking("2027-03-10T15:00")
    plan = plan_for()
    assert statuses() == ["published", "draft"]
    publish(plan, planner)
    publish(plan, make_user("planner"))
    assert statuses() == ["superseded", "published"]
    assert plan.published_by == planner
    assert AuditEntry.objects.filter(action="published", subject_id=plan.pk).get().user == planner


def test_a_replaced_draft_is_refused(booking):
    old = plan_for()
    make_booking("2027-03-10T15:00")
    plan_for()
    with pytest.raises(PublishError, match="Version 1 has been replaced"):
        publish(old, None)


@pytest.mark.parametrize(
    "fields",
    [
        {"airport_time": local("2027-03-10T07:00")},
        {"lat": 52.2},
        {"luggage": 9},
        {"status": "cancelled"},
    ],
)
def test_a_draft_with_a_changed_booking_is_refused(booking, fields):
    plan = plan_for()
    change(booking, **fields)
    with pytest.raises(PublishError, match="since this version was made: A"):
        publish(plan, None)
    assert statuses() == ["draft"]


@pytest.mark.parametrize(
    ("what", "rule"),
    [
        (lambda carrier: change(carrier, active=False), "Taxi Voorbeeld has no car"),
        (lambda carrier: Fleet.objects.update(count=0), "needs 1 of car at once and has 0"),
        (lambda carrier: change(Policy.load(), safety_margin_percent=10), "too late"),
    ],
)
def test_a_draft_that_new_settings_break_is_refused(booking, carrier, what, rule):
    plan = plan_for()
    what(carrier)
    with pytest.raises(PublishError, match=rule):
        publish(plan, None)


def test_what_does_not_touch_the_times_does_not_hold_it_up(booking, carrier):
    plan = plan_for()
    change(booking, name="Another name")
    change(carrier, name="Taxi Nieuw")
    change(Broker.load(), time_zone="Europe/London")
    Fleet.objects.update(cost_per_km=2)
    change(booking.promise, current=False)
    Promise.objects.create(name="economic", max_extra_fraction=0)
    new = make_booking("2027-03-10T15:00")
    changes = changes_since(plan)
    assert (changes.added, changes.changed, changes.cancelled) == ([new], [], [])
    publish(plan, None)
    assert statuses() == ["published"]


def test_a_booking_is_planned_under_the_promise_that_it_was_given(booking):
    other = make_booking("2027-03-10T08:00")
    change(other.promise, current=False)
    Promise.objects.create(name="economic", shared=False)
    newer = make_booking("2027-03-10T08:00")
    shared = {p.booking: p.shared for p in plan_for().placements.all()}
    assert shared == {booking: True, other: True, newer: False}
