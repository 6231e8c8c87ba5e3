import json
import sqlite3
import stat
import uuid
from contextlib import closing
from datetime import timedelta
from decimal import Decimal
from unittest.mock import Mock
from zipfile import ZipFile

import pytest
from django.contrib.auth.models import Permission
from django.contrib.sessions.models import Session
from django.db import connection, connections
from django.db.models import JSONField, Value
from django.utils import timezone

from bookings.importing.models import Upload
from bookings.models import Booking
from carriers.models import Carrier
from scheduling.plans.models import Drive, Policy, Run
from scheduling.plans.runs import plan_days
from scheduling.setup.launch.locks import only_one
from scheduling.telling.cases import call_list
from scheduling.telling.models import Notice, TellingRules
from scheduling.trips.models import Tap, TripEvent
from tests.factories import local, make_booking, make_carrier, make_user
from tests.fixtures.scratch import scratch  # noqa: F401
from tests.tinkerplan.backups.archives import changed, everything, read, refusal, run
from tinkerplan.accounts.tokens import issue_token
from tinkerplan.backups import backing_up, databases, restoring
from tinkerplan.outbox.delivering import deliver_due
from tinkerplan.outbox.models import Message

pytestmark = [pytest.mark.both_databases, pytest.mark.usefixtures("installation")]

DAY = local("2028-03-14").date()
TEXT = "Zoë 😀 \\N \\u0000 \t\r\n\u2028 '\" %s"


@pytest.fixture
def installation(scratch, time_machine):  # noqa: F811
    time_machine.move_to(local("2028-03-13 12:00"))
    scratch()
    make_carrier()


@pytest.fixture
def file(tmp_path):
    return tmp_path / "backup.zip"


def add_awkward_rows():
    firm, user, moment = (
        Carrier.objects.get(),
        make_user("planner"),
        local(f"{DAY} 08:00:01.000007"),
    )
    user.user_permissions.add(Permission.objects.first())
    issue_token("Its user is hidden", "service", None, None)
    first = make_booking(f"{DAY} 08:00", notes=TEXT, discount=Decimal("12.3"), told_pickup=moment)
    later = make_booking(f"{DAY} 20:00", "back", at=(52.1 + 1e-13, 5.1), outward=first)
    Booking.objects.filter(pk=first.pk).update(outward=later, delay=timedelta(-1, 5, 7))
    key = {"day": DAY, "number": 1, "carrier": firm}
    Tap.objects.create(**key, key=uuid.uuid4())
    TripEvent.objects.create(
        **key, kind="picked_up", booking=first, at=moment, received_at=moment, undone_at=moment
    )
    figures = {"zz": [0.1, 1e-9, 2**60, None], "a": {TEXT: TEXT}}
    Upload.objects.create(user=user, data=bytes(range(256)) * 2000, summary=figures, choices=None)
    Upload.objects.create(user=user, data=b"", choices=Value(None, JSONField()))
    gone = make_booking(f"{DAY} 09:00")
    highest = gone.pk
    gone.delete()
    return highest


def indexes_and_references():
    with connection.cursor() as cursor:
        return connection.introspection.get_constraints(cursor, "bookings_booking")


def test_every_row_comes_back_and_a_restore_that_fails_changes_nothing(
    scratch,  # noqa: F811
    settings,
    file,
    monkeypatch,
):
    # So that some tables are loaded as large ones are, and some not.
    monkeypatch.setattr(databases, "LARGE", 1)
    highest, structure = add_awkward_rows(), indexes_and_references()
    before, key = everything(), settings.SECRET_KEY
    said = run("backup", file)
    assert f"{sum(map(len, before.values())):,} rows of {len(before)} tables" in said
    assert f"tables, {-(-file.stat().st_size // 1000)} kB." in said
    assert stat.S_IMODE(file.stat().st_mode) == 0o600
    assert "exists already" in refusal("backup", file)

    scratch()
    settings.SECRET_KEY = "another"
    key_file = settings.HOME / "secret_key"
    key_file.write_text("another")
    for _ in range(highest + 2):
        last = make_booking(f"{DAY} 10:00")
    own = everything()
    assert "--replace" in refusal("restore", file)
    with only_one("start", ""):
        assert "is running" in refusal("restore", file, "--replace")
    # It is found at the very end, when all rows are in and the counters are set.
    orphans = changed(file, lambda manifest, tables: tables["carriers_carrier"].clear())
    assert "refuses" in refusal("restore", orphans, "--replace")
    assert "is whole" in run("restore", file, "--check", "--replace")
    assert (everything(), key_file.read_text()) == (own, "another")
    assert make_booking(f"{DAY} 10:00").pk == last.pk + 1

    assert "in place of its data" in run("restore", file, "--replace", "--moving")
    assert (everything(), indexes_and_references()) == (before, structure)
    assert Upload.objects.filter(choices__isnull=True).count() == 1
    assert Booking.objects.filter(airport_time=local(f"{DAY} 08:00")).count() == 1
    assert make_booking(f"{DAY} 10:00").pk == highest + 1
    assert (key_file.read_text(), stat.S_IMODE(key_file.stat().st_mode)) == (key, 0o600)
    assert [old.read_text() for old in settings.HOME.glob("secret_key.*")] == ["another"]


