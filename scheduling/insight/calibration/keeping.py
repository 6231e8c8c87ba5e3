"""Saving and deleting calibrations."""

from django.db import transaction

from bookings.importing.errors import shorten
from scheduling.insight.calibration.models import Calibration
from scheduling.insight.calibration.result import Result
from tinkerplan.accounts import audit
from tinkerplan.accounts.models import User


def keep(name: str, result: Result, user: User) -> Calibration:
    return Calibration.objects.create(
        name=shorten(name, 200),
        figures=result.model_dump(mode="json"),
        trips=result.count,
        live_error_minutes=result.live_score.error_minutes,
        fitted_error_minutes=result.fitted_score.error_minutes,
        created_by=user,
    )


@transaction.atomic
def discard(calibration: Calibration, user: User) -> None:
    audit.record(user, "deleted", calibration, name=calibration.name)
    calibration.delete()
