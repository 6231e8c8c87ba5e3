from django.db import models

from tinkerplan.accounts.models import AuditEntry, User


def entry(user: User | None, action: str, subject: models.Model, **detail: object) -> AuditEntry:
    """An unsaved entry, for `bulk_create`. No user means the system itself."""
    return AuditEntry(
        user=user,
        action=action,
        subject_type=subject._meta.label_lower,
        subject_id=subject.pk,
        detail=detail,
    )


def record(user: User | None, action: str, subject: models.Model, **detail: object) -> None:
    entry(user, action, subject, **detail).save()
