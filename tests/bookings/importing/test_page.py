import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.urls import reverse

from bookings.importing.forms import ColumnsForm
from bookings.importing.limits import MAX_ROWS
from bookings.importing.models import Upload
from bookings.models import Booking
from tests.bookings.importing.files import read, read_file, saved, store, table, workbook
from tests.factories import make_user

pytestmark = pytest.mark.django_db


def upload(client, data, role="planner"):
    client.force_login(make_user(role))
    file = SimpleUploadedFile("<b>.csv", data.encode() if isinstance(data, str) else data)
    return text(client.post(reverse("bookings:import"), {"file": file}, follow=True))


def text(response):
    assert response.status_code == 200
    return response.content.decode()


def url(step):
    return reverse(f"bookings:upload_{step}", args=[Upload.objects.first().pk])


def confirm(client, **data):
    data = {"digest": Upload.objects.first().digest} | data
    return text(client.post(url("confirm"), data, follow=True))


def choose(client, **changes):
    layout = Upload.objects.first().layout
    data = {field.name: field.value() or "" for field in ColumnsForm(layout)}
    data |= {"of_sheet": layout["sheet"]} | changes
    return text(client.post(url("columns"), data, follow=True))


@pytest.mark.parametrize(("role", "page"), [("planner", "board:day"), ("service", "desk:day")])
def test_nothing_is_stored_before_confirming_and_twice_stores_once(client, role, page):
    html = upload(client, table({"direction": "back", "flight_time": "14-5-2048 23:20"}), role)
    assert "Fri 15 May 2048, 00:30" in html
    assert "preview has changed" in confirm(client, digest="another")
    assert not Booking.objects.exists()
    for _ in range(2):
        html = confirm(client)
        assert "Imported: 1 new, 0 changed" in html
    day = Booking.objects.get().flight.scheduled.date().replace(day=15)
    assert f'href="{reverse(page, args=[day])}"' in html


def test_the_preview_says_what_changes(client):
    store(read({}, {}))
    rows = {"flight_time": "2048-05-15 09:40"}, {"status": "cancelled"}, {"passengers": "9"}
    html = upload(client, table(*rows, {"postcode": "9711 AA"}))
    assert "Airport time: <del>Thu 14 May 2048, 07:30</del> → <ins>Fri 15 May 2048, 07:30" in html
    assert re.findall(r'"stat">\w+<strong>(\d)', html) == list("21010")
    assert "A-3~2: 4 with 4 LU" in html
    assert "Groningen" in html


def test_refused_rows_keep_the_good_ones_out_unless_the_user_takes_them(client):
    html = upload(client, table({"name": "<i>"}, {"airport": "<b>X</b>"}))
    assert "1 row is refused" in html
    assert "&lt;b&gt;X&lt;/b&gt;" in html
    assert not re.search("<[bi]>", html)
    assert "because rows are refused" in confirm(client)
    assert not Booking.objects.exists()
    assert "Imported: 1 new" in confirm(client, good="")
    for query in "", "?as=csv":
        (refusal,) = read_file(client.get(url("refused") + query).content).refusals
        assert refusal.value == "<b>X</b>"
    assert "stay imported" in text(client.post(url("discard"), follow=True))
    assert (Upload.objects.count(), Booking.objects.count()) == (0, 1)


def test_a_long_list_of_refusals_says_that_it_is_cut(client):
    assert "first 200 of 201" in upload(client, table(*[{"luggage": ""}] * 201))


def test_a_mapping_is_asked_for_once_and_then_serves_the_page_and_the_command(client, tmp_path):
    data = table({"flight_time": "3/4/2048 9:40"}, without=["class"])
    data = data.replace("flight_time", "flight %s time")
    assert "“flight %s time” is not known" in upload(client, data)
    assert "Say what this column is" in choose(client)
    assert "means this too" in choose(client, column_4="flight")
    assert "A column is missing: class" in choose(client, column_4="flight_time")
    assert "4 March 2048" in choose(client, date_order="month", **{"class": "comfort"})
    assert "4 March 2048" in upload(client, data.upper())
    (path := tmp_path / "next.csv").write_text(data, encoding="utf-8")
    call_command("import_bookings", path)
    booking = Booking.objects.get()
    assert (booking.airport_time.month, booking.promise.name) == (3, "comfort")


def test_choosing_a_sheet(client):
    book = workbook()
    book.copy_worksheet(book.active)["A2"] = "JUNE-1"
    book.create_sheet("Empty")
    assert "Several sheets" in upload(client, saved(book))
    assert "No row of column names" in text(
        client.post(url("columns"), {"sheet": "Empty"}, follow=True)
    )
    assert "JUNE-1" in text(client.post(url("columns"), {"sheet": "Sheet Copy"}, follow=True))
    assert "Imported: 1 new" in confirm(client)


def test_a_file_past_a_limit_is_refused_at_once_and_not_kept(client):
    assert "more than 100,000 rows" in upload(client, table() + "x\n" * MAX_ROWS)
    assert not Upload.objects.exists()


def test_an_unreadable_file_gets_its_cause_and_is_not_kept(client):
    assert "No row of column names" in upload(client, "Dear Zoë")
    assert bytes(Upload.objects.get().data) == b""


def test_a_discarded_upload_cannot_be_confirmed(client):
    upload(client, table())
    confirming, digest = url("confirm"), Upload.objects.get().digest
    client.post(url("discard"))
    assert "over a day old" in text(client.post(confirming, {"digest": digest}, follow=True))
    assert not Booking.objects.exists()


def test_the_setting_for_the_order_of_dates(client):
    client.force_login(make_user("admin"))
    client.post(reverse("bookings:import_settings"), {"date_order": "month"})
    assert "4 March 2048" in upload(client, table({"flight_time": "3/4/2048 9:40"}))


def test_the_example_imports_without_a_note(client):
    client.force_login(make_user("admin"))
    html = upload(client, client.get(reverse("bookings:example")).content)
    assert not re.search("alert (warning|error)", html)
    assert "4 new" in confirm(client)
