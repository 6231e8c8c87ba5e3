"""Whoever can read the terminal that started the system may create its first administrator."""

from pathlib import Path

from django.conf import settings
from django.utils.crypto import constant_time_compare

from scheduling.setup.users import administrators
from tinkerplan.home import stored_secret


def token_file() -> Path:
    return settings.HOME / "setup_token"


def is_due() -> bool:
    return not administrators().exists()


def token() -> str:
    return stored_secret(token_file(), size=18)


def is_token(text: str) -> bool:
    return bool(text) and constant_time_compare(text, token())


def spend_token() -> None:
    token_file().unlink(missing_ok=True)
