"""Starting a study, or saying why not."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import Count
from django.db.models.functions import TruncDate
from django.utils.translation import gettext as _

from bookings.models import Booking, BookingStatus
from scheduling.engine.problem import MAX_BOOKINGS
from scheduling.insight.period import Period
from scheduling.insight.scenario.changes import Changes
from scheduling.insight.scenario.checking import MOST_IN_ALL, check
from scheduling.insight.scenario.snapshot import Refused, Snapshot, take_snapshot
from scheduling.insight.studies.models import Scenario, StoredSnapshot, Study
from scheduling.insight.studies.snapshots import live_of, packed
from scheduling.insight.studies.waking import wake_for_queued
from tinkerplan.accounts.audit import record
from tinkerplan.accounts.models import User
from tinkerplan.broker.clock import broker_zone
from tinkerplan.wording.formats import figure

__all__ = ["MOST_BOOKINGS", "MOST_DAYS", "MOST_SCENARIOS", "Refused", "checked_name", "start_study"]

MOST_DAYS = 92
MOST_SCENARIOS = 100
# The period's bookings times the demand, summed over the scenarios.
MOST_BOOKINGS = 2_000_000
# More bookings take over a second to read, so a worker does that.
MOST_READ_AT_ONCE = 8_000
LONGEST_NAME = 120
# Only their order matters much.
EFFORT = {"greedy": 1, "two-stage": 2, "joint": 20}


def start_study(
    name: str,
    period: Period,
    scenarios: Sequence[tuple[str, Changes]],
    design: dict[str, Any],
    user: User,
) -> Study:
    name = checked_name(name)
    scenarios = [(label.strip() and checked_name(label), changes) for label, changes in scenarios]
    _check_size(period, len(scenarios))
    count, busiest = _bookings_in(period)
    # Past `MAX_BOOKINGS`, taking it is refused at once.
    later = MOST_READ_AT_ONCE < count <= MAX_BOOKINGS
    # One day has the same carriers and policy, and the busiest shows if a night is too large.
    snapshot = take_snapshot(Period(busiest, busiest) if later else period)
    count = count if later else snapshot.bookings_count
    _check_scenarios(snapshot, count, [changes for _name, changes in scenarios])
    # Before the transaction, which on SQLite holds up every other writer.
    data = None if later else packed(snapshot)
    study = Study(
        name=name,
        first_day=period.first,
        last_day=period.last,
        design=design,
        live=live_of(snapshot),
        created_by=user,
    )
    rows = [
        Scenario(
            study=study,
            number=number,
            name=label,
            given=changes.given(),
            effort=EFFORT[changes.given().get("method", snapshot.live.method)] * changes.demand,
        )
        for number, (label, changes) in enumerate(scenarios, 1)
    ]
    with transaction.atomic():
        study.save()
        StoredSnapshot.objects.create(study=study, data=data)
        Scenario.objects.bulk_create(rows)
        record(user, "started", study, name=name, scenarios=len(rows))
        transaction.on_commit(wake_for_queued)
    return study


def checked_name(name: str) -> str:
    name = " ".join(name.replace("\0", " ").split())
    if not name:
        raise Refused(_("Give the study a name."))
    if len(name) > LONGEST_NAME:
        raise Refused(_("A name has at most %(most)s characters.") % {"most": LONGEST_NAME})
    return name


def _check_size(period: Period, scenarios: int) -> None:
    if period.length < 1:
        raise Refused(_("The last day is before the first."))
    if period.length > MOST_DAYS:
        message = _("A study covers at most %(most)s days, and this period has %(days)s.")
        raise Refused(message % {"most": MOST_DAYS, "days": figure(period.length)})
    if not scenarios:
        raise Refused(_("A study needs at least one scenario."))
    if scenarios > MOST_SCENARIOS:
        message = _("A study has at most %(most)s scenarios, and this one has %(count)s.")
        raise Refused(message % {"most": MOST_SCENARIOS, "count": figure(scenarios)})


def _bookings_in(period: Period) -> tuple[int, date]:
    """How many, and on which day most."""
    start, end = period.moments()
    counts = dict(
        Booking.objects.filter(
            status=BookingStatus.ACTIVE, airport_time__gte=start, airport_time__lt=end
        )
        .values_list(TruncDate("airport_time", tzinfo=broker_zone()))
        .annotate(Count("pk"))
        .order_by()
    )
    return sum(counts.values()), max(counts, key=counts.__getitem__, default=period.first)


def _check_scenarios(snapshot: Snapshot, count: int, scenarios: Sequence[Changes]) -> None:
    largest = round(count * max(changes.demand for changes in scenarios))
    if largest > MOST_IN_ALL:
        message = _(
            "A scenario would plan %(count)s bookings, and one may plan %(most)s. "
            "Choose fewer days or less demand."
        )
        raise Refused(message % {"count": figure(largest), "most": figure(MOST_IN_ALL)})
    bookings = round(count * sum(changes.demand for changes in scenarios))
    if bookings > MOST_BOOKINGS:
        message = _(
            "These scenarios would plan %(count)s bookings in all, and a study may plan %(most)s. "
            "Choose fewer days, fewer scenarios or less demand."
        )
        raise Refused(message % {"count": figure(bookings), "most": figure(MOST_BOOKINGS)})
    for number, changes in enumerate(scenarios, 1):
        try:
            check(snapshot, changes)
        except Refused as error:
            message = _("Scenario %(number)s: %(cause)s")
            raise Refused(message % {"number": number, "cause": error}) from error
