"""Who must be told what. The queue, the call list and the Pick-ups page all go by this."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from functools import cached_property

from django.db.models import Exists, Min, OuterRef, Q
from django.utils import timezone

from bookings.models import Booking
from scheduling.plans.models import Placement, Plan
from scheduling.plans.standing import Planning, Standing, standings
from scheduling.telling.models import LIVE, About, Heard, Notice, NoticeState, Sending, TellingRules
from scheduling.trips.reading import booking_times
from tinkerplan.broker.clock import whole_minute

# Somebody without a taxi may still be waiting for one this long after their time.
STRANDED_FOR = timedelta(hours=3)
# All that `positions` reads of a booking. Anything else would cost a query for each.
BOOKING_FIELDS = ("reference", "status", "airport_time", "told_pickup", "booked_at")


@dataclass(frozen=True)
class News:
    old: datetime
    # None if the booking has lost its taxi.
    new: datetime | None
    until: datetime
    correction: bool = False
    about: About = About.TIME


@dataclass(frozen=True)
class Position:
    booking: Booking
    standing: Standing
    # Those that are live, or that the customer may be going by. Oldest first.
    notices: list[Notice]
    picked_up: bool
    # What the customer has yet to hear.
    news: News | None = None

    @cached_property
    def time(self) -> datetime | None:
        return whole_minute(self.standing.pickup) if self.standing.pickup else None

    @property
    def queued(self) -> Notice | None:
        return next((n for n in self.notices if n.state == NoticeState.OPEN), None)

    @property
    def carrier_id(self) -> int | None:
        placement = self.standing.placement
        return placement.pickup.drive.carrier_id if placement and placement.pickup else None

    @property
    def must_hear(self) -> News | None:
        """The news, if it is worth a call."""
        return self.news if self.news and self.news.about != About.FIRM else None

    @property
    def has_trip(self) -> bool:
        """Whether a published plan has it as it is now, and it has yet to be fetched."""
        return self.standing.placement is not None and not self.picked_up


def positions(bookings: Sequence[Booking], rules: TellingRules) -> list[Position]:
    """Its queries do not grow with the bookings."""
    ids, now = [booking.pk for booking in bookings], whole_minute(timezone.now())
    found, notices = standings(bookings), _notices(ids)
    fetched = {pk for pk, at in booking_times(ids).items() if at.picked_up or at.dropped_off}
    had_taxi = _once_planned(
        [b.pk for b, s in zip(bookings, found, strict=True) if s.planning == Planning.UNPLANNED]
    )
    result = []
    for booking, standing in zip(bookings, found, strict=True):
        known = booking, standing, notices[booking.pk], booking.pk in fetched
        position, news = Position(*known), None
        if position.has_trip and position.time:
            news = _moved(position, position.time, rules, now)
        elif position.has_trip and booking.pk in had_taxi:
            news = _withdrawn(position)
        result.append(Position(*known, news) if news and news.until >= now else position)
    return _with_taxi_news(result, now)


def first_published(days: Collection[date]) -> dict[date, datetime]:
    plans = Plan.objects.filter(day__in=days, published_at__isnull=False)
    return dict(plans.order_by().values_list("day").annotate(Min("published_at")))


def _with_taxi_news(found: list[Position], now: datetime) -> list[Position]:
    """For those whose time is no news."""
    days = {
        p.booking.pk: p.standing.placement.plan.day
        for p in found
        if p.standing.placement and p.has_trip and p.time and p.time >= now and not p.news
    }
    heard = {row.pk: row for row in Heard.objects.filter(booking__in=days)}
    first = first_published(set(days.values()))

    def told_more(position: Position) -> Position:
        booking, time, queued = position.booking, position.time, position.queued
        if booking.pk not in days or time is None:
            return position
        knows = heard.get(booking.pk) or Heard(
            promised=booking.booked_at <= first[days[booking.pk]]
        )
        in_doubt = queued and queued.unsettled and queued.about == About.FIRM
        if knows.promised and knows.carrier_id in (None, position.carrier_id) and not in_doubt:
            return position
        about = About.FIRM if knows.promised else About.TAXI
        news = News(whole_minute(booking.told_pickup), time, time, about=about)
        return replace(position, news=news)

    return list(map(told_more, found))


def _moved(position: Position, time: datetime, rules: TellingRules, now: datetime) -> News | None:
    told, queued = whole_minute(position.booking.told_pickup), position.queued
    # One that was queued in time stays while the customer still expects the old time.
    if time < now and not (queued and queued.new == time):
        return None
    until = max(told, time)
    heard = [n.new for n in position.notices if n.unsettled and n.new not in (told, time)]
    if heard:
        return News(heard[-1] or told if told == time else told, time, until, correction=True)
    if time != told and queued and queued.correction:
        return News(told, time, until, correction=True)
    if time < told or time - told >= timedelta(minutes=rules.later_minutes):
        return News(told, time, until)
    return None


def _withdrawn(position: Position) -> News | None:
    heard = [notice for notice in position.notices if notice.unsettled]
    knows = [n for n in heard if n.new is None and n.state in (NoticeState.SENT, NoticeState.DONE)]
    if knows and not any(notice.new for notice in heard):
        return None
    told = whole_minute(position.booking.told_pickup)
    until = max(told, position.booking.airport_time) + STRANDED_FOR
    return News(told, None, until, correction=any(notice.new for notice in heard))


def _notices(ids: list[int]) -> defaultdict[int, list[Notice]]:
    in_flight = Sending.objects.filter(notice=OuterRef("pk"), message__claimed=True)
    rows = Notice.objects.annotate(in_flight=Exists(in_flight)).filter(
        Q(state__in=LIVE) | Q(unsettled=True) | Q(in_flight=True), booking__in=ids
    )
    found: defaultdict[int, list[Notice]] = defaultdict(list)
    for notice in rows:
        # Not stored: it holds only until the provider answers.
        notice.unsettled |= notice.in_flight
        found[notice.booking_id].append(notice)
    return found


def _once_planned(ids: list[int]) -> set[int]:
    rows = Placement.objects.filter(
        booking__in=ids, pickup__isnull=False, plan__published_at__isnull=False
    )
    return set(rows.values_list("booking", flat=True))
