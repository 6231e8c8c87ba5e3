from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.db import connection
from django.urls import reverse

from tests.pages import client_for, text
from tests.scheduling.firms.office import Office, newest_link, open_form
from tests.tinkerplan.accounts.visits import PASSWORD, STEP, Visitor, all_tables, recovery_codes
from tinkerplan.accounts.models import AuditEntry

SET_UP = "/accounts/two-step/"


def logged_in(user):
    visitor = Visitor()
    visitor.log_in(user)
    return visitor


def passes(user, code):
    visitor = logged_in(user)
    assert not visitor.is_in
    visitor.send("code", code=code)
    return visitor.is_in


def test_from_setting_up_to_turning_off(planner, clock):
    visitor, older, idle = logged_in(planner), logged_in(planner), logged_in(planner)
    app = visitor.read_key()
    assert app.key != older.read_key().key
    assert "code is wrong" in text(visitor.send("two_step_on", code=app.wrong(), password=PASSWORD))
    assert "not your password" in text(visitor.send("two_step_on", code=app.code(), password="no"))
    app, codes = visitor.set_up()
    assert (len(set(codes)), visitor.is_in, older.is_in) == (10, True, False)
    assert not recovery_codes(text(visitor.get(SET_UP, follow=True)))
    assert codes[0].replace("-", "") not in all_tables().replace("-", "")

    assert not passes(planner, app.code())
    clock.shift(STEP)
    again = Visitor()
    again.log_in(planner, next="/desk/")
    assert again.send("code", code=f"{app.code()[:3]} {app.code()[3:]}").url == "/desk/"
    assert not passes(planner, app.code())
    assert [passes(planner, codes[0].upper()) for _ in range(2)] == [True, False]

    fresh = recovery_codes(text(visitor.send("recovery_codes", password=PASSWORD)))
    assert (passes(planner, codes[1]), passes(planner, fresh[0])) == (False, True)
    assert "not your password" in text(visitor.send("two_step_off", password="no"))
    visitor.send("two_step_off", password=PASSWORD)
    assert (visitor.is_in, logged_in(planner).is_in, idle.is_in) == (True, True, False)
    assert [entry.action for entry in AuditEntry.objects.all()] == [
        "two-step turned on",
        "used a recovery code",
        "new recovery codes",
        "used a recovery code",
        "two-step turned off",
    ]


def test_codes_cannot_be_guessed_at_leisure(planner, clock):
    app, codes = logged_in(planner).set_up()
    for _ in range(5):
        clock.shift(STEP)
        # The right password in between does not start the count again.
        visitor = logged_in(planner)
        assert "code is wrong" in text(visitor.send("code", code=app.wrong()))
    assert visitor.send("code", code=codes[0]).status_code == 429
    other = Visitor("198.51.100.1")
    other.log_in(planner)
    assert "Wait 16 seconds" in text(other.send("code", code=app.code()))

    clock.shift(timedelta(minutes=11))
    assert other.send("code", code=app.code()).url == reverse("accounts:login")
    other.log_in(planner)
    planner.deactivate()
    assert other.send("code", code=app.code()).url == reverse("accounts:login")


def test_required_of_staff_and_reset_when_lost(planner):
    admin, visitor, office = client_for("admin"), logged_in(planner), Office()
    carrier = logged_in(office.member())
    admin.post(reverse("setup:require_two_step"), {"required": "on"})
    assert admin.post(reverse("setup:require_two_step")).url == SET_UP
    assert visitor.get("/desk/").url == visitor.send("email").url == SET_UP
    assert visitor.get("/desk/", headers={"HX-Request": "true"})["HX-Redirect"] == SET_UP
    assert carrier.is_in
    visitor.set_up()
    assert visitor.is_in

    boss = logged_in(admin.user)
    boss.set_up()
    own = boss.post(reverse("setup:user_two_step", args=[admin.user.pk]))
    assert own.url == reverse("accounts:two_step_off")
    boss.post(reverse("setup:user_two_step", args=[planner.pk]))
    assert visitor.get("/desk/").url.startswith(reverse("accounts:login"))
    assert logged_in(planner).get("/desk/").url == SET_UP
    assert "had their two-step login reset" in text(boss.get(reverse("setup:index")))

    call_command("reset_two_step", admin.user.username, stdout=StringIO())
    assert logged_in(admin.user).get("/desk/").url == SET_UP
    with pytest.raises(CommandError, match="does not use"):
        call_command("reset_two_step", admin.user.username)


def test_a_planners_link_is_in_no_table_and_no_way_past_the_code(db):
    office = Office()
    logged_in(user := office.member()).set_up()
    office.press("send", user)
    assert newest_link().split("/")[-2] not in all_tables()
    page = open_form(newest_link())()
    assert page.resolver_match.view_name == "accounts:code"
    assert not page.wsgi_request.user.is_authenticated


def test_of_two_uses_at_once_one_passes(transactional_db, planner, clock):
    app, codes = logged_in(planner).set_up()
    clock.shift(STEP)

    def use(visitor, code):
        try:
            return visitor.send("code", code=code).status_code
        finally:
            connection.close()

    for code in (app.code(), codes[0]):
        visitors = [logged_in(planner), logged_in(planner)]
        with ThreadPoolExecutor(2) as threads:
            assert sorted(threads.map(use, visitors, [code] * 2)) == [200, 302]
