"""Finding the right customer, refusing what must wait, the setting, and the commands."""

import json
import random
from datetime import date, timedelta
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.urls import reverse

from bookings.drafting import Drafter
from bookings.importing.models import Upload
from bookings.models import Booking
from bookings.orders import party_of
from bookings.saving import StaleError, save
from carriers.availability.models import DateException
from scheduling.engine.instance import Instance
from scheduling.engine.plan import Plan as Solution
from scheduling.engine.problem import Problem
from scheduling.engine.validator import validate
from scheduling.plans import opening
from scheduling.plans.changes import changes_since, violations_now
from scheduling.plans.models import Plan, Run
from scheduling.privacy import tasks
from scheduling.privacy.erasing import RefusedError, erase_on_request
from scheduling.privacy.incoming import waiting_uploads
from scheduling.privacy.models import Retention
from scheduling.privacy.traces import Traces
from tests.bookings.importing.files import saved, workbook
from tests.factories import local, make_booking, make_carrier, make_user
from tests.pages import HOSTILE, client_for, text
from tests.plans import DAY, change, plan_for
from tinkerplan.outbox.models import Message

pytestmark = pytest.mark.django_db
HOME = (52.092468, 5.113579)


@pytest.fixture(autouse=True)
def _some_days_later(time_machine):
    time_machine.move_to(local(f"{DAY + timedelta(3)} 12:00"))


def jan(reference, day=DAY, **fields):
    return make_booking(f"{day} 08:00", reference=reference, **{"name": "Jan Jansen"} | fields)


def holds(plan):
    return not (changes_since(plan) or violations_now(plan))


def erased():
    return set(Booking.objects.exclude(erased_at=None).values_list("reference", flat=True))


@pytest.mark.both_databases
def test_a_namesake_is_never_ticked_and_a_trip_to_come_stays():
    out = jan("OUT", email="jan@example.com", phone="+31612345678")
    back = jan("BACK", DAY + timedelta(9), outward=out, direction="back")
    jan("PHONE", phone="+31612345678", name="jan jansen")
    jan("WIFE", email="Jan@example.com", name=HOSTILE)
    jan("NAMESAKE", name="Ján Jansen", email="other@example.com")
    jan("STREET", name="Piet", address="Jan Jansenstraat 1")
    client = client_for("admin")

    def ticks(q):
        page = client.post(reverse("privacy:customer"), {"q": q})
        assert HOSTILE not in page.content.decode()
        return {one.lead.reference: one.sure for one in page.context["found"]}

    assert ticks("out") == ticks("06-12345678") == {"OUT": True, "PHONE": True, "WIFE": False}
    assert ticks("JAN@example.com") == {"OUT": False, "PHONE": False, "WIFE": False}
    assert ticks("jansen jan") == dict.fromkeys(["OUT", "BACK", "PHONE", "NAMESAKE", "WIFE"], False)
    assert ticks("example.com") == {}
    assert client.get(reverse("privacy:customer"), {"q": "Jan"}).context["found"] is None
    link = reverse("privacy:customer_of", args=[out.pk])
    assert link in client.get(reverse("bookings:detail", args=[out.pk])).content.decode()
    assert "Same phone number" in text(client.get(link))

    review = client.post(reverse("privacy:review"), {"bookings": [out.pk]})
    assert (review.context["leads"], review.context["erasable"]) == ([back, out], [out])
    for sent, said in [
        ({"bookings": [out.pk]}, "Tick that you are sure"),
        ({"bookings": [out.pk, back.pk], "sure": 1}, "Still to come: BACK. A trip can be erased"),
        ({"bookings": ["x"], "sure": 1}, "not a valid value"),
    ]:
        assert said in text(client.post(reverse("privacy:erase"), sent, follow=True))
    assert erased() == set()


def test_the_commands_find_export_and_erase(tmp_path):
    make_carrier()
    out = jan("OUT", email="jan@example.com")
    jan("BACK", DAY + timedelta(9), outward=out, direction="back")
    drafter, party = Drafter(), party_of(out)
    drafter.quote(drafts := [drafter.draft(party.order().updated(notes="Typed before"), party)])

    def run(*arguments):
        call_command("customer", *arguments, stdout=(said := StringIO()))
        return said.getvalue()

    assert run("find", "jan@example.com").startswith(f"OUT\t{DAY}\tJan Jansen")
    run("export", "OUT", f"--to={tmp_path}/jan.json")
    assert len(json.loads((tmp_path / "jan.json").read_text())["bookings"]) == 2
    running = Run.objects.create(day=DAY, trigger="planner", status="running")
    for arguments, error in [
        (["export", "OUT", f"--to={tmp_path}/jan.json"], "File exists"),
        (["erase", "OUT", "NONE", "--yes"], "No booking has the reference NONE"),
        (["erase", "OUT"], "add --yes"),
        (["erase", "OUT", "--yes"], "is being planned"),
    ]:
        with pytest.raises(CommandError, match=error):
            run(*arguments)
    assert erased() == set()
    running.delete()
    with pytest.raises(CommandError, match="Still to come: BACK"):
        run("erase", "OUT", "--yes")
    assert erased() == {"OUT"}
    with pytest.raises(StaleError):
        save(drafts, None, source="form")


