"""Sending what is due. A message counts as sent only after the provider has taken it."""

import logging
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

from django.db import connection, transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext_noop

from tinkerplan.database.outages import OUTAGE, through_an_outage
from tinkerplan.outbox import providers
from tinkerplan.outbox.errors import NotSentError, RefusedError
from tinkerplan.outbox.keeping import Keeper, keeper_of
from tinkerplan.outbox.models import Channel, Message, Status

logger = logging.getLogger(__name__)

# Longer than a sending can take, so a claim runs out only if its worker has died.
CLAIMED_FOR = timedelta(minutes=3)
SECONDS_TO_RECORD = 90
LONGEST_PAUSE_MINUTES = 15
# After this a turn starts no further message, so that other tasks get the worker.
SECONDS_A_TURN = 10


def deliver_due() -> bool:
    """One turn for each channel. Whether one of them stopped for lack of time."""
    _end_lost_claims()
    _due().filter(expires_at__lte=timezone.now()).update(
        status=Status.FAILED, ended_at=timezone.now()
    )
    channels = [channel for channel in Channel if _due().filter(channel=channel).exists()]
    # Another thread would not see what an open transaction has written.
    if len(channels) < 2 or connection.in_atomic_block:
        return sum(map(_turn, channels)) > 0
    # Side by side, so that a provider that hangs holds up only its own messages.
    with ThreadPoolExecutor(len(channels)) as threads:
        return sum(threads.map(_turn_in_thread, channels)) > 0


def _due() -> QuerySet[Message]:
    return Message.objects.filter(status=Status.WAITING, claimed=False, due_at__lte=timezone.now())


def _end_lost_claims() -> None:
    lost = Message.objects.filter(claimed=True, due_at__lte=timezone.now())
    for message in lost:
        keeper = keeper_of(message)
        with keeper.locked():
            if lost.filter(pk=message.pk, attempt=message.attempt).update(claimed=False):
                keeper.not_taken(message, in_doubt=True)


def _turn_in_thread(channel: str) -> bool:
    try:
        return _turn(channel)
    finally:
        connection.close()


def _turn(channel: str) -> bool:
    until = time.monotonic() + SECONDS_A_TURN
    order = "attempt", "for_customer", "needed_by", "id"
    passed: list[int] = []
    while message := _due().filter(channel=channel).exclude(pk__in=passed).order_by(*order).first():
        if time.monotonic() > until:
            return True
        keeper = keeper_of(message)
        if not _claim(message, keeper):
            passed.append(message.pk)
        elif not _send(message, keeper):
            break
    return False


def _claim(message: Message, keeper: Keeper) -> bool:
    with keeper.locked():
        unclaimed = _due().filter(pk=message.pk, attempt=message.attempt)
        message.attempt += 1
        try:
            with transaction.atomic():
                if not (unclaimed.exists() and keeper.ready(message)):
                    return False
        except OUTAGE:
            raise
        except Exception as error:
            # Or this one message would be first in line for ever.
            logger.exception("%s could not be prepared", message)
            cause = gettext_noop("It could not be prepared (%s).") % type(error).__name__
            unclaimed.update(
                attempt=message.attempt, error=cause, due_at=timezone.now() + _pause(message)
            )
            return False
        claimed = unclaimed.update(
            claimed=True,
            attempt=message.attempt,
            due_at=timezone.now() + CLAIMED_FOR,
            to=message.to,
            subject=message.subject,
            body=message.body,
        )
    return bool(claimed)


def _send(message: Message, keeper: Keeper) -> bool:
    """Whether to go on with the next: not if the provider is in trouble."""
    try:
        delivered = providers.send(message)
    except NotSentError as error:
        _note_failure(message, keeper, error)
        return isinstance(error, RefusedError)
    # Unless this is recorded, the message goes a second time.
    through_an_outage(lambda: _note_success(message, keeper, delivered), SECONDS_TO_RECORD)
    return True


def _note_success(message: Message, keeper: Keeper, delivered: bool) -> None:
    with keeper.locked():
        row = Message.objects.filter(pk=message.pk)
        row.filter(attempt=message.attempt).update(claimed=False)
        status = Status.SENT if delivered else Status.FILED
        row.update(error="", status=status, ended_at=timezone.now())
        if delivered:
            keeper.taken(message)
        else:
            keeper.not_taken(message, in_doubt=False)


def _note_failure(message: Message, keeper: Keeper, error: NotSentError) -> None:
    # Without the provider's words, which may name the address.
    logger.warning("%s was not sent: %s", message, type(error.__cause__ or error).__name__)
    with keeper.locked():
        mine, now = Message.objects.filter(pk=message.pk, attempt=message.attempt), timezone.now()
        mine.update(claimed=False)
        waiting = mine.filter(status=Status.WAITING)
        if isinstance(error, RefusedError) and error.for_good:
            waiting.update(error=str(error), status=Status.FAILED, ended_at=now)
        else:
            waiting.update(error=str(error), due_at=now + _pause(message))
        keeper.not_taken(message, in_doubt=providers.may_have_arrived(error))


def _pause(message: Message) -> timedelta:
    return timedelta(minutes=min(2 ** (message.attempt - 1), LONGEST_PAUSE_MINUTES))
