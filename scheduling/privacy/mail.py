"""Messages in the outbox, with their files in the home folder."""

from collections.abc import Collection, Iterator
from datetime import datetime
from pathlib import Path

from django.conf import settings

from tinkerplan.outbox.models import Message


def delete(messages: Collection[Message]) -> None:
    """The files first: a row that is left can be found again, and a file cannot."""
    ids = {message.pk for message in messages}
    _delete_files(ids)
    Message.objects.filter(pk__in=ids).delete()


def unquote(text: str, replacement: str, hours: tuple[datetime, datetime]) -> None:
    """Take a firm's words out of planners' mail about these hours. A filed copy is deleted."""
    line = f": {text}\n"
    quoting = Message.objects.filter(
        for_customer=False, expires_at__range=hours, body__contains=line
    )
    messages = [message for message in quoting if line in message.body]
    _delete_files({message.pk for message in messages})
    for message in messages:
        message.body = message.body.replace(line, f": {replacement}\n")
        message.save(update_fields=["body"])


def delete_strays(before: datetime) -> None:
    """Files whose row is gone, as after a restore."""
    old = {pk: path for pk, path in _files() if path.stat().st_mtime < before.timestamp()}
    for pk in old.keys() - Message.objects.only("pk").in_bulk(old).keys():
        old[pk].unlink(missing_ok=True)


def _delete_files(ids: set[int]) -> None:
    for pk, path in _files() if ids else ():
        if pk in ids:
            path.unlink(missing_ok=True)


def _files() -> Iterator[tuple[int, Path]]:
    """Each name ends with its message's id."""
    for path in settings.OUTBOX.glob("*-*.eml"):
        if (number := path.stem.rpartition("-")[2]).isdecimal():
            yield int(number), path
