"""Keeping the queue in step with the published plans."""

from collections.abc import Iterable
from datetime import timedelta

from django.db.models import F, Q
from django.db.models.functions import Coalesce
from django.utils import timezone

from bookings import bulk
from bookings.models import Booking
from scheduling.plans.models import Placement
from scheduling.plans.publication import Publication
from scheduling.telling import late
from scheduling.telling.locking import telling_locked
from scheduling.telling.models import Notice, NoticeState, Sending, TellingRules
from scheduling.telling.parties import parts_of
from scheduling.telling.posting import drop_messages, post_messages
from scheduling.telling.reasons import on_the_list
from scheduling.telling.rule import News, Position, first_published, positions
from tinkerplan.broker.clock import whole_minute
from tinkerplan.outbox.models import Status

# How far back the sweep looks for changed bookings. It runs every minute.
LATELY = timedelta(hours=1)


def tell_customers(publication: Publication) -> None:
    """In the transaction that publishes. Most are as told, and are not even loaded."""
    plan, before = publication.plan, publication.before
    with telling_locked():
        late.ask_for_calls(plan, before)
        not_promised = Q(booking__heard__promised=False) | Q(
            booking__heard=None, booking__booked_at__gt=first_published([plan.day])[plan.day]
        )
        same_firm = Q(booking__heard__carrier=None) | Q(
            booking__heard__carrier=F("pickup__drive__carrier")
        )
        settled = plan.placements.filter(same_firm).exclude(
            pk__in=plan.placements.filter(not_promised).values("pk")
        )
        rows = settled.values_list("booking", "pickup__time", "booking__told_pickup")
        as_told = {
            pk for pk, time, told in rows if time and whole_minute(time) == whole_minute(told)
        }
        held = Placement.objects.filter(plan__in=[plan, before] if before else [plan])
        pending = Notice.objects.filter(
            Q(state=NoticeState.OPEN)
            | Q(unsettled=True)
            | Q(sendings__message__status=Status.WAITING),
            booking__in=held.values("booking"),
        )
        differing = set(held.values_list("booking", flat=True)) - as_told
        refresh_where(Q(pk__in=differing.union(pending.values_list("booking", flat=True))))


def sweep() -> None:
    """For what happens without publishing: time passes, or a booking changes or changes back."""
    now = timezone.now()
    over = Q(state=NoticeState.OPEN, until__lt=now)
    changed = Q(booking__changed_at__gte=F("created_at")) & Q(booking__changed_at__gte=now - LATELY)
    notices = Notice.objects.filter(over | changed & Q(until__gte=now))
    refresh_where(Q(pk__in=notices.values("booking")))


def refresh_where(condition: Q) -> None:
    with telling_locked() as rules:
        parties = Booking.objects.filter(condition).order_by().values_list(Coalesce("lead", "pk"))
        refresh((pk for (pk,) in parties), rules)


def refresh(
    party_ids: Iterable[int], rules: TellingRules, *, release: bool = False
) -> list[Position]:
    """Leave each booking the one open notice that it needs, or none. Hold the lock.

    The positions that it returns have the notices as they were.
    """
    found = positions(parts_of(party_ids), rules)
    dropped, untrue, reworded, added, kept = [], [], [], [], []
    listed = on_the_list([p for p in found if p.must_hear and not _is_queued(p)], rules)
    for position in found:
        news, queued = position.news, position.queued
        if queued and news and _is_queued(position):
            queued.booking = position.booking
            kept.append(queued)
            if (queued.old, queued.about) != (news.old, news.about):
                queued.old, queued.until, queued.about = news.old, news.until, news.about
                reworded.append(queued)
        else:
            if queued:
                dropped.append(queued.pk)
            if news:
                added.append(_notice(position, news, release or rules.automatic))
                added[-1].listed = position.booking.pk in listed
        untrue += [
            notice.pk
            for notice in position.notices
            if notice.state == NoticeState.SENT
            and (news or not position.has_trip or notice.new != position.time)
        ]
    Notice.objects.filter(pk__in=dropped).update(state=NoticeState.DROPPED)
    drop_messages(dropped + untrue)
    bulk.update(reworded, ["old", "until", "about"])
    bulk.insert(added)
    post_messages(_without_message([n for n in kept + added if n.released_at]), rules)
    return found


def _is_queued(position: Position) -> bool:
    queued, news = position.queued, position.news
    return bool(queued and news and queued.new == news.new)


def _notice(position: Position, news: News, release: bool) -> Notice:
    notice = Notice(
        booking=position.booking,
        old=news.old,
        new=news.new,
        until=news.until,
        correction=news.correction,
        about=news.about,
    )
    before = position.queued
    if before and before.released_at:
        # It takes the place of one that was to go.
        notice.released_at, notice.released_by_id = notice.created_at, before.released_by_id
        notice.at_once = before.at_once
    elif release or news.correction:
        notice.released_at = notice.created_at
    return notice


def _without_message(notices: list[Notice]) -> list[Notice]:
    sendings = Sending.objects.filter(notice__in=[notice.pk for notice in notices])
    have = set(sendings.exclude(message__status=Status.DROPPED).values_list("notice", flat=True))
    return [notice for notice in notices if notice.pk not in have]
