import pytest
from django.urls import reverse

from bookings.models import Promise
from bookings.promises import PRESETS, Terms
from bookings.wording import in_plain_words
from tests.factories import make_booking, make_carrier


def in_force(response):
    return [key for key, _, _, chosen in response.context["presets"] if chosen]


def test_one_click_chooses_a_preset_for_new_bookings(admin, client):
    make_carrier()
    make_booking("2090-03-14 07:00")
    assert in_force(client.get(reverse("setup:promises"))) == ["mixed"]
    response = client.post(reverse("setup:preset", args=["flexible"]), follow=True)
    assert in_force(response) == ["flexible"]
    assert "1 upcoming booking keeps its earlier promise" in response.text
    assert client.post(reverse("setup:preset", args=["generous"])).status_code == 404


def test_own_terms_leave_a_promise_made_alone(submit, client):
    make_carrier()
    booking = make_booking("2090-03-14 07:00")
    submit(reverse("setup:promise", args=["economic"]), max_wait_minutes="10", name="renamed")
    assert Promise.objects.get(name="economic", current=True).max_wait_minutes == 10
    assert Terms.of(Promise.objects.get(bookings=booking)) == PRESETS["mixed"]
    assert in_force(client.get(reverse("setup:promises"))) == []
    response = client.post(reverse("setup:promise_delete", args=["economic"]), follow=True)
    assert "still in use" in response.text
    assert Promise.objects.filter(name="economic").count() == 2


def test_classes_are_added_and_deleted_down_to_the_last(submit, client):
    add = reverse("setup:promise_add")
    assert "with this name already" in submit(add, name="Comfort").text
    assert "above the most extra" in submit(add, name="budget", min_extra_minutes="5").text
    submit(add, name="Budget", max_extra_minutes="45")
    for name in ("economic", "comfort", "budget"):
        response = client.post(reverse("setup:promise_delete", args=[name]), follow=True)
    assert "The last class cannot be deleted" in response.text
    assert list(Promise.objects.values_list("name", "max_extra_minutes")) == [("budget", 45)]


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        (PRESETS["current"], "may take 20% longer, but never over 15 minutes. No wait"),
        (PRESETS["mixed"], "15 minutes longer, or 20% if that is more, but never over 30 minutes"),
        (PRESETS["flexible"], "100% longer, but never over 30 minutes. Waits at most 30 minutes"),
        (Terms(False, 0, 0, 0, 0), "Rides alone. No wait at the airport."),
        (
            Terms(True, None, 0, 25, 0, True),
            "at most 25 minutes longer. No wait at the airport. Un",
        ),
        (Terms(True, 0, 5, 25, 0), "at most 5 minutes longer"),
        (Terms(True, 0, 0, 25, 0), "no longer than alone"),
    ],
)
def test_terms_in_plain_words(terms, words):
    assert words in " ".join(in_plain_words(terms))
