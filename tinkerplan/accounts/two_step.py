"""Two-step login: a code from an authenticator app (TOTP), or else a recovery code."""

import hashlib
import re
import secrets
from base64 import b32encode
from datetime import datetime

from django.db import transaction
from django_otp.oath import TOTP
from django_otp.plugins.otp_totp.models import TOTPDevice

from tinkerplan.accounts import audit, throttling
from tinkerplan.accounts.models import RecoveryCode, Role, User
from tinkerplan.broker.models import Broker

RECOVERY_CODES = 10
APP_CODE = re.compile(r"[0-9]{6}")


class TooSoonError(Exception):
    """Each wrong code doubles the pause before the next, from whatever address it comes."""

    def __init__(self, until: datetime) -> None:
        super().__init__(until)
        self.until = until


def is_required(user: User, broker: Broker) -> bool:
    return broker.staff_two_step and user.role != Role.CARRIER


def accepts_first(device: TOTPDevice, code: str) -> bool:
    """For a device that is not stored yet: `verify_token` would store it, even after a miss."""
    code, totp = _plain(code), TOTP(device.bin_key, device.step, device.t0, device.digits)
    if not (APP_CODE.fullmatch(code) and totp.verify(int(code), device.tolerance)):
        return False
    device.last_t = totp.t()
    return True


@transaction.atomic
def turn_on(user: User, device: TOTPDevice) -> list[str] | None:
    """The recovery codes, or None if it was on already."""
    if _locked(user).has_two_step:
        return None
    device.save()
    _switch(user, on=True)
    audit.record(user, "two-step turned on", user, name=str(user))
    return _new_codes(user)


@transaction.atomic
def turn_off(user: User, by: User | None) -> bool:
    """Whether it was on. By anyone but the user, it is the reset of a lost device."""
    if not _locked(user).has_two_step:
        return False
    TOTPDevice.objects.filter(user=user).delete()
    user.recovery_codes.all().delete()
    _switch(user, on=False)
    action = "two-step turned off" if by == user else "two-step reset"
    audit.record(by, action, user, name=str(user))
    return True


@transaction.atomic
def renew_codes(user: User) -> list[str] | None:
    if not _locked(user).has_two_step:
        return None
    audit.record(user, "new recovery codes", user, name=str(user))
    return _new_codes(user)


@transaction.atomic
def use_app_code(user: User, code: str) -> bool:
    """Under a lock, so that of two uses at once only one passes. Raises TooSoonError."""
    device = TOTPDevice.objects.select_for_update().filter(user=user).first()
    if not (device and APP_CODE.fullmatch(_plain(code))):
        return False
    allowed, why_not = device.verify_is_allowed()
    if not allowed:
        raise TooSoonError(why_not["locked_until"])
    return device.verify_token(_plain(code))


@transaction.atomic
def use_recovery_code(user: User, code: str) -> bool:
    if not user.recovery_codes.filter(digest=_digest(code)).delete()[0]:
        return False
    _end_pause(user)
    audit.record(user, "used a recovery code", user, name=str(user))
    return True


@transaction.atomic
def unlock(user: User, by: User | None) -> None:
    """Forgets the user's wrong passwords and codes."""
    throttling.forgive(user)
    _end_pause(user)
    audit.record(by, "unlocked", user, name=str(user))


def paused_users() -> set[int]:
    missed = TOTPDevice.objects.filter(throttling_failure_count__gt=0)
    return {device.user_id for device in missed if not device.verify_is_allowed()[0]}


def _locked(user: User) -> User:
    stored = User.objects.locked().get(pk=user.pk)
    user.two_step_changes = stored.two_step_changes
    return stored


def _switch(user: User, *, on: bool) -> None:
    user.has_two_step = on
    user.two_step_changes += 1
    user.save(update_fields=["has_two_step", "two_step_changes"])


def _end_pause(user: User) -> None:
    devices = TOTPDevice.objects.filter(user=user)
    devices.update(throttling_failure_count=0, throttling_failure_timestamp=None)


def _new_codes(user: User) -> list[str]:
    codes = [b32encode(secrets.token_bytes(10)).decode().lower() for _ in range(RECOVERY_CODES)]
    user.recovery_codes.all().delete()
    RecoveryCode.objects.bulk_create(RecoveryCode(user=user, digest=_digest(c)) for c in codes)
    return ["-".join(re.findall("....", code)) for code in codes]


def _plain(code: str) -> str:
    return re.sub(r"[\s-]", "", code).lower()


def _digest(code: str) -> str:
    """A fast hash will do for 80 random bits. django-otp's own codes are stored as they are."""
    return hashlib.sha256(_plain(code).encode(errors="replace")).hexdigest()
