"""`make_version` has a drive leave two hours before its airport time, and back an hour after."""

from datetime import date, timedelta

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from bookings.models import Booking
from carriers.drivers.models import Assignment, Driver, Vehicle
from carriers.models import VehicleType
from scheduling.plans.answering import accept, decline
from scheduling.plans.display import shown_drives
from scheduling.plans.models import Stop
from scheduling.portal.drivers.on_day import by_drive
from scheduling.portal.drives import published_drives
from tests.factories import ZONE, local, make_booking, make_carrier
from tests.pages import DAY, HOSTILE, client_for, log_in, plan, queries, text
from tests.versions import HOUR, make_version
from tinkerplan.accounts.models import AuditEntry

URL = f"/portal/{DAY}/"


@pytest.fixture
def firm(db):
    # As in a request.
    with timezone.override(ZONE):
        yield make_carrier()


@pytest.fixture
def carrier(firm):
    return client_for("carrier", firm)


@pytest.fixture
def anna(firm):
    return Driver.objects.create(carrier=firm, name="Anna")


@pytest.fixture
def car(firm):
    return make_vehicle(firm, "TEST-01", "car")


def make_vehicle(firm, plate, size):
    size = VehicleType.objects.get(name=size)
    return Vehicle.objects.create(carrier=firm, plate=plate, vehicle_type=size)


def drives_at(firm, *times, day=DAY):
    return {
        number: {"carrier": firm, "bookings": [make_booking(f"{day}T{time}")]}
        for number, time in enumerate(times, 1)
    }


def put(firm, *numbers, day=DAY, **crew):
    for number in numbers:
        Assignment.objects.update_or_create(carrier=firm, day=day, number=number, defaults=crew)


def send(client, version, number, **fields):
    data = {name: getattr(value, "pk", value) for name, value in fields.items()}
    return client.post(f"{URL}assign/{version.drives.get(number=number).pk}/", data, follow=True)


def crews(firm, day=DAY):
    shown = shown_drives(published_drives(firm).filter(plan__day=day), [])
    return {crew.duty.number: crew for crew in by_drive(firm, shown).values()}


def plain(sentences):
    return [" ".join(sentence.split()) for sentence in sentences]


def warnings(firm, day=DAY):
    return {n: plain(crew.warnings) for n, crew in crews(firm, day).items() if crew.warnings}


def objections(choices):
    return [(choice.label, choice.objection) for choice in choices]


@pytest.mark.both_databases
def test_assigning_counts_once_and_leaves_a_colleagues_choice(firm, carrier, anna, car):
    version = make_version(drives_at(firm, "08:00"))
    for _ in range(2):
        response = send(carrier, version, 1, driver=anna, vehicle="")
    assert response.redirect_chain == [(f"{URL}#drive-{DAY}-1", 302)]
    assert f'name="shown_driver" value="{anna.pk}"' in response.text
    assert 'name="shown_vehicle" value=""' in response.text
    # From a page that was opened before Anna was chosen.
    assert "Anna · TEST-01 Change" in text(send(carrier, version, 1, driver="", vehicle=car))
    cleared = send(
        carrier, version, 1, driver="", shown_driver=anna, vehicle=car, shown_vehicle=car
    )
    assert "No driver · TEST-01" in text(cleared)
    entries = AuditEntry.objects.filter(subject_type="drivers.assignment", user=carrier.user)
    assert [tuple(entry.detail["after"].values()) for entry in entries] == [
        (anna.pk, None),
        (anna.pk, car.pk),
        (None, car.pk),
    ]


@pytest.mark.both_databases
def test_what_is_not_the_firms_to_assign_is_refused(firm, carrier, anna):
    rival, drives = make_carrier("Taxi Rivaal"), drives_at(firm, "08:00", "12:00", "16:00", "20:00")
    old = make_version(drives)
    new = make_version(
        {1: drives[1] | {"carrier": rival}, 3: drives[3] | {"later": HOUR}, 4: drives[4]}
    )
    decline(new.drives.filter(number=4), "Closed", carrier.user)
    for number, why in [(1, "no longer yours"), (2, "no longer yours"), (4, "Accept it first")]:
        assert why in text(send(carrier, old, number, driver=anna))
    assert send(carrier, new, 1, driver=anna).status_code == 404
    assert send(carrier, make_version(drives, publish=False), 3, driver=anna).status_code == 404
    for strange in (Driver.objects.create(carrier=rival, name="Rita"), 10**30, "x"):
        assert "Choose one of your drivers." in text(send(carrier, new, 3, driver=strange))
    theirs = make_vehicle(rival, "TEST-02", "car")
    assert "Choose one of your vehicles." in text(send(carrier, new, 3, vehicle=theirs))
    gone = Driver.objects.create(carrier=firm, name="100% Gone", active=False)
    assert "100% Gone is retired." in text(send(carrier, new, 3, driver=gone))
    assert not Assignment.objects.exists()

    assert "Saved, but drive 3 has changed" in text(send(carrier, old, 3, driver=anna))
    assert crews(firm)[3].driver == anna


