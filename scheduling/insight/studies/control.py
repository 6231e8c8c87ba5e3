"""What a user may do to a study. A worker notices by reading its scenario's row."""

from django.db import transaction

from scheduling.insight.studies.models import OPEN, Scenario, Status, Study
from scheduling.insight.studies.snapshots import forget_unneeded
from scheduling.insight.studies.starting import checked_name
from tinkerplan.accounts.audit import record
from tinkerplan.accounts.models import User


@transaction.atomic
def cancel(study: Study, user: User) -> None:
    """Scenarios that have ended stay as they are."""
    study.lock()
    unfinished = Scenario.objects.filter(study=study.pk, status__in=OPEN)
    if count := unfinished.update(status=Status.CANCELLED, resume=None):
        forget_unneeded()
        record(user, "cancelled", study, name=study.name, scenarios=count)


@transaction.atomic
def delete(study: Study, user: User) -> None:
    study.lock()
    deleted, _ = Study.objects.filter(pk=study.pk).delete()
    if deleted:
        record(user, "deleted", study, name=study.name)


@transaction.atomic
def rename(study: Study, name: str, user: User) -> None:
    """Raises `Refused` for a name that is empty or too long."""
    name = checked_name(name)
    if Study.objects.filter(pk=study.pk).exclude(name=name).update(name=name):
        record(user, "renamed", study, was=study.name, name=name)
    study.name = name
