from datetime import time

import pytest
from django.urls import reverse

from bookings.models import Airport, AirportTimeRules, Promise
from carriers.models import Carrier, Fleet, VehicleType
from scheduling.plans.models import Policy
from scheduling.setup.forms.airports import AirportForm, AirportTimeForm
from scheduling.setup.forms.broker import BrokerForm
from scheduling.setup.forms.carriers import CarrierForm, FleetForm, VehicleTypeForm
from scheduling.setup.forms.policy import PolicyForm
from scheduling.setup.forms.promises import PromiseForm
from tests.factories import make_booking, make_carrier
from tinkerplan.accounts.models import AuditEntry
from tinkerplan.broker.models import Broker

FORMS = {
    Airport: AirportForm,
    AirportTimeRules: AirportTimeForm,
    Broker: BrokerForm,
    Carrier: CarrierForm,
    Fleet: FleetForm,
    Policy: PolicyForm,
    Promise: PromiseForm,
    VehicleType: VehicleTypeForm,
}


@pytest.mark.parametrize("model", FORMS)
def test_every_setting_is_on_a_page(db, model):
    shown = {field.name for _, fields in FORMS[model]().sections() for field in fields}
    settings = {
        field.name
        for field in model._meta.fields
        if field.editable and not field.primary_key and not field.is_relation
    }
    # This one has a page of its own, under Logins.
    assert settings - {"staff_two_step"} <= shown


@pytest.mark.parametrize("form", [form for form in FORMS.values() if form is not BrokerForm])
@pytest.mark.parametrize("text", ["nan", "inf", "-200", "40000", "1e400", "9" * 30, "many"])
def test_a_bad_number_is_reported_at_its_field(db, form, text):
    numbers = [
        field.name for field in form() if field.widget_type == "number" or "minutes" in field.name
    ]
    assert numbers
    assert set(numbers) <= set(form(dict.fromkeys(numbers, text)).errors)


@pytest.mark.parametrize("name", ["broker", "airport_time", "policy"])
def test_saving_an_untouched_form_changes_nothing(submit, name):
    assert submit(reverse(f"setup:{name}")).status_code == 302
    assert not AuditEntry.objects.exists()


def test_the_policy_is_saved_with_what_changed(submit, admin, client):
    submit(reverse("setup:policy"), matching=None, nightly_at="22:30", max_service_minutes="")
    policy = Policy.load()
    assert (policy.matching, policy.to_combinations) == (False, True)
    assert (policy.nightly_at, policy.max_service_minutes) == (time(22, 30), None)
    entry = AuditEntry.objects.get()
    assert entry.user == admin
    assert entry.detail["before"] == {
        "matching": True,
        "nightly_at": "00:00:00",
        "max_service_minutes": 330,
    }
    assert "Match rides into drives: yes → no" in client.get(reverse("setup:index")).text


def test_a_refused_form_saves_none_of_its_fields(submit):
    response = submit(reverse("setup:policy"), matching=None, look_ahead_until="13:00")
    assert "until 12:00 at the latest" in response.text
    assert Policy.load().matching


def test_airport_time_is_saved(submit):
    submit(reverse("setup:airport_time"), to_minutes="150", slot_minutes="15")
    rules = AirportTimeRules.load()
    assert (rules.to_minutes, rules.slot_minutes, rules.back_minutes) == (150, 15, 60)


@pytest.mark.parametrize(
    "url",
    ["https://{s}.tiles.example.com/{z}/{x}/{y}{r}.png?key=a", "http://localhost:81/{z}/{x}/{-y}"],
)
def test_a_tile_address_is_saved(submit, url):
    submit(reverse("setup:broker"), tile_url=url, time_zone="Europe/Brussels")
    assert (Broker.load().tile_url, Broker.load().time_zone) == (url, "Europe/Brussels")


@pytest.mark.parametrize(
    ("field", "value", "message"),
    [
        ("tile_url", "javascript:alert(1)//{z}/{x}/{y}", "starts with https://"),
        ("tile_url", "tiles.example.com/{z}/{x}/{y}.png", "starts with https://"),
        ("tile_url", "https://tiles.example.com/{z}/{x}.png", "must contain"),
        ("tile_url", "https://tiles.example.com/{z}/{x}/{y}?k={key}", "Write the rest out"),
        ("tile_url", "https://me:secret@tiles.example.com/{z}/{x}/{y}", "Leave out the password"),
        ("time_zone", "Europe/Utrecht", "not a known time zone"),
    ],
)
def test_a_bad_broker_setting_is_refused(submit, field, value, message):
    response = submit(reverse("setup:broker"), **{field: value})
    assert message in response.context["form"].errors[field][0]


def test_an_airport_is_added_and_deleted(submit, client):
    submit(reverse("setup:airport_add"), code="grq", name="Eelde", lat="53.12", lon="6.58")
    airport = Airport.objects.get(code="GRQ")
    url = reverse("setup:airport_delete", args=[airport.pk])
    assert "Delete Eelde (GRQ)?" in client.get(url).text
    assert Airport.objects.filter(code="GRQ").exists()
    client.post(url)
    assert not Airport.objects.filter(code="GRQ").exists()
    assert [(entry.action, entry.subject_id) for entry in AuditEntry.objects.all()] == [
        ("added", airport.pk),
        ("deleted", airport.pk),
    ]


def test_two_airports_cannot_share_a_name(submit):
    response = submit(
        reverse("setup:airport_add"),
        code="LEY",
        name="Lelystad",
        aliases="amsterdam",
        lat=52,
        lon=5,
    )
    assert response.context["form"].errors == {
        "aliases": ["“amsterdam” already means Schiphol (AMS)."]
    }


def test_what_is_in_use_is_not_deleted(admin, client):
    make_carrier()
    booking = make_booking("2028-03-14 07:00")
    for name, key, reason in [
        ("airport", booking.airport_id, "booking (1)"),
        ("vehicle_type", VehicleType.objects.get(name="car").pk, "fleet (1)"),
        ("promise", "economic", "booking (1)"),
    ]:
        response = client.post(reverse(f"setup:{name}_delete", args=[key]), follow=True)
        assert f"still in use by: {reason}" in response.text
    assert not AuditEntry.objects.exists()
