"""A firm's published drives with who is on them, whichever day's plan they are of."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.utils import timezone

from carriers.drivers.hours import Span
from carriers.drivers.models import Assignment, Driver, Vehicle
from carriers.models import Carrier
from scheduling.plans.answers import AnswerState, answers_for
from scheduling.plans.models import Drive, Plan, Stop
from scheduling.portal.drives import near, published_drives


@dataclass(frozen=True, eq=False, kw_only=True)
class Duty(Span):
    drive_id: int
    day: date
    number: int
    driver: Driver | None
    vehicle: Vehicle | None
    declined: bool

    def has(self, member: Driver | Vehicle) -> bool:
        return not self.declined and member in (self.driver, self.vehicle)


def duties_between(carrier: Carrier, start: datetime, end: datetime, ids: list[int]) -> list[Duty]:
    """Of these drives, and of the others that have a driver or a vehicle."""
    drives = published_drives(carrier).filter(back_at_depot__gte=start, leaves_depot__lte=end)
    assigned = Assignment.objects.filter(
        carrier=carrier, day=OuterRef("plan__day"), number=OuterRef("number")
    )
    wanted = Q(pk__in=ids) | Q(Exists(assigned))
    return _duties(carrier, drives.filter(wanted, near(start.date(), end.date())))


def duties_to_come(carrier: Carrier) -> list[Duty]:
    """Those that have not left the depot yet."""
    now = timezone.now()
    drives = published_drives(carrier).filter(near(now.date()), leaves_depot__gt=now)
    return _duties(carrier, drives)


def declined_drives(carrier: Carrier, plan_ids: set[int]) -> set[tuple[date, int]]:
    """By day and number. Answers are only read for the days on which the firm ever said no."""
    own_days = Plan.objects.filter(pk__in=plan_ids).values("day")
    refused = Drive.objects.filter(carrier=carrier, plan__day__in=own_days, answers__accepted=False)
    days = refused.values("plan__day")
    return {
        (plan.day, number)
        for plan in Plan.objects.filter(pk__in=plan_ids, day__in=days).only("day", "published_at")
        for number, answer in answers_for(plan).items()
        if answer.state == AnswerState.DECLINED
    }


def _duties(carrier: Carrier, drives: QuerySet[Drive]) -> list[Duty]:
    # Plain rows: a large firm has hundreds of these around one page.
    ordered = drives.annotate(day=F("plan__day")).order_by("leaves_depot", "number")
    columns = "id", "plan_id", "day", "number", "leaves_depot", "back_at_depot"
    found = list(ordered.values_list(*columns, named=True))
    assignments = Assignment.objects.filter(carrier=carrier, day__in={d.day for d in found})
    given = list(assignments.values_list("day", "number", "driver", "vehicle"))
    drivers = {each.pk: each for each in carrier.drivers.all()}
    vehicles = {each.pk: each for each in carrier.vehicles.select_related("vehicle_type")}
    crews = {(day, n): (drivers.get(who), vehicles.get(what)) for day, n, who, what in given}
    declined = declined_drives(carrier, {drive.plan_id for drive in found})
    stops = defaultdict(list)
    for stop in Stop.objects.filter(drive__in=[drive.id for drive in found]).values_list(
        "drive", "time", "leaves", "idle_minutes", named=True
    ):
        stops[stop.drive].append(stop)

    duties = []
    for drive in found:
        key, own = (drive.day, drive.number), stops[drive.id]
        driver, vehicle = crews.get(key, (None, None))
        duties.append(
            Duty(
                start=_minute(drive.leaves_depot),
                first_pickup=_minute(own[0].time),
                last_dropoff=_minute(own[-1].leaves),
                end=_minute(drive.back_at_depot),
                idle=[
                    (_minute(stop.time - timedelta(minutes=stop.idle_minutes)), _minute(stop.time))
                    for stop in own[1:]
                    if stop.idle_minutes >= 1
                ],
                drive_id=drive.id,
                day=drive.day,
                number=drive.number,
                driver=driver,
                vehicle=vehicle,
                declined=key in declined,
            )
        )
    return duties


def _minute(moment: datetime) -> datetime:
    """As pages show it, so that no warning contradicts the times beside it."""
    return moment.replace(second=0, microsecond=0)
