"""Making a day's versions rough for good, and dropping what nothing needs of them.

Places go to about a kilometre, legs to whole kilometres and stops to whole minutes. A drive's own
kilometres, hours and pay stay, as statements have them.
"""

import secrets
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime

from django.db.models import QuerySet
from django.db.models.functions import Round
from django.utils import timezone

from bookings import bulk
from scheduling.disruptions.models import Dropped, Unrepaired
from scheduling.plans.locking import plans_locked
from scheduling.plans.models import (
    Drive,
    Placement,
    Plan,
    PlanDigests,
    PlanRoads,
    PlanStatus,
    Run,
    Stop,
)
from scheduling.privacy import remarks
from scheduling.privacy.places import rough
from scheduling.privacy.plans.files import SETTINGS, File, ends, leg_file, places_in, references_in
from scheduling.privacy.plans.in_use import published_digests
from tinkerplan.accounts import audit
from tinkerplan.broker.clock import whole_minute
from tinkerplan.geo.osrm import Place, Way


def erase_plans(day: date) -> Iterator[None]:
    """Seal the day first. Each step is one short transaction, and it can start again after any.

    The newest version goes first, which stops edits, and the oldest last, which ends the work.
    """
    plans = Plan.objects.filter(day=day)
    todo = plans.filter(erased_at=None).order_by("-version")
    if not todo.exists():
        return
    with plans_locked():
        _scramble_digests(day)
        remarks.erase(list(remarks.in_plans([day])))
        Run.objects.filter(day=day).delete()
        Unrepaired.objects.filter(plan__day=day).delete()
    while True:
        with plans_locked():
            if (plan := todo.first()) is None:
                return
            published = plans.filter(status=PlanStatus.PUBLISHED).exists()
            if plan.published_at or (plan.status == PlanStatus.DRAFT and not published):
                _roughen(plan)
            else:
                _delete_drives(plan.drives.all())
                plan.delete()
        yield


def _scramble_digests(day: date) -> None:
    """Equal forms stay equal, and none can be matched by trying homes."""
    new: defaultdict[str, str] = defaultdict(lambda: secrets.token_hex(8))
    for pk, digests in published_digests(day).items():
        PlanDigests.objects.filter(pk=pk).update(drives=[[n, new[d]] for n, d in digests.items()])


def _roughen(plan: Plan) -> None:
    drives = dict(
        zip(plan.drives.values_list("number", flat=True), plan.solution["drives"], strict=True)
    )
    repeats = _repeats(plan)
    _delete_drives(plan.drives.filter(number__in=repeats))
    dropped = {name for number in repeats for name in references_in(drives.pop(number))}
    plan.solution["drives"] = list(map(_to_the_minute, drives.values()))
    plan.problem = _rough_problem(plan.problem, dropped)
    plan.fingerprint, plan.erased_at = "", timezone.now()
    plan.copy_of = plan.undo_to = plan.redo_to = None
    if plan.origin and not plan.origin.published_at:
        plan.origin = None
    plan.save()
    audit.record(None, "erased", plan, version=plan.version)
    PlanRoads.objects.filter(plan=plan).delete()
    stops = list(Stop.objects.filter(drive__plan=plan))
    for stop in stops:
        if not stop.airport:
            stop.lat, stop.lon = rough(stop.lat, stop.lon)
        stop.time, stop.leaves = whole_minute(stop.time), whole_minute(stop.leaves)
        stop.leg_km, stop.idle_minutes = round(stop.leg_km), round(stop.idle_minutes)
    bulk.update(stops, ["lat", "lon", "time", "leaves", "leg_km", "idle_minutes"])
    plan.drives.update(customer_km=Round("customer_km"))
    plan.placements.update(extra_minutes=Round("extra_minutes"), wait_minutes=Round("wait_minutes"))


def _repeats(plan: Plan) -> list[int]:
    """The drives of a replaced version that only repeat the one published before it.

    Statements read a drive from the version that first had it in that form.
    """
    earlier = PlanDigests.objects.filter(plan__day=plan.day, plan__version__lt=plan.version)
    before = earlier.order_by("plan__version").last()
    if plan.status != PlanStatus.SUPERSEDED or before is None:
        return []
    same = dict(before.drives).items() & dict(plan.digests.drives).items()
    unused = plan.drives.filter(answers=None, withdrawal=None).exclude(
        pk__in=Dropped.objects.values("drive")
    )
    return sorted(dict(same).keys() & set(unused.values_list("number", flat=True)))


def _delete_drives(drives: QuerySet[Drive]) -> None:
    Placement.objects.filter(pickup__drive__in=drives).delete()
    Stop.objects.filter(drive__in=drives).only("pk").delete()
    drives.only("pk").delete()


def _rough_problem(problem: File, dropped: set[str]) -> File:
    """Without its pins, which have the exact times."""
    bookings = [booking for booking in problem["bookings"] if booking["reference"] not in dropped]
    new: dict[Place, Place] = {(b["lat"], b["lon"]): rough(b["lat"], b["lon"]) for b in bookings}
    fixed = places_in(problem | {"bookings": []})
    legs = {}
    for leg in problem["travel"].get("legs", ()):
        a, b = (place if place in fixed else new.get(place) for place in ends(leg))
        if a and b and a != b:
            legs[a, b] = leg_file((a, b), Way(round(leg["km"]), round(leg["minutes"])))
    for booking in bookings:
        booking["lat"], booking["lon"] = new[booking["lat"], booking["lon"]]
    travel = problem["travel"] | {"legs": list(legs.values())}
    return {key: problem[key] for key in SETTINGS} | {"bookings": bookings, "travel": travel}


def _to_the_minute(drive: File) -> File:
    def rounded(stop: File) -> File:
        return stop | {"time": datetime.fromisoformat(stop["time"]).replace(second=0).isoformat()}

    return drive | {"stops": list(map(rounded, drive["stops"]))}
