"""Changing a template, without overwriting a change that the editor has not seen."""

from django.db import transaction
from django.utils import timezone

from scheduling.texts.defaults import DEFAULTS
from scheduling.texts.kinds import Key, Text
from scheduling.texts.models import Template
from tinkerplan.accounts.audit import record
from tinkerplan.accounts.models import AuditEntry, User
from tinkerplan.wording.languages import in_english


class ChangedMeanwhileError(Exception):
    pass


def stored(key: Key) -> Template:
    """Unsaved, if it was never edited."""
    return Template.objects.filter(**key._asdict()).first() or Template(**key._asdict())


@transaction.atomic
@in_english()
def save(key: Key, text: Text, revision: int, user: User) -> None:
    """`revision` is the one that the editor saw. Saving the default text is a reset."""
    row = Template.objects.select_for_update().get_or_create(**key._asdict())[0]
    before, is_default = row.text, text == DEFAULTS[key]
    if text == before:
        return
    if revision != row.revision:
        raise ChangedMeanwhileError
    row.subject, row.body = ("", "") if is_default else text
    row.revision, row.changed_at, row.changed_by = revision + 1, timezone.now(), user
    row.save()
    action = "reset" if is_default else "changed"
    record(user, action, row, name=key.label, before=before._asdict(), after=text._asdict())


def text_before(row: Template) -> Text | None:
    """What its last change replaced."""
    entries = AuditEntry.objects.filter(subject_type=row._meta.label_lower, subject_id=row.pk)
    entry = entries.order_by("id").last() if row.pk else None
    return Text(**entry.detail["before"]) if entry else None
