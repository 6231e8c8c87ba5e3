"""Taking an upload from stage to stage. The row is the job; the queue only wakes a worker."""

import logging
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db.models import F, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from bookings.importing.errors import shorten
from bookings.importing.files import weigh
from bookings.importing.headers import Choices
from bookings.importing.mappings import remember
from bookings.importing.models import BUSY, Stage, Upload
from bookings.importing.work import FORGOTTEN, Work
from tinkerplan.accounts.models import User
from tinkerplan.broker.models import Broker
from tinkerplan.celery import app
from tinkerplan.wording.languages import speaking

logger = logging.getLogger(__name__)

# About a thousand rows, or fifty where each may have to wait for the geocoder.
SMALL_BYTES, SMALL_BYTES_WITH_GEOCODER = 150_000, 8_000
KEPT_FOR = timedelta(days=1)
SILENT_FOR_TOO_LONG = timedelta(minutes=3)
MOST_FAILURES = 3
AT_REST = (Stage.MAPPING, Stage.PREVIEW)


def receive(name: str, data: bytes, user: User) -> Upload:
    """Raises FileError for a file that is past a limit or of the wrong kind."""
    small = SMALL_BYTES_WITH_GEOCODER if settings.GEOCODER_URL else SMALL_BYTES
    big = weigh(data) > small
    upload = Upload.objects.create(user=user, name=shorten(name, 200), data=data, big=big)
    _start(upload)
    return upload


def choose_sheet(upload: Upload, sheet: str) -> None:
    _move(upload, {"stage__in": AT_REST}, stage=Stage.READING, sheet=sheet, choices=None)


def choose_columns(upload: Upload, choices: Choices, user: User) -> None:
    remember(upload.layout["titles"], choices, user)
    said = {"sheet": upload.layout["sheet"], "choices": vars(choices)}
    _move(upload, {"stage__in": AT_REST}, stage=Stage.READING, **said)


def confirm(upload: Upload, digest: str, user: User) -> bool:
    """Store the preview that has this digest. False if that is not the one that is waiting."""
    waiting = {"stage": Stage.PREVIEW, "digest": digest}
    return digest == upload.digest and _move(upload, waiting, stage=Stage.STORING, user=user)


def _move(upload: Upload, only_if: dict[str, Any], **fields: Any) -> bool:
    queued = {"progress": 0, "message": "", "queued_at": timezone.now()}
    if moved := Upload.objects.filter(pk=upload.pk, **only_if).update(**queued, **fields):
        _start(upload)
    return bool(moved)


def _start(upload: Upload) -> None:
    if upload.big:
        _wake(upload.pk)
    else:
        work_on(upload.pk)


def _wake(upload_id: int) -> None:
    try:
        app.send_task("bookings.importing.tasks.work", [upload_id], retry=False)
    except Exception as error:
        # Each kind of queue fails in its own way. The row stands, and the sweep finds it.
        logger.warning("The queue cannot be reached: %s", error)


def work_on(upload_id: int) -> None:
    """Does nothing if the upload is taken, at rest or gone."""
    attempt = _queued().filter(pk=upload_id).values_list("attempt", flat=True).first()
    if attempt is None:
        return
    unclaimed = _queued().filter(pk=upload_id, attempt=attempt)
    if unclaimed.update(attempt=attempt + 1, heartbeat_at=timezone.now()):
        for upload in Upload.objects.filter(pk=upload_id, attempt=attempt + 1):
            with speaking(upload.user.language or Broker.load().language):
                Work(upload).carry_out()


def sweep() -> None:
    """Forget old uploads, take work from workers that have died, and wake for what is queued."""
    forget_old()
    long_ago = timezone.now() - SILENT_FOR_TOO_LONG
    silent = Upload.objects.filter(stage__in=BUSY, heartbeat_at__lt=long_ago)
    message = _("The worker stopped on this file %d times. Nothing was stored. Split the file.")
    silent.filter(failures__gte=MOST_FAILURES - 1).update(
        stage=Stage.FAILED, message=message % MOST_FAILURES, refused=[], **FORGOTTEN
    )
    silent.update(
        heartbeat_at=None, progress=0, attempt=F("attempt") + 1, failures=F("failures") + 1
    )
    for upload_id in list(_queued().values_list("pk", flat=True)):
        _wake(upload_id)


def forget_old() -> None:
    old = Upload.objects.filter(created_at__lt=timezone.now() - KEPT_FOR)
    if old.exists():
        old.only("pk").delete()


def _queued() -> QuerySet[Upload]:
    return Upload.objects.filter(stage__in=BUSY, heartbeat_at=None)
