"""The demo's days around today, each in the state that a working broker would have it in."""

from collections import defaultdict
from datetime import date, timedelta

from django.db.models import Q

from bookings.models import Booking
from carriers.models import CarrierUser
from scheduling.demo import declines, trips
from scheduling.demo.generator import PREFIX
from scheduling.demo.loading import DemoError
from scheduling.demo.logins import demo_users
from scheduling.plans.holding import current_placements, day_bookings
from scheduling.plans.models import Answer, Drive, Method, Plan, PlanStatus
from scheduling.plans.runs import plan_days
from scheduling.telling.cases import queue
from scheduling.telling.queueing import refresh_where
from scheduling.telling.sending import send_one
from scheduling.trips.reading import started_drives
from tinkerplan.broker.clock import broker_zone, moment

# In days from today.
PUBLISHED = range(-21, 2)
DRAFTS = range(2, 5)
UNPLANNED = range(5, 7)
DECLINED = range(-18, 0, 5)
# These runs have no time limit, so a day with more bookings is planned in two stages.
MOST_TO_SEARCH = 100
MOST_SENT = 4


def days_from(today: date, *offsets: range) -> list[date]:
    return [today + timedelta(days=offset) for part in offsets for offset in part]


def plan_history(today: date, filled: set[date]) -> None:
    """Plan the days that lack a plan or were just `filled`. Other plans are left as they are."""
    plans = Plan.objects.exclude(day__in=filled)
    published = set(plans.filter(status=PlanStatus.PUBLISHED).values_list("day", flat=True))
    planned = set(plans.values_list("day", flat=True))
    to_publish = [day for day in days_from(today, PUBLISHED) if day not in published]
    to_draft = [day for day in days_from(today, DRAFTS) if day not in planned]
    for day in to_publish + to_draft:
        bookings = day_bookings(day)
        large = len(bookings.own + bookings.optional) > MOST_TO_SEARCH
        method = Method.TWO_STAGE if large else ""
        (run,) = plan_days([day], publish=day in to_publish, method=method)
        if run.error:
            raise DemoError(f"Planning {run.day} failed: {run.error}")
    for day in days_from(today, DECLINED):
        # A day that has been driven keeps its carriers.
        if day in to_publish and not started_drives(day):
            declines.add_made_up(day)
    _tell_customers(today, set(to_publish))
    _send_some(set(to_publish))
    _accept([day for day in to_publish if day <= today])
    for day in days_from(today, PUBLISHED)[:-1]:
        trips.add_made_up(day)


def _accept(days: list[date]) -> None:
    """Written straight to the table, since a drive that is over takes no answer."""
    users = CarrierUser.objects.filter(user__in=demo_users().values())
    dispatchers = dict(users.values_list("carrier", "user"))
    drives = Drive.objects.filter(plan__day__in=days, plan__status=PlanStatus.PUBLISHED)
    Answer.objects.bulk_create(
        Answer(drive_id=pk, accepted=True, given_by_id=dispatchers[carrier])
        for pk, carrier in drives.filter(carrier__in=dispatchers).values_list("pk", "carrier")
    )


def _tell_customers(today: date, just_published: set[date]) -> None:
    """On past days all know their time. Today and tomorrow the desk has done the first third."""
    since = moment(days_from(today, PUBLISHED)[0], broker_zone())
    bookings = list(Booking.objects.filter(reference__startswith=PREFIX, airport_time__gte=since))
    placements = current_placements(bookings)
    moved = defaultdict(list)
    last = {}
    for booking in bookings:
        placement = placements.get(booking.pk)
        if placement and placement.pickup:
            last[placement.plan.day] = booking
            planned = placement.pickup.time.replace(second=0, microsecond=0)
            if planned != booking.told_pickup.replace(second=0, microsecond=0):
                booking.told_pickup = planned
                moved[placement.plan.day].append(booking)
    told = []
    for day, customers in moved.items():
        if day < today:
            told += customers
        elif day in just_published:
            told += customers[: len(customers) // 3]
    for day, booking in last.items():
        if day >= today and day in just_published and day not in moved:
            # Sharing moved nobody, so the desk gets a customer whose flight was put back.
            booking.told_pickup -= timedelta(minutes=30)
            told.append(booking)
    Booking.objects.bulk_update(told, ["told_pickup"], batch_size=200)
    refresh_where(Q(pk__in=[booking.pk for booking in told]))


def _send_some(days: set[date]) -> None:
    """The demo delivers nothing, so these fill the outbox and the call list."""
    zone = broker_zone()
    made_up = [
        case.lead
        for case in queue()
        if case.lead.reference.startswith(PREFIX)
        and case.lead.airport_time.astimezone(zone).date() in days
    ]
    for lead in made_up[: min(MOST_SENT, len(made_up) // 2)]:
        send_one(lead.pk, None, at_once=True)