def test_warnings_follow_versions_and_answers(firm, carrier, anna, car):
    drives = drives_at(firm, "08:00", "11:30")
    make_version(drives)
    put(firm, 1, 2, driver=anna, vehicle=car)
    closer = drives | {2: drives[2] | {"later": -HOUR}}
    make_version(closer, publish=False)
    assert warnings(firm) == {}

    version = make_version(closer)
    clash = {
        1: [f"{name} is also on drive 2, 08:30–11:30." for name in (anna, car)],
        2: [f"{name} is also on drive 1, 06:00–09:00." for name in (anna, car)],
    }
    assert warnings(firm) == clash
    decline(version.drives.filter(number=2), "Closed", carrier.user)
    assert warnings(firm) == {}
    accept(version.drives.all(), carrier.user)
    assert warnings(firm) == clash

    rival = make_carrier("Taxi Rivaal")
    make_version(closer | {2: closer[2] | {"carrier": rival}})
    assert warnings(firm) == {}
    assert (crews(firm)[1].driver, crews(rival)[2].driver) == (anna, None)


def test_the_choices_say_what_is_against_them(firm, carrier, anna, car):
    drives = drives_at(firm, "14:00", "15:00", "17:10", "06:00", "22:00", "10:50")
    drives[1]["bookings"].append(make_booking(f"{DAY}T14:00", passengers=3, luggage=11))
    make_version(drives)
    bea, cor, _ = (Driver.objects.create(carrier=firm, name=n) for n in ("bea", "Cor", HOSTILE))
    put(firm, 1, vehicle=car)
    put(firm, 2, driver=anna, vehicle=make_vehicle(firm, "TEST-02", "bus"))
    put(firm, 3, 6, driver=bea)
    put(firm, 4, 5, driver=cor)
    make_vehicle(firm, "TEST-03", "bus")

    crew = crews(firm)[1]
    assert objections(crew.driver_choices) == [
        (HOSTILE, ""),
        ("Anna", "busy: drive 2, 13:00–16:00"),
        ("bea", "no break"),
        ("Cor", "too little rest"),
    ]
    assert objections(crew.vehicle_choices) == [
        ("TEST-03 (bus)", ""),
        ("TEST-01 (car)", "too small"),
        ("TEST-02 (bus)", "busy: drive 2, 13:00–16:00"),
    ]
    assert crew.warnings == [
        "TEST-01 is too small: it takes 4 of the 5 passengers.",
        "TEST-01 is too small: it takes 18 of the 19 LU of luggage.",
    ]
    assert "<img src=x" not in carrier.get(URL).text
    Booking.objects.filter(passengers=3).update(status="cancelled")
    assert warnings(firm) == {}


def test_the_rides_of_a_drive_do_not_add_up_to_its_load(firm, car):
    make_booking(f"{DAY}T08:00", passengers=4)
    make_booking(f"{DAY}T08:20", "back", passengers=3)
    assert plan(publish=True).drives.count() == 1
    put(firm, 1, vehicle=car)
    assert (crews(firm)[1].load.passengers, warnings(firm)) == (4, {})


@pytest.mark.both_databases
def test_rest_is_true_time_across_plans(firm, anna):
    # Back at 20:00 and out at 06:00, on an ordinary night and as the clocks go forward.
    for day in (DAY, date(2031, 3, 29)):
        after = day + timedelta(1)
        make_version(drives_at(firm, "10:00", "19:00", day=day), day=day)
        make_version(drives_at(firm, "08:00", day=after), day=after)
        put(firm, 1, 2, day=day, driver=anna)
        put(firm, 1, day=after, driver=anna)
    assert warnings(firm) == {}
    assert list(warnings(firm, day)) == [1, 2]
    assert warnings(firm, after)[1] == [
        "Too little rest: in the 24 hours from Sat 29 Mar 08:00, Anna is free for at most 9 h in "
        "one piece. 10 h is needed."
    ]