def test_a_backup_is_of_one_moment_and_holds_up_no_writer(file, monkeypatch):
    other, write = connection.copy(), backing_up.write_table

    def write_meanwhile(archive, name, *rest):
        with other.cursor() as cursor:
            cursor.execute("UPDATE carriers_carrier SET name = %s", [name])
        return write(archive, name, *rest)

    monkeypatch.setattr(backing_up, "write_table", write_meanwhile)
    with closing(other):
        run("backup", file)
        if connection.vendor == "postgresql":
            assert "in use" in refusal("restore", file, "--replace")
    tables = read(file)[1]
    assert [row["name"] for row in tables["carriers_carrier"]] == ["Taxi Voorbeeld"]
    assert Carrier.objects.get().name == list(tables)[-1]


def test_after_a_restore_nothing_goes_out_by_itself(file, settings, client):
    settings.BASE_URL = "https://taxi.example"
    Policy.objects.update_or_create(pk=1, defaults={"auto_publish": True})
    TellingRules.objects.update_or_create(pk=1, defaults={"automatic": True})
    told = local(f"{DAY} 07:45")
    booking = make_booking(f"{DAY} 08:00", email="klant@example.com", told_pickup=told)
    plan_days([DAY], publish=True, method="two-stage")
    Run.objects.create(day=DAY + timedelta(1), trigger="nightly", status="running", publish=True)
    client.force_login(make_user("planner"))
    message = Message.objects.filter(for_customer=True)
    assert (message.get().status, call_list()) == ("waiting", [])
    run("backup", file)

    run("restore", file, "--replace", "--moving")
    assert (message.get().status, Session.objects.count()) == ("waiting", 1)
    assert Policy.load().auto_publish
    assert TellingRules.load().automatic

    said = run("restore", file, "--replace")
    assert said.count("is now OFF") == 2
    assert (Policy.load().auto_publish, TellingRules.load().automatic) == (False, False)
    assert Run.objects.values_list("status", "publish").last() == ("queued", False)
    deliver_due()
    assert (message.get().status, Session.objects.count()) == ("failed", 0)
    assert Notice.objects.get().unsettled
    assert [case.lead for case in call_list()] == [booking]


def test_bad_files_and_the_folder_of_a_nightly_timer(tmp_path, time_machine, monkeypatch):
    folder = tmp_path / "nightly"
    assert "no folder" in refusal("backup", folder, "--keep=2")
    assert "Cannot write" in refusal("backup", folder / "one.zip")
    folder.mkdir()
    names = ["tinkerplan-2028-03-11T110000Z.zip", "tinkerplan-2028-03-12T110000Z.zip", "yours.zip"]
    for name in names:
        (folder / name).touch()
    with monkeypatch.context() as patch:
        patch.setattr(backing_up, "write_table", Mock(side_effect=OSError(28, "No space left")))
        assert "No space left" in refusal("backup", folder, "--keep=1")
    assert sorted(path.name for path in folder.iterdir()) == names
    time_machine.move_to(local("2028-03-13 12:00"), tick=False)
    run("backup", folder, "--keep=2")
    file = folder / "tinkerplan-2028-03-13T110000Z.zip"
    assert sorted(path.name for path in folder.iterdir()) == [names[1], file.name, names[2]]

    def refused(path):
        return refusal("restore", path, "--replace")

    before, good, bad = everything(), file.read_bytes(), tmp_path / "bad"
    assert "No such file" in refused(bad)
    assert "Is a directory" in refused(folder)
    with closing(sqlite3.connect(bad)) as database:
        database.execute("CREATE TABLE t (c)")
    assert "SQLite database" in refused(bad)
    with ZipFile(bad, "w") as workbook:
        workbook.writestr("xl/workbook.xml", "")
    assert "not a Tinkerplan backup" in refused(bad)
    at = good.index(b"tables/auth_permission.jsonl") + 200
    for data, words in [
        (b"", "is empty"),
        (b"reference,name\n", "not a Tinkerplan backup"),
        (good[:-30], "cut off"),
        (good[:at] + bytes([good[at] ^ 1]) + good[at + 1 :], "damaged: the table auth_permission"),
    ]:
        bad.write_bytes(data)
        assert words in refused(bad)
    for change, words in [
        (lambda m, t: t["carriers_carrier"][0].update(name="Edited"), "checksum"),
        (lambda m, t: t.pop("carriers_fleet"), "carriers_fleet cannot be read"),
        (lambda m, t: m.pop("made_at"), "manifest is not complete"),
        (lambda m, t: m.update(format=2), "newer release"),
        (lambda m, t: m["migrations"].append(["plans", "0999_later"]), "plans.0999_later"),
        (lambda m, t: m["tables"].pop("trips_tap"), "trips_tap is not as its migrations"),
    ]:
        assert words in refused(changed(file, change, checksums=False))
    assert everything() == before


