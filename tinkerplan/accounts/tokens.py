"""Making, finding and revoking API tokens. Only a digest of the secret is stored."""

import hashlib
import secrets
from datetime import timedelta

from django.contrib.auth.hashers import make_password
from django.db import IntegrityError, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from tinkerplan.accounts import audit
from tinkerplan.accounts.models import Role, Token, User

# Lets a scanner for leaked secrets know one.
MARK = "tkp_"
LONGEST_NAME = 80
# So that reading does not write to the database on every request.
USE_NOTED_EVERY = timedelta(minutes=1)


class TokenError(Exception):
    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field


def issue_token(name: str, role: str, carrier_id: int | None, by: User | None) -> tuple[Token, str]:
    """The token, and its secret, which cannot be had again."""
    name = " ".join(name.split())
    if not (0 < len(name) <= LONGEST_NAME and name.isprintable()):
        raise TokenError("name", _("Give a name of at most %d characters.") % LONGEST_NAME)
    if role == Role.CARRIER and not carrier_id:
        raise TokenError("carrier", _("Choose the firm whose drives this token may read."))
    if role != Role.CARRIER and carrier_id:
        raise TokenError("carrier", _("Only a token with the carrier role has a firm."))
    # Without dashes, so that a double click selects all of it.
    secret = MARK + secrets.token_hex(24)
    token = Token(name=name, carrier_id=carrier_id, digest=_digest(secret), prefix=secret[:10])
    try:
        _store(token, role, by)
    except IntegrityError:
        if not Token.objects.filter(name=name, revoked_at=None).exists():
            raise
        raise TokenError("name", _("A token with this name is in use already.")) from None
    return token, secret


@transaction.atomic
def _store(token: Token, role: str, by: User | None) -> None:
    token.user = User.objects.create(
        username=token.digest, role=role, is_active=False, password=make_password(None)
    )
    token.save()
    # A person's username has no spaces, so the two never clash.
    token.user.username = f"{token.name} (API token {token.pk})"
    token.user.save(update_fields=["username"])
    firm = str(token.carrier or "")
    audit.record(by, "added", token, name=token.name, role=role, carrier=firm)


@transaction.atomic
def revoke_token(token: Token, by: User | None) -> None:
    if Token.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=timezone.now()):
        audit.record(by, "revoked", token, name=token.name)


def use_token(secret: str) -> Token | None:
    """The working token with this secret, with its use noted."""
    token = Token.objects.select_related("user", "carrier").filter(digest=_digest(secret)).first()
    if not (token and token.works):
        return None
    now = timezone.now()
    if not token.last_used_at or now - token.last_used_at >= USE_NOTED_EVERY:
        Token.objects.filter(pk=token.pk).update(last_used_at=now)
    return token


def _digest(secret: str) -> str:
    """A fast hash will do: 192 random bits cannot be guessed as a password can."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
