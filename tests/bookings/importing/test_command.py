import json
from types import SimpleNamespace

import pytest
from django.core.management import CommandError, call_command

from bookings.models import Booking
from tests.bookings.importing.files import saved, table, workbook
from tests.shared import SHARED, needs_shared
from tinkerplan.geo.distance import crow_km

pytestmark = pytest.mark.django_db


@pytest.fixture
def path(tmp_path):
    return tmp_path / "bookings.csv"


def refused(*args):
    with pytest.raises(CommandError) as error:
        call_command("import_bookings", *args)
    assert error.value.returncode == 2
    assert not Booking.objects.exists()
    return str(error.value)


def test_a_dry_run_stores_nothing_and_a_real_one_does(path, capsys):
    path.write_text(table({}, {}), encoding="utf-8")
    call_command("import_bookings", path, "--dry-run")
    assert not Booking.objects.exists()
    call_command("import_bookings", path)
    assert Booking.objects.count() == 2
    assert (
        capsys.readouterr().out.splitlines()[-1]
        == "Imported: 2 new, 0 changed, 0 unchanged, 0 cancelled."
    )


def test_one_bad_row_stops_all(path, capsys):
    path.write_text(table({}, {"passengers": "0"}), encoding="utf-8")
    assert "Refused 1 of 2 rows" in refused(path)
    assert 'Row 3, column passengers, value "0": Write a whole' in capsys.readouterr().err


def test_unreadable_files(path):
    assert "No such file" in refused(path)
    path.write_bytes(b"PK\x03\x04")
    assert "XLSX" in refused(path)


def test_json_has_each_part_of_a_split_party_and_no_cancelled_booking(path, capsys):
    path.write_text(table({}, {}), encoding="utf-8")
    call_command("import_bookings", path)
    capsys.readouterr()
    path.write_text(table({"passengers": "9"}, {"status": "cancelled"}), encoding="utf-8")
    call_command("import_bookings", path, "--json")
    lines = map(json.loads, capsys.readouterr().out.splitlines())
    assert [(b["reference"], b["passengers"]) for b in lines] == [("A-1", 5), ("A-1~2", 4)]


def test_taking_the_good_rows_and_mending_the_others(path, tmp_path):
    path.write_text(table({}, {"airport": "XXQ"}), encoding="utf-8")
    assert "is being imported" in refused(path, "--take-good", "--refused", path)
    assert "Cannot write" in refused(path, "--take-good", "--refused", tmp_path / "no/such.csv")
    assert "Nothing was stored" in refused(path, "--take-good", "--dry-run")
    rest = tmp_path / "rest.csv"
    with pytest.raises(CommandError, match=r"Refused 1 of 2 rows. The others were stored"):
        call_command("import_bookings", path, "--take-good", "--refused", rest)
    assert Booking.objects.get().reference == "A-1"
    rest.write_bytes(rest.read_bytes().replace(b"XXQ", b"EIN"))
    call_command("import_bookings", rest)
    assert Booking.objects.get(reference="A-2").airport.code == "EIN"


def test_options_say_what_the_file_leaves_open(path):
    book = workbook({"Tijd": "3/4/2048 09:40", "Op": "10:00"}, without=["flight_time", "class"])
    book.copy_worksheet(book.active).title = "June"
    path.write_bytes(saved(book))
    message = refused(path)
    for cause in "“Tijd” is not known", "Several sheets", "missing: class", "--column":
        assert cause in message
    assert "titles are: reference" in refused(path, "--column", "Tyd=flight_time")
    assert "must be one of" in refused(path, "--column", "Tijd=when")
    assert "Comfort, Economic" in refused(path, "--all", "class=first")
    options = "--column=tijd=flight_time --column=Op= --all=class=Comfort --date-order=month"
    call_command("import_bookings", path, "--sheet=june", *options.split())
    booking = Booking.objects.get()
    assert (booking.airport_time.month, booking.promise.name) == (3, "comfort")


@needs_shared
@pytest.mark.parametrize("name", ["clean.csv", "dutch-excel.csv"])
def test_reference_files(name, capsys):
    call_command("import_bookings", SHARED / "bookings" / name, "--json")
    expected = (SHARED / "bookings/expected.jsonl").read_text(encoding="utf-8").splitlines()
    for lines in zip(capsys.readouterr().out.splitlines(), expected, strict=True):
        got, wanted = map(json.loads, lines)
        places = [SimpleNamespace(lat=b.pop("lat"), lon=b.pop("lon")) for b in (got, wanted)]
        assert crow_km(*places) < 3
        assert got == wanted
    assert Booking.objects.count() == len(expected)


@needs_shared
def test_reference_refusals(capsys):
    assert "Refused 8 of 9 rows" in refused(SHARED / "bookings/refused.csv")
    lines = [line for line in capsys.readouterr().err.splitlines() if line.startswith("Row")]
    causes = ["no such date", "passengers", "XXQ", "0000 AA", "skip", "twice", "Row 2 has", "Give"]
    for line, cause in zip(lines, causes, strict=True):
        assert cause in line
