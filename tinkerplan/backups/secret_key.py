"""Putting back the key that signs links and logins."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.utils import timezone

from tinkerplan.backups.errors import BackupError
from tinkerplan.backups.files import new_file


@contextmanager
def taking_over(key: str) -> Iterator[str]:
    """The home gets this key if the block succeeds. Gives what to tell the user then."""
    if key == settings.SECRET_KEY:
        yield "The secret key is the backup's, so links that were sent still work."
        return
    path, draft = settings.HOME / "secret_key", settings.HOME / "secret_key.restoring"
    note = f"The backup's secret key is now in {path}"
    if settings.KEY_IS_GIVEN:
        note = (
            f"Warning: TINKERPLAN_SECRET_KEY is not the backup's key, which is now in {path}. "
            "Set it to that, or no link that a driver or a customer has will work."
        )
    else:
        note += ", so links that were sent still work. Give any other machine the same."
    try:
        draft.unlink(missing_ok=True)
    except OSError as error:
        raise BackupError(f"Cannot write {draft}: {error.strerror}.") from error
    # Written first, so that a full disk stops the restore before it changes anything.
    with new_file(draft) as file:
        file.write(key.encode())
    try:
        yield note
        if path.exists():
            path.rename(path.with_name(f"secret_key.until-{timezone.now():%Y-%m-%dT%H%M%S}Z"))
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
