"""The one way to a session, and how long it lasts."""

import time

from django.conf import settings
from django.contrib import auth
from django.http import HttpRequest, HttpResponseRedirect
from django.shortcuts import redirect
from django.utils.crypto import constant_time_compare

from tinkerplan.accounts.models import Role, User

PASSWORDS = "django.contrib.auth.backends.ModelBackend"
HALFWAY, BEGUN, RENEWED = "halfway", "begun", "renewed"
SECONDS_FOR_THE_CODE = 600
# So that reading does not write to the database on every request.
SECONDS_BETWEEN_RENEWALS = 900


def begin(request: HttpRequest, user: User, then: str) -> HttpResponseRedirect:
    """For a user whose password is right. With two-step login, they are not logged in yet."""
    if not user.has_two_step:
        return finish(request, user, then)
    auth.logout(request)
    request.session[HALFWAY] = {
        "user": user.pk,
        "hash": user.get_session_auth_hash(),
        "until": time.time() + SECONDS_FOR_THE_CODE,
        "then": then,
    }
    return redirect("accounts:code")


def halfway(request: HttpRequest) -> tuple[User, str] | None:
    """Who owes a code, and where they were going. What ends a session ends this too."""
    noted = request.session.get(HALFWAY)
    if not noted or time.time() > noted["until"]:
        return None
    user = User.objects.filter(pk=noted["user"], is_active=True).first()
    if user and constant_time_compare(noted["hash"], user.get_session_auth_hash()):
        return user, noted["then"]
    return None


def finish(request: HttpRequest, user: User, then: str) -> HttpResponseRedirect:
    request.session.pop(HALFWAY, None)
    auth.login(request, user, PASSWORDS)
    request.session[BEGUN] = request.session[RENEWED] = time.time()
    request.session.set_expiry(_idle_seconds(user))
    # Not `redirect`, which would take a visitor's `next` for the name of a view.
    return HttpResponseRedirect(then)


def keep_alive(request: HttpRequest) -> None:
    """A session's time runs from its last use, so nobody is logged out in mid-shift."""
    session, now = request.session, time.time()
    if BEGUN not in session:
        return
    if now - session[BEGUN] > settings.LONGEST_SESSION.total_seconds():
        auth.logout(request)
    elif now - session[RENEWED] > SECONDS_BETWEEN_RENEWALS and isinstance(request.user, User):
        session[RENEWED] = now
        session.set_expiry(_idle_seconds(request.user))


def _idle_seconds(user: User) -> int:
    idle = settings.CARRIERS_IDLE if user.role == Role.CARRIER else settings.STAFF_IDLE
    return int(idle.total_seconds())
