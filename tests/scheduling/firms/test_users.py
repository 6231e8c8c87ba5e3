from concurrent.futures import ThreadPoolExecutor
from functools import partial
from threading import Barrier

import pytest
from django.contrib.auth.forms import PasswordChangeForm
from django.db import connection
from django.test import Client
from django.urls import reverse

from carriers.models import CarrierUser
from tests.factories import make_carrier, make_user
from tests.pages import client_for, text
from tests.scheduling.firms.office import (
    ADDRESS,
    PHRASE,
    actions,
    is_in,
    logs_in,
    newest_link,
    open_form,
    works,
)
from tinkerplan.accounts.models import AuditEntry, User
from tinkerplan.outbox.models import Message

pytestmark = pytest.mark.both_databases
OLD = "made-up-password"


def session_of(user):
    browser = Client()
    browser.force_login(User.objects.get(pk=user.pk))
    return browser


def test_deactivating_ends_sessions_and_links_for_good(office):
    office.carrier.email = ADDRESS.upper()
    office.carrier.save()
    user, colleague = office.member(), session_of(office.member("other@example.com"))
    in_use, in_a_drawer = session_of(user), session_of(user)
    office.press("send", user)
    link = newest_link()

    page = text(office.press("deactivate", user))
    assert "calendar address and API tokens are not affected" in page
    assert f"Notices of drives still go to {ADDRESS}" in page
    assert not any([is_in(in_use), works(link), logs_in(user.username, OLD)])
    assert Message.objects.get().status == "dropped"
    assert "Reactivate them first" in text(office.press("send", user))

    for button in ("deactivate", "reactivate", "reactivate"):
        office.press(button, user)
    assert not any([is_in(in_a_drawer), works(link)])
    assert all([logs_in(user.username, OLD), is_in(session_of(user)), is_in(colleague)])
    assert actions() == ["was sent a password link", "deactivated", "reactivated"]
    assert set(AuditEntry.objects.values_list("user", "subject_id", "detail__carrier")) == {
        (office.planner.user.pk, user.pk, "Taxi Voorbeeld")
    }


def test_so_does_an_administrator(office):
    user, admin = office.member(), client_for("admin")
    session = session_of(user)
    office.press("send", user)
    url = reverse("setup:user", args=[user.pk])
    data = {"username": "d", "email": ADDRESS, "role": "carrier", "carrier": office.carrier.pk}
    admin.post(url, data)
    assert "Deactivated" in office.page()
    admin.post(url, {**data, "is_active": "on"})
    assert not any([is_in(session), works(newest_link())])
    assert logs_in("d", OLD)


def test_changing_a_password_does_not_undo_a_deactivation(office, monkeypatch):
    user = office.member()
    monkeypatch.setattr(PasswordChangeForm, "clean", lambda form: user.deactivate())
    session, new = session_of(user), dict.fromkeys(["new_password1", "new_password2"], PHRASE)
    changed = session.post(reverse("accounts:password"), {"old_password": OLD, **new})
    assert changed.url == reverse("accounts:account")
    assert not User.objects.get(pk=user.pk).is_active


def test_a_session_outlives_a_change_of_secret_key(office, settings):
    session = session_of(office.member())
    settings.SECRET_KEY_FALLBACKS, settings.SECRET_KEY = [settings.SECRET_KEY], "made-up key"
    assert is_in(session)


def test_only_this_firms_carrier_users_can_be_touched(office):
    promoted = make_user("admin")
    CarrierUser.objects.create(user=promoted, carrier=office.carrier)
    rival = make_user("carrier", make_carrier("Taxi Rivaal"))
    others = [promoted, rival, make_user("carrier"), office.planner.user, User(pk=10**9)]
    for button in ("send", "take_back", "deactivate", "reactivate"):
        assert {office.press(button, user).status_code for user in others} == {404}
    assert actions() == []
    assert "No users yet" in office.page()


def test_an_address_logs_in_if_it_names_one_user(office):
    office.member("Dispatch@example.com")
    assert logs_in("dispatch@EXAMPLE.com", OLD)
    twin = office.member()
    assert not logs_in(ADDRESS, OLD)
    assert logs_in(twin.username, OLD)
    twin.deactivate()
    assert logs_in(ADDRESS, OLD)


def at_once(*jobs):
    together = Barrier(len(jobs), timeout=60)

    def run(job):
        try:
            together.wait()
            return text(job())
        finally:
            connection.close()

    with ThreadPoolExecutor(len(jobs)) as pool:
        return list(pool.map(run, jobs))


def test_two_at_once_count_once(transactional_db, office, monkeypatch):
    monkeypatch.setattr("tinkerplan.outbox.posting.wake_worker", lambda task: True)
    planners = [office.planner, client_for("planner")]
    office.page()

    def both(url, **data):
        return at_once(*(partial(each.post, url, data, follow=True) for each in planners))

    assert sum("invited already" in page for page in both(office.url, email=ADDRESS)) == 1
    user = User.objects.get(username=ADDRESS)
    both(reverse("firms:send", args=[office.carrier.pk, user.pk]), replaces=user.invitation.pk)
    pages = at_once(open_form(newest_link()), open_form(newest_link()))
    assert sum("This link does not work" in page for page in pages) == 1
    both(reverse("firms:deactivate", args=[office.carrier.pk, user.pk]))
    assert actions() == ["invited", "invited again", "accepted the invitation", "deactivated"]
