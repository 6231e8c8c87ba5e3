"""Changes to users, which always leave someone who can administer the system."""

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from carriers.models import Carrier, CarrierUser
from scheduling.plans.firm_mail import drop_mail_to_leavers
from tinkerplan.accounts import audit
from tinkerplan.accounts.models import Role, User
from tinkerplan.broker import changes


def administrators() -> QuerySet[User]:
    return User.objects.filter(role=Role.ADMIN, is_active=True)


def is_last_administrator(user: User) -> bool:
    return list(administrators().values_list("pk", flat=True)[:2]) == [user.pk]


@transaction.atomic
def save_user(user: User, carrier: Carrier | None, password: str, by: User) -> None:
    """An empty password leaves it as it is."""
    is_new = user.pk is None
    was_active = User.objects.filter(pk=user.pk, is_active=True).exists()
    if password:
        user.set_password(password)
    changes.save(user, by)
    if was_active and not user.is_active:
        user.deactivate()
    if password and not is_new:
        audit.record(by, "password changed", user, name=str(user))
    link = CarrierUser.objects.filter(user=user).first()
    firm_before = link.carrier if link else None
    if carrier:
        link = link or CarrierUser(user=user)
        link.carrier = carrier
        changes.save(link, by)
    elif link:
        changes.delete(link, by)
    if firm_before:
        drop_mail_to_leavers(firm_before)


def delete_user(user: User, by: User) -> None:
    if is_last_administrator(user):
        raise changes.RefusedError(_("The last administrator cannot be deleted."))
    if user == by:
        raise changes.RefusedError(_("You cannot delete your own login."))
    firms = list(Carrier.objects.filter(users__user=user))
    changes.delete(user, by)
    for firm in firms:
        drop_mail_to_leavers(firm)
