"""What a planner does to a firm's users. Pass a user that is locked, in that transaction."""

from django.contrib.auth.hashers import make_password
from django.db import IntegrityError, transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from carriers.models import Carrier, CarrierUser
from scheduling.firms import links
from scheduling.firms.models import Invitation
from scheduling.firms.people import Person, is_invited, last_link
from scheduling.plans.firm_mail import drop_mail_to_leavers
from tinkerplan.accounts import audit
from tinkerplan.accounts.models import Role, User
from tinkerplan.outbox import posting, secret_links


class RefusedError(Exception):
    """Its text is for the planner."""


def invite(carrier: Carrier, address: str, name: str, by: User) -> str:
    """The path of the new user's link. `address` is in lower case."""
    _refuse_if_taken(carrier, address)
    try:
        with transaction.atomic():
            user = User.objects.create(
                username=address,
                email=address,
                first_name=name,
                role=Role.CARRIER,
                is_active=False,
                password=make_password(None),
            )
            CarrierUser.objects.create(user=user, carrier=carrier)
            _record(by, "invited", user)
            return _send(user)
    except IntegrityError:
        _refuse_if_taken(carrier, address)
        raise


def send_again(user: User, replaces: str, by: User) -> str:
    """The path of a new link. `replaces` is `last_link`, as the planner's page had it."""
    if Person(user).deactivated:
        raise RefusedError(_("%(user)s is deactivated. Reactivate them first.") % {"user": user})
    if not user.email:
        raise RefusedError(
            _("%(user)s has no e-mail address. An administrator can add one.") % {"user": user}
        )
    if replaces != last_link(user):
        raise RefusedError(
            _("A link for %(user)s was made or used a moment ago, so no other was made.")
            % {"user": user}
        )
    _end_link(user)
    _record(by, "invited again" if is_invited(user) else "was sent a password link", user)
    return _send(user)


def take_back(user: User, by: User) -> None:
    """Deletes the user, who has done nothing yet, so that the address is free again."""
    if not is_invited(user):
        raise RefusedError(
            _("%(user)s is no longer invited, so there is nothing to take back.") % {"user": user}
        )
    _end_link(user)
    _record(by, "is no longer invited", user)
    user.delete()


def deactivate(user: User, by: User) -> None:
    if not Person(user).deactivated:
        _end_link(user)
        user.deactivate()
        drop_mail_to_leavers(user.works_for.carrier)
        _record(by, "deactivated", user)


def reactivate(user: User, by: User) -> None:
    if is_invited(user):
        raise RefusedError(_("%(user)s has not accepted the invitation yet.") % {"user": user})
    if not user.is_active:
        user.is_active = True
        user.save(update_fields=["is_active"])
        _record(by, "reactivated", user)


def accept(user: User) -> None:
    """Saves the password that the user has just been given, and uses up the link."""
    _record(user, "password changed" if user.is_active else "accepted the invitation", user)
    _end_link(user)
    user.is_active = True
    user.save(update_fields=["password", "is_active"])


def _refuse_if_taken(carrier: Carrier, address: str) -> None:
    owners = User.objects.filter(Q(username__iexact=address) | Q(email__iexact=address))
    owner = owners.filter(works_for__carrier=carrier).first() or owners.first()
    if owner is None:
        return
    firm = owner.works_for.carrier if hasattr(owner, "works_for") else None
    if firm is None:
        message = _("%(address)s belongs to a user who does not work for a carrier.")
    elif firm != carrier:
        message = _("%(address)s belongs to a user of %(firm)s. A user works for one firm only.")
    elif is_invited(owner):
        message = _("%(address)s is invited already. Use “Send again” for a new link.")
    elif owner.is_active:
        message = _("%(address)s belongs to a user of this firm already.")
    else:
        message = _("%(address)s belongs to a deactivated user of this firm. Use “Reactivate”.")
    raise RefusedError(message % {"address": address, "firm": firm})


def _send(user: User) -> str:
    invitation = Invitation.objects.create(
        user=user, stamp=links.stamp(user), expires_at=timezone.now() + links.lifetime()
    )
    context = {
        "first": not user.has_usable_password(),
        "name": posting.one_line(user.get_full_name()),
        "username": user.username,
        "firm": posting.one_line(user.works_for.carrier.name),
        "link": secret_links.MARK,
        "home": posting.link("/"),
        "expires_at": invitation.expires_at,
    }
    posting.post(
        [user.email],
        "mail/invitation.txt",
        context,
        topic=invitation.topic,
        expires_at=invitation.expires_at,
    )
    return links.path_for(user)


def _end_link(user: User) -> None:
    for invitation in Invitation.objects.filter(user=user):
        posting.withdraw(invitation.topic)
        invitation.delete()


def _record(by: User, action: str, user: User) -> None:
    audit.record(by, action, user, name=str(user), carrier=str(user.works_for.carrier))
