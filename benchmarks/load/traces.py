"""What a day's work leaves beside its plan. Past days take none of it the usual way."""

from collections.abc import Iterator, Sequence
from datetime import date, time, timedelta
from secrets import token_urlsafe
from uuid import uuid4

from django.db.models import F, QuerySet

from bookings.models import Booking
from carriers.drivers.models import Assignment, Driver
from carriers.models import Carrier
from scheduling.demo.logins import demo_users
from scheduling.plans.models import Answer, Drive, Placement, Plan, PlanStatus
from scheduling.telling.models import Call, Confirmation, Heard, Notice, Outcome, Sending
from scheduling.trips.models import DriveLink, Tap, TripEvent
from tinkerplan.accounts import audit
from tinkerplan.accounts.models import AuditEntry
from tinkerplan.broker.clock import broker_zone, moment, whole_minute
from tinkerplan.outbox.models import Message, Status

BODY = "A made-up message about a new pick-up time, and as long as a real one. " * 4
PHONED = 10
FILES = ("plan__problem", "plan__solution")
SHIFT, BREAK = timedelta(hours=10), timedelta(minutes=45)


def accept_and_assign(day: date) -> None:
    drives = Drive.objects.filter(plan__day=day, plan__status=PlanStatus.PUBLISHED)
    for carrier in Carrier.objects.all():
        own, user = drives.filter(carrier=carrier), carrier.users.earliest("pk").user
        Answer.objects.bulk_create(Answer(drive=d, accepted=True, given_by=user) for d in own)
        for drive, driver in _rostered(carrier, own.select_related("plan").defer(*FILES)):
            key = {"carrier": carrier, "day": day, "number": drive.number, "driver": driver}
            Assignment.objects.create(**key)
            DriveLink.objects.create(**key, name=token_urlsafe(9), version=drive.plan.version)


def _rostered(carrier: Carrier, drives: QuerySet[Drive]) -> Iterator[tuple[Drive, Driver]]:
    """Each goes to the first driver who is free and not at the end of a shift, or to a new one."""
    shifts: dict[Driver, list[Drive]] = {}
    for drive in drives.order_by("leaves_depot"):
        free = (
            driver
            for driver, done in shifts.items()
            if done[-1].back_at_depot + BREAK <= drive.leaves_depot
            and drive.back_at_depot <= done[0].leaves_depot + SHIFT
        )
        name = f"Chauffeur Verzonnen {len(shifts) + 1}"
        driver = next(free, None) or carrier.drivers.get_or_create(name=name)[0]
        shifts.setdefault(driver, []).append(drive)
        yield drive, driver


def tell_everyone(day: date) -> None:
    """Whoever was moved had a message, and confirmed it or was phoned."""
    evening, user = moment(day - timedelta(1), broker_zone(), time(18)), demo_users()["service"]
    placements = Placement.objects.filter(plan__day=day, plan__status=PlanStatus.PUBLISHED)
    Notice.objects.filter(booking__in=placements.values("booking")).delete()
    for placement in placements.select_related("booking", "pickup__drive"):
        booking, stop = placement.booking, placement.pickup
        if not stop or (new := whole_minute(stop.time)) == whole_minute(booking.told_pickup):
            continue
        old, times = booking.told_pickup, {"created_at": evening}
        notice = Notice.objects.create(
            booking=booking, old=old, new=new, until=new, state="done", sent_at=evening, **times
        )
        times |= {"due_at": evening, "ended_at": evening, "expires_at": new, "needed_by": new}
        message = Message.objects.create(
            to=booking.email,
            subject="Your pick-up time",
            body=BODY,
            topic=f"pick-up {uuid4().hex}",
            status=Status.SENT,
            for_customer=True,
            **times,
        )
        Sending.objects.create(notice=notice, message=message, carrier_id=stop.drive.carrier_id)
        Heard.objects.get_or_create(booking=booking)
        if booking.pk % PHONED:
            Confirmation.objects.create(booking=booking, pickup=new, at=evening)
        else:
            Call.objects.create(
                booking=booking, outcome=Outcome.REACHED, user=user, at=evening, key=uuid4()
            )
        audit.record(None, "pick-up told", booking, old=old, new=new, source="message")
        Booking.objects.filter(pk=booking.pk).update(told_pickup=new)


def backdate(days: Sequence[date]) -> None:
    """As if each was planned and answered the afternoon before, and driven by tapping a link."""
    Booking.objects.update(changed_at=F("booked_at"))
    AuditEntry.objects.update(time=moment(days[0] - timedelta(2), broker_zone()))
    for plan in Plan.objects.filter(day__in=days).only("day", "version"):
        at = moment(plan.day - timedelta(1), broker_zone(), time(15, plan.version))
        Plan.objects.filter(pk=plan.pk).update(created_at=at, published_at=at)
        Answer.objects.filter(drive__plan=plan).update(given_at=at + timedelta(seconds=30))
    Tap.objects.bulk_create(
        Tap(day=event.day, number=event.number, carrier_id=event.carrier_id, key=uuid4())
        for event in TripEvent.objects.all()
    )
