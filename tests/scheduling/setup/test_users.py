import pytest
from django.test import Client
from django.urls import reverse

from carriers.models import CarrierUser
from tests.factories import make_carrier, make_user
from tinkerplan.accounts.models import AuditEntry, User

ADD = "/settings/users/add/"
PASSWORD = {"password1": "a made-up phrase", "password2": "a made-up phrase"}


def edit(user):
    return reverse("setup:user", args=[user.pk])


def test_a_carrier_gets_a_login(submit):
    carrier = make_carrier()
    submit(f"{ADD}?carrier={carrier.pk}", username="dispatch", **PASSWORD)
    user = User.objects.get(username="dispatch")
    assert (user.role, user.works_for.carrier) == ("carrier", carrier)
    assert user.check_password("a made-up phrase")


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"role": "carrier"}, "carrier"),
        ({"role": "owner"}, "role"),
        ({"password2": "another phrase"}, "password2"),
        ({"password1": "password", "password2": "password"}, "password1"),
        ({"password1": ""}, "password1"),
        ({"username": "TAKEN"}, "username"),
    ],
)
def test_a_bad_user_is_refused(submit, change, field):
    User.objects.create_user("taken", role="planner")
    response = submit(ADD, **{"username": "new", "role": "planner", **PASSWORD, **change})
    assert list(response.context["form"].errors) == [field]
    assert User.objects.count() == 2


def test_another_role_ends_the_tie_to_a_carrier(submit):
    user = make_user("carrier", make_carrier())
    submit(edit(user), first_name="Anna")
    assert CarrierUser.objects.filter(user=user).exists()
    submit(edit(user), role="service")
    assert not CarrierUser.objects.exists()
    assert User.objects.get(pk=user.pk).check_password("made-up-password")


@pytest.mark.parametrize("change", [{"is_active": None}, PASSWORD])
def test_deactivating_or_a_new_password_ends_a_session(submit, change):
    user, browser = make_user("planner"), Client()
    browser.force_login(user)
    assert browser.get(reverse("accounts:password")).status_code == 200
    submit(edit(user), **change)
    assert browser.get(reverse("accounts:password")).status_code == 302


def test_an_own_new_password_keeps_the_session_and_stays_out_of_the_audit(submit, admin, client):
    submit(edit(admin), **PASSWORD)
    assert client.get(reverse("setup:users")).status_code == 200
    assert list(AuditEntry.objects.values_list("action", "detail")) == [
        ("password changed", {"name": admin.username})
    ]


@pytest.mark.parametrize("change", [{"role": "planner"}, {"is_active": None}])
def test_the_last_administrator_stays(submit, admin, change):
    other = make_user("admin")
    submit(edit(other), is_active=None)
    assert "last administrator" in submit(edit(admin), **change).text
    submit(edit(other), is_active="on")
    submit(edit(admin), **change)
    assert list(User.objects.filter(role="admin", is_active=True)) == [other]


def test_only_a_user_without_history_is_deleted(admin, client):
    def delete(user):
        return client.post(reverse("setup:user_delete", args=[user.pk]), follow=True).text

    assert "The last administrator cannot be deleted" in delete(admin)
    unused, used = make_user("admin"), make_user("planner")
    AuditEntry.objects.create(user=used, action="published", subject_type="x", subject_id=1)
    assert "your own login" in delete(admin)
    assert "still in use" in delete(used)
    delete(unused)
    assert set(User.objects.all()) == {admin, used}