def test_a_long_drive_gets_advice_and_idle_time_is_a_break(firm, anna):
    version = make_version(drives_at(firm, "12:00"))
    put(firm, 1, driver=anna)
    pickup, dropoff = (Stop.objects.filter(number=number) for number in (1, 2))
    version.drives.update(leaves_depot=local(f"{DAY}T05:30"))
    pickup.update(time=local(f"{DAY}T06:30"))
    assert warnings(firm) == {}
    assert plain(crews(firm)[1].advice) == [
        "Anna needs a break of 30 min before the first pick-up, and so should leave the depot at "
        "05:00.",
        "Anna needs a break of 30 min after the last drop-off, and so is back at the depot at "
        "13:30.",
    ]
    pickup.update(time=local(f"{DAY}T06:29"))
    assert warnings(firm)[1] == [
        "No break: Anna works 7 h 30 min, from 05:30 to 13:00. A break of 30 min is due after "
        "5 h 30 min."
    ]
    dropoff.update(idle_minutes=60)
    assert (warnings(firm), crews(firm)[1].advice) == ({}, [])


def test_retiring_frees_the_drives_to_come_and_keeps_the_rest(firm, anna, car, time_machine):
    drives = drives_at(firm, "08:00", "12:00", "16:00")
    make_version({1: drives[1], 2: drives[2]})
    put(firm, 1, 2, 3, driver=anna, vehicle=car)
    time_machine.move_to(local(f"{DAY}T07:00"))
    client, url = client_for("carrier", firm), f"/portal/drivers/{anna.pk}/"
    assert "Drives to come Wed 12 Mar 10:00 · Drive 2 Retiring" in text(client.get(url))
    page = text(client.post(f"{url}retire/", follow=True))
    assert "To assign again: drive 2 of Wed 12 Mar." in page
    make_version(drives)
    found = crews(firm)
    assert [(c.driver, c.vehicle) for c in found.values()] == [
        (anna, car),
        (None, car),
        (anna, car),
    ]
    assert warnings(firm) == {3: ["Anna is retired."]}
    assert objections(found[1].driver_choices) == [("Anna", "retired")]
    assert found[2].driver_choices == []


def test_queries_do_not_grow_with_the_drives(firm, carrier):
    counts = []
    # The first version has no earlier one to be compared with.
    for number in (2, 3, 6):
        version = make_version(drives_at(firm, *["08:00"] * number))
        decline(version.drives.filter(number=1), "Closed", carrier.user)
        for n in range(1, number + 1):
            driver = Driver.objects.create(carrier=firm, name=f"Driver {number} {n}")
            put(firm, n, driver=driver, vehicle=make_vehicle(firm, f"T-{number}-{n}", "car"))
        counts.append(queries(carrier, URL))
    assert counts[1] == counts[2]


def test_adding_a_driver_and_assigning_on_a_phone(page, live_server, firm, carrier):
    make_version(drives_at(firm, "08:00", "09:00"))
    log_in(page, live_server, carrier)
    page.set_viewport_size({"width": 390, "height": 844})
    page.goto(live_server.url + URL)
    page.get_by_role("link", name="Add your drivers").first.click()
    page.get_by_role("link", name="Add a driver").click()
    page.get_by_label("Name").fill("Anna Voorbeeld")
    page.get_by_label("Phone").fill("0612345678")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_role("link", name="+31612345678")).to_be_visible()

    page.goto(live_server.url + URL)
    labels = "Anna Voorbeeld", "Anna Voorbeeld – busy: drive 1, 06:00–09:00"
    for position, label in enumerate(labels):
        crew = page.locator(".crew").nth(position)
        crew.locator("summary").click()
        crew.get_by_label("Driver").select_option(label=label)
        assert page.evaluate("document.documentElement.scrollWidth") == 390
        crew.get_by_role("button", name="Save").click()
        expect(crew.locator("summary")).to_contain_text("Anna Voorbeeld")
    expect(crew.get_by_text("Anna Voorbeeld is also on drive 1, 06:00–09:00.")).to_be_in_viewport()
