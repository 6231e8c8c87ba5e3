"""Saving and deleting settings, each with its audit entry."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

from django.db import models, transaction
from django.utils.translation import gettext as _

from tinkerplan.accounts import audit
from tinkerplan.accounts.models import User
from tinkerplan.broker.models import Broker
from tinkerplan.wording.languages import in_english

UNRECORDED = ("id", "password", "last_login", "date_joined")


class RefusedError(Exception):
    """A change that may not be made. Its text is for the administrator."""


@contextmanager
def one_at_a_time() -> Iterator[None]:
    """A transaction in which no one else changes settings, so what was checked stays true."""
    Broker.load()
    with transaction.atomic():
        # SQLite ignores this, and has locked the whole database already.
        Broker.objects.select_for_update().get()
        yield


def stored_values(row: models.Model) -> dict[str, object]:
    names = [field.attname for field in row._meta.fields if field.name not in UNRECORDED]
    return dict(type(row)._default_manager.filter(pk=row.pk).values(*names).first() or {})


@transaction.atomic
@in_english()
def save(row: models.Model, user: User) -> None:
    before = stored_values(row)
    row.save()
    after = stored_values(row)
    if not before:
        audit.record(user, "added", row, name=str(row), before={}, after=after)
    elif changed := [name for name in after if after[name] != before[name]]:
        audit.record(
            user,
            "changed",
            row,
            name=str(row),
            before={name: before[name] for name in changed},
            after={name: after[name] for name in changed},
        )


@transaction.atomic
def delete(row: models.Model, user: User) -> None:
    with in_english():
        name = str(row)
    entry = audit.entry(user, "deleted", row, name=name, before=stored_values(row), after={})
    try:
        row.delete()
    except models.ProtectedError as error:
        raise RefusedError(
            _("%(name)s cannot be deleted, because it is still in use by: %(uses)s.")
            % {"name": row, "uses": _counted(error.protected_objects)}
        ) from error
    entry.save()


def _counted(rows: set[models.Model]) -> str:
    counts = Counter(str(row._meta.verbose_name) for row in rows)
    return ", ".join(f"{kind} ({count})" for kind, count in sorted(counts.items()))