def test_an_older_backup_is_loaded_into_its_own_tables_and_brought_up_to_date(file):
    make_booking(f"{DAY} 08:00")
    plan_days([DAY], publish=True, method="two-stage")
    pay = Drive.objects.get().pay
    run("migrate", "plans", "0006", "--skip-checks")
    run("backup", file)
    assert "pay" not in read(file)[1]["plans_drive"][0]

    assert "brought it up to this release" in run("restore", file, "--replace")
    assert Drive.objects.get().pay == pay
    assert make_booking(f"{DAY} 09:00").pk == 2


@pytest.mark.thorough
def test_an_upgrade_is_taken_back_whole_or_not_at_all(file, monkeypatch):
    run("backup", file)
    before = everything()
    with connection.cursor() as cursor:
        cursor.execute("CREATE TABLE plans_later (id integer)")
        cursor.execute("CREATE TABLE not_ours (id integer)")
        cursor.execute(
            "INSERT INTO django_migrations (app, name, applied) VALUES ('plans', '0999', %s)",
            [timezone.now()],
        )
    assert "newer release" in refusal("backup", file.with_name("other.zip"))
    with monkeypatch.context() as patch:
        patch.setattr(restoring.schema, "migrate_on", lambda: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            run("restore", file, "--replace")
    assert "plans_later" in connection.introspection.table_names()
    run("restore", file, "--replace", "--moving")
    assert {"plans_later", "not_ours"} & set(connection.introspection.table_names()) == {"not_ours"}
    assert everything() == before


@pytest.mark.postgres
def test_text_that_only_sqlite_holds_is_named_and_mended_on_request(file):
    add_awkward_rows()
    run("backup", file)

    def as_sqlite_allows(manifest, tables):
        tables["bookings_booking"][0] |= {"notes": "a\0b", "postcode": "9" * 500}
        tables["importing_upload"][0]["summary"] = json.dumps({"\0": ["\ud83d", "😀", "\\u0000"]})

    odd = changed(file, as_sqlite_allows)
    said = refusal("restore", odd, "--replace")
    assert "bookings_booking, row 1, postcode: 500 characters" in said
    assert "bookings_booking, row 1, notes: a NUL" in said
    assert "importing_upload, row 1, summary" in run("restore", odd, "--replace", "--mend")
    booking = Booking.objects.get(pk=1)
    assert booking.notes == "a\ufffdb"
    assert booking.postcode == "9" * Booking._meta.get_field("postcode").max_length
    assert Upload.objects.get(pk=1).summary == {"\ufffd": ["\ufffd", "😀", "\\u0000"]}


@pytest.mark.postgres
@pytest.mark.thorough
def test_to_sqlite_and_back_again(scratch, file):  # noqa: F811
    add_awkward_rows()
    before = everything()
    for vendor in "sqlite", "postgresql":
        run("backup", file)
        scratch(migrated=vendor != "sqlite", sqlite=vendor == "sqlite")
        run("restore", file, "--moving")
        file.unlink()
        assert (connections["default"].vendor, everything()) == (vendor, before)
