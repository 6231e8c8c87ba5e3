"""What happens just before a customer's message goes to a provider, and just after."""

from contextlib import AbstractContextManager

from django.db.models import QuerySet
from django.utils import timezone

from scheduling.plans.models import Placement, PlanStatus
from scheduling.telling.channels import Channels, address_of
from scheduling.telling.locking import telling_locked
from scheduling.telling.models import LIVE, About, Notice, Sending, TellingRules
from scheduling.telling.parties import party_id
from scheduling.telling.queueing import refresh
from scheduling.telling.quiet import held_until, quiet_until
from scheduling.telling.told import note_heard, note_sent
from scheduling.telling.wording import text_of
from scheduling.texts.writing import Writer
from tinkerplan.broker.clock import broker_zone
from tinkerplan.outbox.keeping import Keeper
from tinkerplan.outbox.models import Message, Status
from tinkerplan.outbox.posting import drop_waiting, one_line, wake_on_commit


class CustomersKeeper(Keeper):
    def locked(self) -> AbstractContextManager[TellingRules]:
        return telling_locked()

    def ready(self, message: Message) -> bool:
        rules, notices = TellingRules.load(), _notices_in(message)
        row = Message.objects.filter(pk=message.pk, status=Status.WAITING)
        if not notices or not _still_wanted(message, notices, rules):
            drop_waiting(row)
        # This drops it if the booking has changed, and replaces it if there is other news.
        found = refresh(_party(notices), rules)
        if not row.exists() or _older_in_flight(notices):
            return False
        if held := held_until(notices, rules, quiet_until(rules, broker_zone(), timezone.now())):
            row.update(due_at=held)
            return False
        notices = _notices_in(message)
        placements = {position.booking.pk: position.standing.placement for position in found}
        carriers = {position.booking.pk: position.carrier_id for position in found}
        for notice in notices:
            sending = Sending.objects.filter(notice=notice, message=message)
            sending.update(carrier=carriers[notice.booking_id])
        message.to = address_of(notices[0].booking, message.channel)
        message.subject, message.body = text_of(notices, placements, message.channel, Writer())
        return True

    def taken(self, message: Message) -> None:
        notices = _notices_in(message)
        overtaken = any(notice.state not in LIVE for notice in notices)
        for notice in notices:
            note_sent(notice, message.channel)
        if _note_firms(message) or overtaken:
            refresh(_party(notices), TellingRules.load(), release=True)
        _wake_for_followers(notices)

    def not_taken(self, message: Message, *, in_doubt: bool) -> None:
        notices = _notices_in(message)
        if in_doubt:
            Notice.objects.filter(sendings__message=message).update(unsettled=True)
        if any(notice.state not in LIVE for notice in notices):
            drop_waiting(Message.objects.filter(pk=message.pk))
            refresh(_party(notices), TellingRules.load())
        _wake_for_followers(notices)


def _notices_in(message: Message) -> list[Notice]:
    notices = Notice.objects.filter(sendings__message=message).order_by("booking__part")
    return list(notices.select_related("booking__airport", "booking__flight", "booking__lead"))


def _note_firms(message: Message) -> bool:
    """Whether it named a firm that was replaced while it was being handed over."""
    sendings = Sending.objects.filter(message=message, carrier__isnull=False)
    outdated = False
    for booking, about, carrier, name, named_before in sendings.values_list(
        "notice__booking",
        "notice__about",
        "carrier",
        "carrier__name",
        "notice__booking__heard__carrier",
    ):
        # A text that leaves the firm out still asks them to look at their page, which has it.
        named = about != About.TIME or named_before or one_line(name) in message.body
        note_heard(booking, carrier if named else None)
        driven = Placement.objects.filter(
            booking=booking, plan__status=PlanStatus.PUBLISHED, pickup__drive__carrier=carrier
        )
        outdated |= bool(named) and not driven.exists()
    return outdated


def _party(notices: list[Notice]) -> list[int]:
    return [party_id(notice.booking) for notice in notices]


def _still_wanted(message: Message, notices: list[Notice], rules: TellingRules) -> bool:
    has_channel = message.channel in Channels.under(rules).of(notices[0].booking)
    return has_channel and all(notice.state in LIVE for notice in notices)


def _others(notices: list[Notice]) -> QuerySet[Sending]:
    """The sendings of these bookings' other notices."""
    theirs = Sending.objects.filter(notice__booking__in=[notice.booking_id for notice in notices])
    return theirs.exclude(notice__in=notices)


def _older_in_flight(notices: list[Notice]) -> bool:
    """On either channel: it could arrive after this one, and be the customer's last."""
    return _others(notices).filter(message__claimed=True).exists()


def _wake_for_followers(notices: list[Notice]) -> None:
    if _others(notices).filter(message__status=Status.WAITING).exists():
        wake_on_commit()
