"""A carrier drops out: no vehicles, and its drives declined so that a repair moves them."""

from collections.abc import Collection, Sequence
from datetime import UTC, datetime, timedelta
from uuid import uuid4

from django.db.models import Max
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from carriers.models import Carrier
from scheduling.disruptions.closing import close, reopen
from scheduling.disruptions.concerned import Concerned, drives_concerned
from scheduling.disruptions.models import DropOut, Dropped
from scheduling.plans.answering import accept, decline
from scheduling.plans.answers import AnswerState, answers_for
from scheduling.plans.locking import plans_locked
from scheduling.plans.models import Answer, Drive
from scheduling.plans.versions import published_plan
from scheduling.trips.firm_drives import drive_key
from tinkerplan.accounts import audit
from tinkerplan.accounts.models import User
from tinkerplan.broker.clock import whole_minute
from tinkerplan.outbox.models import Message, Status
from tinkerplan.outbox.posting import drop_waiting, link, one_line, planners_addresses, post

MOST_DAYS = 366


class DropOutError(ValueError):
    """Nothing was stored."""

    def __init__(self, field: str, remedy: str) -> None:
        super().__init__(remedy)
        self.field = field


def hours(starts: datetime | None, ends: datetime) -> tuple[datetime, datetime]:
    """In whole minutes, and from now at the earliest: what has been driven stands."""
    now = timezone.now()
    if starts and ends.timestamp() <= starts.timestamp():
        raise DropOutError("ends", _("The end must be after the start."))
    if ends <= now:
        raise DropOutError("ends", _("That is already over."))
    if ends > now + timedelta(MOST_DAYS):
        raise DropOutError("ends", _("That is more than a year ahead. Check the date."))
    last = ends.astimezone(UTC) + timedelta(minutes=1, microseconds=-1)
    return whole_minute(max(starts or now, now)), whole_minute(last)


def drop_out(
    carrier: Carrier,
    user: User,
    *,
    starts: datetime | None = None,
    ends: datetime,
    reason: str,
    broken_down: Collection[str] = (),
) -> tuple[DropOut, bool]:
    """With whether it is new. Reporting it again only adds what is newly `broken_down`.

    Those are the keys of drives that are under way. Any other such drive stays with the firm.
    """
    (starts, ends), reason = hours(starts, ends), one_line(reason)
    with plans_locked():
        live = DropOut.objects.filter(carrier=carrier, taken_back_at=None, reason=reason)
        one = live.filter(starts__lte=starts, ends=ends).first()
        if new := one is None:
            one = DropOut.objects.create(
                carrier=carrier, starts=starts, ends=ends, reason=reason, reported_by=user
            )
            close(one, user)
            audit.record(user, "added", one, carrier=carrier.pk, starts=starts, ends=ends)
        assert one
        concerned = drives_concerned(carrier, one.starts, ends)
        _check_known(one, concerned, broken_down)
        going = [c for c in concerned if not c.under_way or c.key in broken_down]
        _decline(one, going, user)
        if new or going:
            staying = [c.drive for c in concerned if c not in going]
            declined = [c.drive for c in going]
            _tell_planners(one, user, "mail/dropped_out.txt", declined=declined, staying=staying)
    return one, new


def take_back(one: DropOut, user: User) -> None:
    """Its availability is as before, and so is its answer to each drive that it still has."""
    with plans_locked():
        one.refresh_from_db()
        if one.taken_back_at:
            return
        one.taken_back_at = timezone.now()
        one.save(update_fields=["taken_back_at"])
        reopen(one, user)
        rows = [row for row in _still_declined(one) if not _passed_on(row)]
        accept([row.drive for row in rows if row.was_accepted], user)
        # Nobody may say yes for a firm that had not answered.
        Answer.objects.filter(pk__in=[r.answer_id for r in rows if not r.was_accepted]).delete()
        audit.record(user, "taken back", one, carrier=one.carrier_id)
        told = Message.objects.filter(topic__startswith=_topic(one))
        drop_waiting(told)
        if told.exclude(status=Status.DROPPED).exists():
            _tell_planners(one, user, "mail/drop_out_taken_back.txt", kept=[r.drive for r in rows])


def _check_known(one: DropOut, concerned: Sequence[Concerned], keys: Collection[str]) -> None:
    done = Dropped.with_drives().filter(drop_out=one)
    known = {c.key for c in concerned} | {drive_key(row.drive) for row in done}
    if unknown := sorted(set(keys) - known):
        remedy = _("The firm has no drive %s in these hours, or it is over or declined.")
        raise DropOutError("broken_down", remedy % ", ".join(unknown))


def _decline(one: DropOut, going: Sequence[Concerned], user: User) -> None:
    before = Answer.objects.aggregate(last=Max("pk", default=0))["last"]
    decline([c.drive for c in going], one.reason, user, mail=False)
    answers = {answer.drive_id: answer for answer in Answer.objects.filter(pk__gt=before)}
    Dropped.objects.bulk_create(
        Dropped(
            drop_out=one,
            drive=c.drive,
            answer=answers[c.drive.pk],
            was_accepted=c.accepted,
            broken_down=c.under_way,
        )
        for c in going
        if c.drive.pk in answers
    )


def _still_declined(one: DropOut) -> list[Dropped]:
    """Those that are still the firm's, and to which this drop-out's answer is the last."""
    rows = list(Dropped.with_drives().filter(drop_out=one))
    standing = set()
    for day in {row.drive.plan.day for row in rows}:
        given = Answer.objects.filter(drive__plan__day=day, drive__carrier=one.carrier_id)
        last = dict(given.values_list("drive__number", "pk"))
        if plan := published_plan(day):
            own = set(plan.drives.filter(carrier=one.carrier_id).values_list("number", flat=True))
            said = answers_for(plan)
            standing |= {last.get(n) for n in own if said[n].state == AnswerState.DECLINED}
    return [row for row in rows if row.answer_id and row.answer_id in standing]


def _passed_on(row: Dropped) -> bool:
    """A drive that is also within another drop-out stays declined, and becomes that one's."""
    other = DropOut.objects.filter(
        carrier=row.drive.carrier_id,
        taken_back_at=None,
        starts__lt=row.drive.back_at_depot,
        ends__gt=max(row.drive.leaves_depot, timezone.now()),
    ).first()
    return bool(other and Dropped.objects.filter(pk=row.pk).update(drop_out=other))


def _topic(one: DropOut) -> str:
    return f"drop-out {one.pk} "


def _tell_planners(one: DropOut, user: User, template: str, **drives: list[Drive]) -> None:
    days = sorted({drive.plan.day for some in drives.values() for drive in some})
    facts = {
        **drives,
        "drop_out": one,
        "firm": one_line(one.carrier.name),
        "user": user,
        "links": [link(reverse("board:day", args=[day])) for day in days],
    }
    topic = _topic(one) + uuid4().hex
    post(planners_addresses(), template, facts, topic=topic, expires_at=one.ends)
