"""A forgotten password: the e-mail and its link."""

from datetime import timedelta
from typing import Any

from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.http import base36_to_int, urlsafe_base64_encode

from tinkerplan.accounts import audit, throttling
from tinkerplan.accounts.models import User
from tinkerplan.outbox import posting, secret_links
from tinkerplan.outbox.models import Message

LIFETIME = timedelta(hours=1)
# However often it is asked for, a mailbox is not flooded.
BETWEEN_MAILS = timedelta(minutes=5)


class ResetTokens(PasswordResetTokenGenerator):
    key_salt = __name__

    def check_token(self, user: Any, token: str | None) -> bool:
        if not (token and super().check_token(user, token) and user.is_active):
            return False
        # PASSWORD_RESET_TIMEOUT is the longer time of an invitation.
        age = self._num_seconds(self._now()) - base36_to_int(token.partition("-")[0])
        return age <= LIFETIME.total_seconds()

    def _make_hash_value(self, user: Any, timestamp: int) -> str:
        return f"{super()._make_hash_value(user, timestamp)} {user.times_deactivated}"


tokens = ResetTokens()


@transaction.atomic
def ask(address: str) -> None:
    """Each active user with this address gets a link of their own."""
    now = timezone.now()
    for user in User.objects.locked().filter(is_active=True, email__iexact=address.lower()):
        recent = Message.objects.filter(to=user.email.lower(), created_at__gt=now - BETWEEN_MAILS)
        if recent.filter(topic__startswith=_topic(user)).exists():
            continue
        context = {"username": user.username, "link": secret_links.MARK}
        topic = f"{_topic(user)}{now:%Y%m%d%H%M%S}"
        posting.post(
            [user.email], "mail/reset.txt", context, topic=topic, expires_at=now + LIFETIME
        )
        audit.record(None, "was sent a password link", user, name=str(user))


def path_in_mail(number: int, to: str) -> str | None:
    user = User.objects.filter(pk=number, is_active=True).first()
    if not user or user.email.lower() != to:
        return None
    uid = urlsafe_base64_encode(str(user.pk).encode())
    return reverse("accounts:reset", args=[uid, tokens.make_token(user)])


def complete(user: User) -> None:
    """Saves the password that the user has just been given, which ends links and sessions."""
    user.save(update_fields=["password"])
    waiting = Message.objects.filter(to=user.email.lower(), topic__startswith=_topic(user))
    for topic in waiting.values_list("topic", flat=True):
        posting.withdraw(topic)
    throttling.forgive(user)
    audit.record(user, "password changed", user, name=str(user))


def _topic(user: User) -> str:
    return f"reset {user.pk} "
