"""The link in an invitation, on Django's tokens for resetting a password."""

from datetime import timedelta
from typing import Any

from django.conf import settings
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.urls import reverse
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.http import urlsafe_base64_encode

from scheduling.firms.models import Invitation
from tinkerplan.accounts.models import User


def lifetime() -> timedelta:
    return timedelta(seconds=settings.PASSWORD_RESET_TIMEOUT)


def stamp(user: User) -> str:
    """Changes with all that ends a link, whoever changes it.

    A planner's link must not come to open another firm's login, or an administrator's.
    """
    firm = user.works_for.carrier_id if hasattr(user, "works_for") else None
    seen = user.last_login and user.last_login.timestamp()
    access = (str(user.role), firm, user.is_active, user.times_deactivated)
    state = (user.password, seen, user.email.lower(), access)
    return salted_hmac(__name__, repr(state), algorithm="sha256").hexdigest()


def open_invitation(user: User) -> Invitation | None:
    """The one whose link works now."""
    invitation: Invitation | None = getattr(user, "invitation", None)
    if invitation and timezone.now() < invitation.expires_at and invitation.stamp == stamp(user):
        return invitation
    return None


class InvitationTokens(PasswordResetTokenGenerator):
    key_salt = __name__

    def check_token(self, user: Any, token: str | None) -> bool:
        return bool(user and open_invitation(user)) and super().check_token(user, token)

    def _make_hash_value(self, user: Any, timestamp: int) -> str:
        return f"{user.pk} {user.invitation.pk} {user.invitation.stamp} {timestamp}"


tokens = InvitationTokens()


def path_for(user: User) -> str:
    uid = urlsafe_base64_encode(str(user.pk).encode())
    return reverse("firms:join", args=[uid, tokens.make_token(user)])


def path_in_mail(number: int, to: str) -> str | None:
    """The token names the stored stamp, so a link that has ended meanwhile stays ended."""
    user = User.objects.filter(invitation=number).first()
    return path_for(user) if user else None
