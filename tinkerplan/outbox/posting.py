"""Putting e-mail in the outbox. Do so in the transaction that gives cause for it."""

from collections.abc import Iterable, Mapping
from datetime import datetime

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.db.models.functions import Lower
from django.template.loader import render_to_string
from django.utils import timezone

from tinkerplan.accounts.models import Role, User
from tinkerplan.broker.models import Broker
from tinkerplan.outbox.models import Message, Status
from tinkerplan.waking import wake_worker
from tinkerplan.wording.languages import speaking


def link(path: str) -> str:
    return settings.BASE_URL + path


def planners_addresses() -> list[str]:
    planners = User.objects.filter(role__in=(Role.ADMIN, Role.PLANNER), is_active=True)
    return list(planners.values_list("email", flat=True))


def post(
    addresses: Iterable[str],
    template: str,
    context: Mapping[str, object],
    *,
    topic: str,
    expires_at: datetime,
) -> None:
    """To each that has had nothing on this topic."""
    had = Message.objects.filter(topic=topic).values_list("to", flat=True)
    new = {address.lower() for address in addresses if address}.difference(had)
    if not new:
        return
    chosen = _languages_of(new)
    texts = {one: written(template, context, one) for one in {chosen.get(to, "") for to in new}}
    Message.objects.bulk_create(
        [
            Message(to=to, topic=topic, expires_at=expires_at, **texts[chosen.get(to, "")])
            for to in sorted(new)
        ],
        ignore_conflicts=True,
    )
    wake_on_commit()


def _languages_of(addresses: set[str]) -> dict[str, str]:
    users = User.objects.exclude(language="").annotate(address=Lower("email"))
    found = users.filter(address__in=addresses).order_by("is_active", "-id")
    return dict(found.values_list("address", "language"))


def written(template: str, context: Mapping[str, object], language: str = "") -> dict[str, str]:
    """The template's first line is the subject. It is in the broker's language by default."""
    broker = Broker.load()
    with timezone.override(broker.zone), speaking(language or broker.language):
        text = render_to_string(template, {**context, "broker_name": one_line(broker.name)})
    subject, _, body = text.strip().partition("\n")
    return {"subject": one_line(subject), "body": body.strip() + "\n"}


def withdraw(topic: str) -> None:
    drop_waiting(Message.objects.filter(topic=topic))


def drop_waiting(messages: QuerySet[Message]) -> None:
    """Those that have not ended yet are no longer needed."""
    messages.filter(status=Status.WAITING).update(status=Status.DROPPED, ended_at=timezone.now())


def wake_on_commit() -> None:
    transaction.on_commit(lambda: wake_worker("tinkerplan.outbox.tasks.deliver"))


def one_line(text: str) -> str:
    return " ".join(text.split())
