import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from bookings.models import Booking
from tests.bookings.importing.files import table
from tests.factories import make_carrier, make_user

pytestmark = pytest.mark.django_db


def upload(client, data, role="planner"):
    client.force_login(make_user(role))
    response = client.post(reverse("bookings:import"), {"file": SimpleUploadedFile("b.csv", data)})
    assert response.status_code == 200
    return response.content.decode()


@pytest.mark.parametrize(("role", "page"), [("planner", "board:day"), ("service", "desk:day")])
def test_the_summary_links_to_the_local_day(client, role, page):
    late = {"direction": "back", "flight_time": "2048-05-14 23:20"}
    html = upload(client, table(late).encode(), role)
    assert "1 new, 0 updated" in html
    day = Booking.objects.get().flight.scheduled.date().replace(day=15)
    assert f'href="{reverse(page, args=[day])}"' in html
    assert client.get(reverse(page, args=[day])).status_code == 200


def test_refused_rows_are_shown_as_text(client):
    html = upload(client, table({}, {"airport": "<b>X</b>", "<i>": "y" * 2}).encode())
    assert "1 row was refused" in html
    assert "&lt;b&gt;X&lt;/b&gt;" in html
    assert "&lt;i&gt;" in html
    assert not Booking.objects.exists()


def test_a_long_list_of_refusals_says_that_it_is_cut(client):
    assert "first 200 of 201" in upload(client, table(*[{"luggage": ""}] * 201).encode())


def test_a_file_error_is_shown_even_with_a_percent_sign(client):
    text = table().replace("flight_time", "flight %s time")
    assert "“flight %s time” is not known" in upload(client, text.encode())


def test_the_example_imports_without_a_note(client):
    client.force_login(make_user("admin"))
    html = upload(client, client.get(reverse("bookings:example")).content)
    assert "4 new" in html
    assert not re.search("alert (warning|error)", html)


@pytest.mark.parametrize("name", ["bookings:import", "bookings:example"])
def test_outsiders_are_kept_out(client, name):
    assert client.get(reverse(name)).status_code == 302
    client.force_login(make_user("carrier", make_carrier()))
    assert client.get(reverse(name)).status_code == 403