def test_a_shared_stop_stays_until_both_are_erased():
    make_carrier()
    one, other = jan("ONE", at=HOME, passengers=1), jan("OTHER", at=HOME, passengers=1)
    plan = plan_for(publish=True, method="two-stage")
    assert plan.drives.get().stops.count() == 2
    assert erase_on_request([one.pk], None).sharing_a_stop == ["ONE"]
    plan.refresh_from_db()
    assert holds(plan)
    assert erase_on_request([other.pk], None).sharing_a_stop == []
    plan.refresh_from_db()
    assert holds(plan)
    assert str(HOME[0]) not in str([plan.problem, list(Booking.objects.values())])


@pytest.mark.parametrize(
    "draw", [0, *(pytest.param(n, marks=pytest.mark.thorough) for n in range(1, 8))]
)
def test_whoever_is_erased_a_plan_stays_valid_and_costs_the_same(draw):
    rng = random.Random(draw)
    make_carrier(cost_per_hour=30)
    bookings = [
        make_booking(
            f"{DAY} {rng.choice([8, 9, 10]):02}:00",
            rng.choice(["to", "back"]),
            (round(rng.gauss(52.09, 0.02), 6), round(rng.gauss(5.11, 0.02), 6)),
            passengers=1,
            luggage=2,
        )
        for _ in range(14)
    ]
    plan = plan_for(publish=True, method="greedy")
    assert plan.placements.filter(shared=True).count() > 8
    rng.shuffle(bookings)
    for some in bookings[:1], bookings[1:6], bookings[6:]:
        erase_on_request([booking.pk for booking in some], None)
        plan.refresh_from_db()
        instance = Instance(Problem.model_validate(plan.problem))
        faults = validate(instance, Solution.model_validate(plan.solution))
        assert [str(fault) for fault in faults if "solo_km" not in str(fault)] == []
        assert holds(plan)


def test_a_waiting_file_is_known_in_any_encoding_but_not_by_a_name_alone():
    traces = Traces([jan("A", name="Zoë Jansen", address="Dorpsstraat 1", phone="+31612345678")])
    files = {
        "Zoë Jansen;Dorpsstraat 1".encode("cp1252"): True,
        "ZOË JANSEN;Dorpsstraat 1".encode("utf-16"): True,
        saved(workbook({"phone": "0612345678"})): True,
        "A;Zoë Jansen;Dorpsstraat 12;06123456789".encode(): False,
    }
    user = make_user("planner")
    uploads = {Upload.objects.create(user=user, data=data).pk: has for data, has in files.items()}
    assert set(waiting_uploads(traces)) == {pk for pk, has in uploads.items() if has}


def test_shortening_the_period_says_how_many_will_go_and_asks_first():
    jan("OLD", DAY - timedelta(200)), jan("NEW")
    client, url = client_for("admin"), reverse("privacy:retention")
    assert "greater than or equal to 90" in text(client.post(url, {"days": 89}))
    for sent in {"days": 100}, {"days": 100, "confirmed": 300}:
        assert "1 booking from before 3 December 2026 will be erased" in text(
            client.post(url, sent)
        )
    assert Retention.load().days == 400
    page = client.post(url, {"days": 100, "confirmed": 100}, follow=True)
    assert "is past the period and not erased yet" in text(page)
    call_command("erase_old", "--dry-run")
    assert erased() == set()
    tasks.erase_old()
    assert erased() == {"OLD"}
    client.post(url, {"days": 500})
    assert Retention.load().days == 500


def test_an_old_remark_takes_nothing_out_of_recent_mail_with_the_same_words():
    old, body = DAY - timedelta(500), "Taxi Fabel: Ziek\n"
    closed = DateException.objects.create(
        carrier=make_carrier(), first_day=old, last_day=old, count=0, note="Ziek"
    )
    Message.objects.create(to="p@example.com", body=body, expires_at=local(f"{DAY} 12:00"))
    tasks.erase_old()
    closed.refresh_from_db()
    assert (closed.note, Message.objects.get().body) == ("(erased)", body)


def test_a_trip_that_is_only_cancelled_with_its_flight_may_still_come():
    fields = {"status": "cancelled", "cancelled_with_flight": True}
    past, coming = (
        make_booking(f"{day} 08:00", "back", reference=name, **fields)
        for name, day in (("PAST", DAY), ("COMING", DAY + timedelta(4)))
    )
    erase_on_request([past.pk], None)
    with pytest.raises(RefusedError, match="Still to come: COMING"):
        erase_on_request([coming.pk], None)
    assert erased() == {"PAST"}


def test_a_day_that_cannot_be_sealed_is_left_whole_and_later_days_go_on(time_machine):
    make_carrier()
    damaged = jan("DAMAGED")
    jan("NEXT", DAY + timedelta(1))
    change(plan_for(publish=True, method="greedy"), solution={})
    opening._kept.clear()
    with pytest.raises(RefusedError, match="2027-03-10 cannot be read"):
        erase_on_request([damaged.pk], None)
    time_machine.move_to(date(2029, 1, 1))
    with pytest.raises(CommandError, match="2027-03-10 was left as it is"):
        call_command("erase_old")
    assert erased() == {"NEXT"}
    assert Plan.objects.get().erased_at is None
