"""The demo's users. They are known by their audit entry, never by their name."""

from itertools import count

from django.conf import settings
from django.contrib.auth.hashers import make_password
from django.utils.translation import gettext_noop

from carriers.models import Carrier, CarrierUser
from tinkerplan.accounts import audit
from tinkerplan.accounts.models import AuditEntry, Role, User
from tinkerplan.home import stored_secret

ADDED = gettext_noop("added for the demo")


def demo_password() -> str:
    return stored_secret(settings.HOME / "demo_password", 12)


def demo_users() -> dict[str, User]:
    """By the login that each was meant to have."""
    entries = AuditEntry.objects.filter(action=ADDED, subject_type=User._meta.label_lower)
    logins = {entry.subject_id: entry.detail["login"] for entry in entries}
    return {logins[user.pk]: user for user in User.objects.filter(pk__in=logins)}


def add_users(carriers: dict[str, Carrier]) -> list[User]:
    """One for each role and carrier, all able to log in with `demo_password`."""
    password, existing = demo_password(), demo_users()
    # Hashing is slow on purpose, so it is done once. Keeping the hash keeps sessions alive.
    first = next(iter(existing.values()), None)
    hashed = first.password if first and first.check_password(password) else make_password(password)
    roles = {role.value: role for role in (Role.ADMIN, Role.PLANNER, Role.SERVICE)}
    users = []
    for login, role in (roles | dict.fromkeys(carriers, Role.CARRIER)).items():
        user = existing.get(login)
        if user is None:
            name = _free_name(login)
            user = User.objects.create(
                username=name, email=f"{name}@example.com", role=role, password=hashed
            )
            audit.record(None, ADDED, user, login=login)
            if login in carriers:
                CarrierUser.objects.create(user=user, carrier=carriers[login])
        elif user.password != hashed or not user.is_active:
            user.password, user.is_active = hashed, True
            user.save(update_fields=["password", "is_active"])
            audit.record(None, "password changed", user, name=str(user))
        users.append(user)
    return users


def _free_name(login: str) -> str:
    names = (login if number == 1 else f"{login}{number}" for number in count(1))
    return next(name for name in names if not User.objects.filter(username__iexact=name).exists())
