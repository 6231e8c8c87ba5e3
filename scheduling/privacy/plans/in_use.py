"""Taking homes out of versions that planners may still edit, repair and publish."""

import secrets
from collections.abc import Collection, Mapping, Sequence
from datetime import date, timedelta

from django.db.models import F, Q, QuerySet
from django.db.models.functions import Round
from django.utils import timezone

from bookings.models import Booking
from scheduling.engine.questions.layout import Layout
from scheduling.plans.drive_digests import Digests, digests_of, keep_digests
from scheduling.plans.models import Placement, Plan, PlanDigests, PlanRoads, Stop
from scheduling.plans.roads import as_rows, safety_margin
from scheduling.privacy.places import touches
from scheduling.privacy.plans.files import places_in
from scheduling.privacy.plans.moves import Excerpt, Home, Moves, choose_moves
from scheduling.privacy.traces import Traces
from tinkerplan.geo.osrm import Pair, Place, Way

NO_COUNTS = dict.fromkeys(
    ("from_table", "from_server", "from_formula", "no_route", "unanswered"), 0
)


def placements_in_use(bookings: Collection[Booking]) -> QuerySet[Placement]:
    return Placement.objects.filter(booking__in=bookings, plan__erased_at=None)


def with_erased_housemates(bookings: Sequence[Booking]) -> list[Booking]:
    """Those whose place stayed exact only because they share a stop with one of these."""
    found = list(bookings)
    while True:
        ends = placements_in_use(found).filter(pickup__isnull=False)
        stops = Stop.objects.filter(
            Q(pk__in=ends.values("pickup")) | Q(pk__in=ends.values("dropoff")), airport=""
        )
        sharing = Placement.objects.filter(Q(pickup__in=stops) | Q(dropoff__in=stops))
        more = set(sharing.values_list("booking", flat=True)) - {booking.pk for booking in found}
        if not (erased := list(Booking.objects.filter(pk__in=more, erased_at__isnull=False))):
            return found
        found += erased


def move_homes(bookings: Sequence[Booking]) -> dict[int, Place]:
    """Hold the plans' lock. Returns, by id, the place that each booking must have from now on."""
    ids = set(placements_in_use(bookings).values_list("plan", flat=True))
    if not ids:
        return {}
    plans, references = Plan.objects.filter(pk__in=ids), {b.reference for b in bookings}
    excerpts = {
        pk: Excerpt(*plans.values_list("problem", "solution").get(pk=pk), references) for pk in ids
    }
    moves, days = choose_moves(list(excerpts.values())), set(plans.values_list("day", flat=True))
    digests = {day: published_digests(day) for day in days}
    for pk, excerpt in excerpts.items():
        _rewrite(Plan.objects.get(pk=pk), excerpt, moves)
    for before in digests.values():
        _renew_digests(before)
    planned = {home for excerpt in excerpts.values() for home in excerpt.homes.values()}
    homes = {booking.pk: Home.of(vars(booking)) for booking in bookings}
    return {
        pk: moves[home].place if home in moves else home.place
        for pk, home in homes.items()
        if home in planned
    }


def forget_names(traces: Traces) -> None:
    """With a distance table, a version lists the postcodes of the bookings around it too."""
    days = traces.days | {day - timedelta(1) for day in traces.days}
    listing = PlanRoads.objects.filter(plan__day__in=days).values_list("pk", "names")
    for pk, names in listing.iterator(1):
        if any((row[0], row[1]) in traces.places for row in names):
            used = places_in(Plan.objects.values_list("problem", flat=True).get(pk=pk))
            kept = [row for row in names if (row[0], row[1]) not in traces.places - used]
            PlanRoads.objects.filter(pk=pk).update(names=kept)


def published_digests(day: date) -> dict[int, Digests]:
    """By plan id, the newest first. Those that were not kept yet are from now on."""
    plans = Plan.objects.filter(day=day, published_at__isnull=False).order_by("-version")
    keep_digests(digests_of(list(plans.filter(digests=None).values_list("pk", flat=True))))
    return {pk: dict(rows) for pk, rows in plans.values_list("pk", "digests__drives")}


def _renew_digests(before: Mapping[int, Digests]) -> None:
    """Answers and statements go by which forms are equal, and that must stay as it was."""
    new: dict[str, str] = {}
    taken = set()
    for pk, digests in before.items():
        fresh = digests_of([pk])[pk]
        for number, old in digests.items():
            if old not in new:
                new[old] = secrets.token_hex(8) if fresh[number] in taken else fresh[number]
                taken.add(new[old])
        PlanDigests.objects.filter(pk=pk).update(drives=[[n, new[d]] for n, d in digests.items()])


def _rewrite(plan: Plan, excerpt: Excerpt, moves: Moves) -> None:
    plan.problem = excerpt.moved_problem(plan.problem, moves)
    for position, drive in excerpt.drives.items():
        plan.solution["drives"][position] = excerpt.moved_drive(drive, moves)
    plan.fingerprint, plan.rewritten_at = "", timezone.now()
    plan.save(update_fields=["problem", "solution", "fingerprint", "rewritten_at"])
    _keep_legs(plan, excerpt.legs(moves), {home.place for home in moves} - places_in(plan.problem))
    _rewrite_rows(plan, excerpt, excerpt.moved_layout(moves), moves)


def _keep_legs(plan: Plan, legs: Mapping[Pair, Way], gone: Collection[Place]) -> None:
    """As if the road server had given them, so that each later version takes them over."""
    roads = PlanRoads.objects.filter(plan=plan).first()
    if not (roads or legs):
        return
    roads = roads or PlanRoads(
        plan=plan, formula_drives=[], answers=[], names=[], other_legs=[], **NO_COUNTS
    )
    factor = 1 + safety_margin()
    roads.answers = [row for row in roads.answers if not touches(row, gone)]
    roads.answers += as_rows((pair, (way.km, way.minutes / factor)) for pair, way in legs.items())
    roads.other_legs = [row for row in roads.other_legs if not touches(row, gone)]
    roads.names = [row for row in roads.names if (row[0], row[1]) not in gone]
    roads.save()


def _rewrite_rows(plan: Plan, excerpt: Excerpt, layout: Layout, moves: Moves) -> None:
    rows = list(plan.drives.values_list("pk", flat=True))
    for (position, drive), traced in zip(excerpt.drives.items(), layout.traced, strict=True):
        plan.drives.filter(pk=rows[position]).update(customer_km=traced.customer_km)
        for number, (stop, at) in enumerate(zip(drive["stops"], traced.stops, strict=True), 1):
            home = excerpt.home_at(stop)
            shift = timedelta(seconds=moves[home].seconds if home and home in moves else 0)
            lat, lon = layout.instance.roads.places[at.place]
            Stop.objects.filter(drive=rows[position], number=number).update(
                lat=lat, lon=lon, leg_km=at.km, time=F("time") + shift, leaves=F("leaves") + shift
            )
    theirs = plan.placements.filter(booking__reference__in=excerpt.homes)
    theirs.update(extra_minutes=Round("extra_minutes"))
