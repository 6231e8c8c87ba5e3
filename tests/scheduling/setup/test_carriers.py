from decimal import Decimal

import pytest
from django.urls import reverse

from carriers.models import Carrier, VehicleType
from tests.factories import make_carrier, make_user
from tests.pages import text
from tinkerplan.accounts.models import AuditEntry
from tinkerplan.geo.locate import locate

ADD = "/settings/carriers/add/"


def fleet(vehicle, **values):
    pk = VehicleType.objects.get(name=vehicle).pk
    return {f"fleet-{pk}-{name}": value for name, value in values.items()}


def edit(carrier):
    return reverse("setup:carrier", args=[carrier.pk])


def test_a_carrier_is_added_with_its_depot_and_fleet(submit):
    car = fleet("car", count="3", cost_per_km="1.15", cost_per_hour="20")
    bus = fleet("bus", present=None, cost_per_km="not read")
    submit(ADD, name="Taxi Proef", postcode="3511ab", **car, **bus)
    carrier = Carrier.objects.get()
    assert carrier.postcode == "3511 AB"
    assert (carrier.lat, carrier.lon) == pytest.approx((52.09, 5.12), abs=0.02)
    assert list(
        carrier.fleets.values_list("vehicle_type__name", "count", "cost_per_km", "cost_per_hour")
    ) == [("car", 3, Decimal("1.15"), 20)]
    assert [entry.subject_type for entry in AuditEntry.objects.all()] == [
        "carriers.carrier",
        "carriers.fleet",
    ]


def test_the_list_says_which_fleets_have_no_limit(submit, client, admin):
    submit(ADD, name="Taxi Proef", postcode="3511 AB", **fleet("car", count="3"))
    listed = text(client.get(reverse("setup:carriers")))
    assert "3 × car €" in listed
    assert "bus (no limit)" in listed


def test_a_located_depot_follows_its_postcode(submit):
    submit(ADD, name="Taxi Proef", postcode="3511 AB")
    submit(edit(Carrier.objects.get()), postcode="2011 EF")
    assert Carrier.objects.values_list("lat", "lon").get() == locate("2011 EF", "")[:2]


def test_given_coordinates_are_kept(submit):
    submit(ADD, name="Taxi Proef", postcode="3511 AB", lat="52.1", lon="5.1")
    submit(edit(Carrier.objects.get()), name="Taxi Anders")
    assert Carrier.objects.values_list("name", "lat", "lon").get() == ("Taxi Anders", 52.1, 5.1)


@pytest.mark.parametrize(
    ("depot", "field", "message"),
    [
        ({}, "postcode", "Give a postcode or a town"),
        ({"city": "Nergenshuizen"}, "city", "not known"),
        ({"lat": "52.1"}, "lon", "both coordinates"),
        ({"lat": "91", "lon": "5"}, "lat", "90"),
        ({"postcode": "3511 AB", "lat": "5.1", "lon": "52.1"}, "lat", "km from the postcode"),
    ],
)
def test_a_depot_that_cannot_be_placed_is_refused(submit, depot, field, message):
    errors = submit(ADD, name="Taxi Proef", **depot).context["form"].errors
    assert list(errors) == [field]
    assert message in errors[field][0]
    assert not Carrier.objects.exists()


def test_a_bad_rate_saves_nothing_and_keeps_what_was_typed(submit):
    response = submit(ADD, name="Taxi Proef", city="Utrecht", **fleet("bus", cost_per_km="-1"))
    assert "greater than or equal to 0" in response.text
    assert 'value="Taxi Proef"' in response.text
    assert not Carrier.objects.exists()


def test_vehicle_types_are_ticked_and_unticked(submit):
    carrier = make_carrier(vehicles=["car"])
    assert "at least one vehicle type" in submit(edit(carrier), **fleet("car", present=None)).text
    submit(edit(carrier), **fleet("car", present=None), **fleet("bus", present="on"))
    assert [row.vehicle_type.name for row in carrier.fleets.all()] == ["bus"]


def test_a_carrier_with_a_login_is_not_deleted(admin, client):
    carrier = make_carrier("<b>Taxi</b>")
    make_user("carrier", carrier)
    response = client.post(reverse("setup:carrier_delete", args=[carrier.pk]), follow=True)
    assert "&lt;b&gt;Taxi&lt;/b&gt; cannot be deleted" in response.text
    assert "<b>Taxi" not in response.text
    assert carrier.fleets.count() == 2


def test_a_vehicle_type_is_added(submit):
    url, sizes = reverse("setup:vehicle_type_add"), {"seats": 20, "luggage": 90}
    assert "5000" in submit(url, name="coach", **sizes, co2_grams_per_km=5001).text
    submit(url, name="coach", **sizes, co2_grams_per_km=640)
    coach = VehicleType.objects.values_list(*sizes, "co2_grams_per_km").get(name="coach")
    assert coach == (20, 90, 640)


@pytest.mark.parametrize(("rate", "shown"), [("1", "1.00"), ("0.875", "0.875")])
def test_a_rate_has_a_third_decimal_only_if_it_needs_one(admin, client, rate, shown):
    carrier = make_carrier(cost_per_km=rate)
    assert f"€{shown}/km" in client.get(reverse("setup:carriers")).text
    assert f'value="{shown}"' in client.get(edit(carrier)).text
