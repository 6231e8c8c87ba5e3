from dataclasses import astuple

from bookings.models import Promise
from bookings.promises import PRESETS, Terms, revise_promise, upcoming_on_other_terms
from tests.factories import make_booking, make_carrier
from tinkerplan.accounts.models import AuditEntry


def test_the_presets():
    assert {name: astuple(terms) for name, terms in PRESETS.items()} == {
        "current": (True, 0.2, 0, 15, 0, False),
        "mixed": (True, 0.2, 15, 30, 0, False),
        "flexible": (True, 1.0, 0, 30, 30, False),
    }


def test_terms_that_no_booking_has_are_replaced(db):
    revise_promise("economic", PRESETS["current"], None)
    assert Terms.of(Promise.objects.get(name="economic")) == PRESETS["current"]
    detail = AuditEntry.objects.get().detail
    assert (detail["before"]["max_extra_minutes"], detail["after"]["max_extra_minutes"]) == (30, 15)


def test_a_promise_already_made_stays(db):
    make_carrier()
    earlier = make_booking("2090-03-14 07:00")
    revise_promise("economic", PRESETS["flexible"], None)
    later = make_booking("2090-03-14 07:00")
    earlier.refresh_from_db()
    assert (Terms.of(earlier.promise), earlier.promise.current) == (PRESETS["mixed"], False)
    assert Terms.of(later.promise) == PRESETS["flexible"]


def test_the_same_terms_change_nothing(db):
    make_carrier()
    booking = make_booking("2090-03-14 07:00")
    assert revise_promise("economic", PRESETS["mixed"], None) == booking.promise
    assert not AuditEntry.objects.exists()


def test_only_bookings_still_to_travel_on_other_terms_are_counted(db):
    make_carrier()
    make_booking("2090-03-14 07:00")
    make_booking("2090-03-14 07:00", status="cancelled")
    make_booking("2090-03-14 07:00", promise="comfort")
    make_booking("2020-03-14 07:00")
    assert upcoming_on_other_terms(revise_promise("economic", PRESETS["current"], None)) == 1
    assert upcoming_on_other_terms(revise_promise("economic", PRESETS["mixed"], None)) == 0
