import openpyxl
import pytest
from playwright.sync_api import expect

from bookings.models import Booking
from tests.bookings.importing.files import saved, table, workbook
from tests.factories import make_user

PATIENCE = 120_000
PASSWORD = "made-up-password"


def click(page, name):
    page.get_by_role("button", name=name, exact=True).click(timeout=PATIENCE)


def log_in(page, url, username):
    page.goto(f"{url}/bookings/import/")
    page.get_by_label("Username").fill(username)
    page.get_by_label("Password").fill(PASSWORD)
    click(page, "Log in")


def upload(page, path):
    page.locator("input[type=file]").set_input_files(path)
    click(page, "Upload")


def test_map_preview_take_the_good_ones_and_mend_the_rest(page, live_server, tmp_path):
    rows = {"name": "<b>Zoë</b>"}, {"passengers": "0", "postcode": "3511 AB", "city": "Utrecht"}
    book = workbook(*rows, without=["class"])
    book.active["E1"] = "Vertrek"
    (path := tmp_path / "shop.xlsx").write_bytes(saved(book))
    log_in(page, live_server.url, make_user("service").username)
    upload(page, path)

    expect(page.get_by_role("row", name="Vertrek")).to_contain_text("2048-05-14 09:40")
    expect(page.locator("#id_luggage")).to_be_hidden()
    page.get_by_label("Vertrek").select_option("flight_time")
    page.get_by_label("Class").select_option("comfort")
    click(page, "Show the preview")

    expect(page.get_by_text("Thu 14 May 2048, 07:30")).to_be_visible()
    expect(page.get_by_text("Write a whole number from 1 to 999.")).to_be_visible()
    page.locator(".map .spot").click()
    expect(page.locator(".leaflet-popup")).to_contain_text("A-1 <b>Zoë</b>")
    click(page, "Take the good ones")
    expect(page.get_by_text("Imported: 1 new")).to_be_visible()

    with page.expect_download() as download:
        page.get_by_role("link", name="Download to mend").click()
    download.value.save_as(path)
    book = openpyxl.load_workbook(path)
    (cell,) = (cell for cell in book.active[2] if cell.value == "0")
    cell.value = 3
    book.save(path)
    page.get_by_role("link", name="Upload another file").click()
    upload(page, path)
    click(page, "Import")
    expect(page.get_by_text("Imported: 1 new")).to_be_visible()
    stored = Booking.objects.values_list("reference", "passengers", "promise__name")
    assert list(stored) == [("A-1", 2, "comfort"), ("A-2", 3, "comfort")]


@pytest.mark.database
def test_a_big_file_on_the_real_worker(system, page, tmp_path):
    (path := tmp_path / "big.csv").write_text(table(*[{}] * 1500), encoding="utf-8")
    system.start()
    system.python(f"User.objects.create_user('desk', password='{PASSWORD}', role='service')")
    log_in(page, system.url, "desk")
    upload(page, path)
    click(page, "Import")
    expect(page.get_by_text("Imported: 1,500 new")).to_be_visible(timeout=PATIENCE)
    assert system.sql("SELECT count(*) FROM bookings_booking") == [(1500,)]
    # A big file is never worked on within a request: both claims were the worker's.
    assert system.sql("SELECT big, attempt, length(data) FROM importing_upload") == [(True, 2, 0)]
    assert system.output.endswith("Press Ctrl-C to stop.\n")
