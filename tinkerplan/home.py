"""The folder that holds the embedded database, the queue and the secrets."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

from django.core.exceptions import ImproperlyConfigured

PACKAGE = Path(__file__).resolve().parent


def find_home() -> Path:
    """`TINKERPLAN_HOME`, else `.tinkerplan` in a checkout, else in the user's folder."""
    beside = PACKAGE.parent if (PACKAGE.parent / "manage.py").exists() else Path.home()
    home = Path(os.environ.get("TINKERPLAN_HOME") or beside / ".tinkerplan").expanduser().resolve()
    try:
        home.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise ImproperlyConfigured(
            f"Cannot use {home} as TINKERPLAN_HOME: {error.strerror}."
        ) from error
    return home


def stored_secret(path: Path, size: int = 50) -> str:
    """The secret in this file, made on first use and readable by its owner alone."""
    if not path.exists():
        # A link appears whole or not at all, so processes that start together agree.
        with tempfile.NamedTemporaryFile("w", dir=path.parent) as draft:
            draft.write(secrets.token_urlsafe(size))
            draft.flush()
            with suppress(FileExistsError):
                os.link(draft.name, path)
    return path.read_text().strip()
