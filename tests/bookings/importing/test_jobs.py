from datetime import timedelta

import pytest
import time_machine
from django.utils import timezone

from bookings.importing import jobs, storing
from bookings.importing.models import Upload
from bookings.importing.work import Work
from bookings.models import AirportTimeRules, Booking
from tests.bookings.importing.files import read, store, table
from tests.factories import make_user
from tinkerplan.accounts.models import AuditEntry
from tinkerplan.celery import app
from tinkerplan.geo.models import GeocoderAnswer

pytestmark = pytest.mark.django_db


@pytest.fixture
def woken(monkeypatch):
    """Every file is big, and the queue loses every task."""
    tasks = []
    monkeypatch.setattr(jobs, "SMALL_BYTES", 0)
    monkeypatch.setattr(jobs, "_wake", tasks.append)
    return tasks


def receive(*rows):
    jobs.receive("made-up.csv", table(*rows).encode(), make_user("service"))
    return Upload.objects.get()


def confirm():
    upload = Upload.objects.get()
    jobs.confirm(upload, upload.digest, upload.user)
    return Upload.objects.get()


def later(**span):
    return time_machine.travel(timezone.now() + timedelta(**span))


def test_a_lost_or_repeated_task_does_no_harm(woken):
    upload = receive()
    jobs.sweep()
    assert (upload.stage, woken) == ("reading", [upload.pk] * 2)
    for _ in range(2):
        jobs.work_on(upload.pk)
    assert not Booking.objects.exists()
    assert confirm().stage == confirm().stage == "storing"
    for _ in range(2):
        jobs.work_on(upload.pk)
    assert confirm().stage == "done"
    assert Booking.objects.count() == AuditEntry.objects.count() == 1


def test_the_sweep_is_on_the_schedule():
    app.loader.import_default_modules()
    app.finalize()
    assert app.conf.beat_schedule["sweep uploads"]["task"] == "bookings.importing.tasks.sweep"


def test_a_worker_that_was_given_up_on_stores_nothing(woken, monkeypatch):
    jobs.work_on(receive().pk)
    quote = storing.quote

    def stall(*args):
        with later(minutes=5):
            jobs.sweep()
        quote(*args[:1])

    with monkeypatch.context() as patch:
        patch.setattr(storing, "quote", stall)
        jobs.work_on(confirm().pk)
    assert not Booking.objects.exists()
    jobs.work_on(woken[-1])
    assert (Upload.objects.get().stage, Booking.objects.count()) == ("done", 1)


def test_a_file_that_keeps_killing_its_worker_is_given_up(woken, monkeypatch):
    monkeypatch.setattr(Work, "carry_out", lambda self: None)
    upload = receive()
    for stage in "reading", "reading", "failed":
        jobs.work_on(upload.pk)
        with later(minutes=5):
            jobs.sweep()
        upload.refresh_from_db()
        assert upload.stage == stage
    assert bytes(upload.data) == b""


def test_a_failure_in_storing_leaves_nothing_behind(monkeypatch):
    receive()
    really = storing.store
    monkeypatch.setattr(storing, "store", lambda *args: really(*args) or 1 / 0)
    assert confirm().stage == "failed"
    assert not Booking.objects.exists()


@pytest.mark.parametrize(
    "meanwhile",
    [
        lambda: store(read({"reference": "A-2"})),
        lambda: store(read({"name": "By phone"})),
        lambda: AirportTimeRules.objects.update(to_minutes=180),
    ],
)
def test_what_differs_from_the_preview_is_shown_again_and_not_stored(meanwhile):
    store(read())
    first = receive({}, {})
    meanwhile()
    entries = AuditEntry.objects.count()
    again = confirm()
    assert (again.stage, AuditEntry.objects.count()) == ("preview", entries)
    assert "changed after the preview" in again.message
    assert not jobs.confirm(again, first.digest, again.user)
    assert confirm().stage == "done"


@pytest.mark.parametrize(("fault", "precision"), [(None, "address"), ("error", "postcode")])
def test_the_previewed_place_is_stored_whatever_the_geocoder_says_later(pdok, fault, precision):
    pdok.add("Fabellaan", 1, "3811AA", "Amersfoort", (52.157, 5.389))
    pdok.fault = fault
    notes = receive({"postcode": "3811aa"}).preview["notes"]
    assert ["geocoder failed" in note for note in notes] == [True] * bool(fault)
    GeocoderAnswer.objects.all().delete()
    pdok.fault = None if fault else "error"
    pdok.asked.clear()
    assert (confirm().places, pdok.asked) == ([], [])
    assert Booking.objects.get().precision == precision


def test_personal_data_goes_when_stored_and_refused_rows_after_a_day():
    receive({}, {"name": "Bram Bedacht", "passengers": "0"})
    confirm()
    kept = Upload.objects.values().get()
    assert (bytes(kept["data"]), "Zo" in str(kept), "Bram" in str(kept)) == (b"", False, True)
    for hours, left in (23, 1), (25, 0):
        with later(hours=hours):
            jobs.sweep()
        assert Upload.objects.count() == left
