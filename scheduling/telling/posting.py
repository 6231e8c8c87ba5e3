"""Giving notices their messages in the outbox. Hold the lock."""

from collections import defaultdict
from collections.abc import Sequence
from uuid import uuid4

from django.utils import timezone

from bookings import bulk
from scheduling.telling.channels import Channels, address_of
from scheduling.telling.models import Notice, Sending, TellingRules
from scheduling.telling.parties import party_id
from scheduling.telling.quiet import held_until, quiet_until
from tinkerplan.broker.clock import broker_zone
from tinkerplan.outbox.models import Message
from tinkerplan.outbox.posting import drop_waiting, wake_on_commit


def post_messages(notices: Sequence[Notice], rules: TellingRules) -> None:
    """The parts of a party that have a new time share a message. It is worded when it is sent."""
    if not notices:
        return
    now, channels = timezone.now(), Channels.under(rules)
    quiet_end = quiet_until(rules, broker_zone(), now)
    alike = defaultdict(list)
    for notice in notices:
        alike[party_id(notice.booking), notice.new is None].append(notice)
    posted = []
    for group in alike.values():
        first = group[0]
        for channel in channels.of(first.booking):
            message = Message(
                channel=channel,
                to=address_of(first.booking, channel),
                topic=f"pick-up {uuid4().hex}",
                for_customer=True,
                due_at=held_until(group, rules, quiet_end) or now,
                expires_at=max(notice.until for notice in group),
                needed_by=min(notice.needed_by for notice in group),
            )
            posted.append((message, group))
    bulk.insert([message for message, _group in posted])
    bulk.insert([Sending(notice_id=n.pk, message_id=m.pk) for m, group in posted for n in group])
    if posted:
        wake_on_commit()


def drop_messages(notice_ids: Sequence[int]) -> None:
    """One that a worker has is left to end, because it may arrive."""
    theirs = Sending.objects.filter(notice__in=notice_ids).values("message")
    drop_waiting(Message.objects.filter(pk__in=theirs, claimed=False))
