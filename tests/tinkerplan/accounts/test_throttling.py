from datetime import timedelta
from io import StringIO

import pytest
from axes.models import AccessAttempt, AccessLog
from django.core.management import CommandError, call_command
from django.urls import reverse

from tests.pages import client_for, text
from tests.tinkerplan.accounts.visits import NEW, PASSWORD, Visitor, all_tables
from tinkerplan.accounts import throttling
from tinkerplan.accounts.models import AuditEntry


def guess(visitor, name, times=5):
    return [visitor.log_in(name, "a-near-miss").status_code for _ in range(times)]


def test_five_misses_lock_one_name_at_one_address_for_a_while(planner, clock, caplog):
    visitor = Visitor("2001:db8::1")
    guess(visitor, planner, 4)
    assert visitor.log_in(planner).status_code == 302
    assert guess(visitor, planner, 3) + guess(visitor, planner.email, 3) == [200] * 5 + [429]

    clock.shift(timedelta(minutes=5))
    neighbour = Visitor("2001:db8::2")
    refused = neighbour.log_in(planner)
    assert "Try again in 10 minutes, at 02:15." in text(refused)
    assert (refused["Retry-After"], neighbour.is_in) == ("600", False)
    assert Visitor().log_in(planner).status_code == 302

    assert guess(visitor, "typed-password", 6) == [200] * 5 + [429]
    for secret in ("typed-password", "a-near-miss"):
        assert secret not in all_tables() + caplog.text
    assert "2001:db8" not in caplog.text

    clock.shift(timedelta(minutes=10))
    assert neighbour.log_in(planner).status_code == 302
    clock.shift(timedelta(minutes=5))
    throttling.forget_old()
    assert (AccessAttempt.objects.count(), AccessLog.objects.count()) == (0, 2)
    clock.shift(timedelta(days=31))
    throttling.forget_old()
    assert not AccessLog.objects.exists()


def test_the_wider_limits_leave_a_user_their_usual_address(planner, settings):
    settings.FAILURES_FOR_A_NAME = settings.FAILURES_FROM_AN_ADDRESS = 3
    desk = Visitor()
    desk.log_in(planner)
    for number in range(3):
        assert guess(Visitor(f"198.51.100.{number}"), planner, 1) == [200]
        assert guess(Visitor(), f"name{number}", 1) == [200]
    assert Visitor("203.0.113.9").log_in(planner).status_code == 429
    assert guess(Visitor(), "another", 1) == [429]
    assert Visitor().log_in(planner).status_code == 302

    call_command("unlock", "192.0.2.1", stdout=StringIO())
    assert guess(Visitor(), "another", 1) == [200]
    call_command("unlock", planner.username, stdout=StringIO())
    assert Visitor("203.0.113.9").log_in(planner).status_code == 302
    with pytest.raises(CommandError, match="neither a user nor"):
        call_command("unlock", "nobody")


def test_a_session_is_no_place_to_guess_and_an_administrator_unlocks(planner):
    visitor, admin = Visitor(), client_for("admin")
    visitor.log_in(planner)
    for _ in range(2):
        assert "not your password" in text(visitor.send("password", old_password="no", **NEW))
        visitor.send("email", email="new@example.com", password="no")
    visitor.send("two_step_on", code="1", password="no")
    assert visitor.send("password", old_password=PASSWORD, **NEW).status_code == 429

    assert text(admin.get(reverse("setup:users"))).count("Locked out") == 1
    page = admin.post(reverse("setup:user_unlock", args=[planner.pk]), follow=True)
    assert "Locked out" not in text(page)
    assert AuditEntry.objects.get(action="unlocked").user == admin.user
    assert Visitor().log_in(planner).status_code == 302
    assert Visitor().login(username=planner.username, password=PASSWORD)
