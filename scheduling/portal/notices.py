"""E-mail to firms about their drives. It holds nothing about a customer."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime, timedelta

from django.urls import reverse
from django.utils import timezone

from carriers.models import Carrier
from scheduling.plans.answers import AnswerState, answers_for, due, offered_since
from scheduling.plans.firm_mail import firm_addresses, firm_topic
from scheduling.plans.models import Drive, Placement, Plan, PlanStatus, Policy
from scheduling.plans.publication import Publication
from scheduling.plans.withdrawals import withdrawals_of
from tinkerplan.outbox.posting import link, post

# A reminder would otherwise follow the e-mail about a drive at short notice at once.
SOONEST = timedelta(minutes=5)
# No older day has a drive that is still out.
TWO_DAYS = timedelta(2)
# A firm's drives, by what is to be said of them.
Lists = defaultdict[str, list[Drive]]


def tell_firms(publication: Publication) -> None:
    """On publishing: each firm with a drive that is new, changed or withdrawn, and not yet over."""
    plan, before = publication.plan, publication.before
    then = {(d.number, d.carrier_id): d for d in _to_come(before)} if before else {}
    reloaded = _with_another_load(plan, before) if before else set()
    firms: defaultdict[Carrier, Lists] = defaultdict(lambda: defaultdict(list))
    for drive in _to_come(plan):
        if then.pop((drive.number, drive.carrier_id), None) is None:
            firms[drive.carrier]["new"].append(drive)
        elif drive.number not in publication.unchanged or drive.number in reloaded:
            firms[drive.carrier]["changed"].append(drive)
    for drive in then.values():
        firms[drive.carrier]["withdrawn"].append(drive)
    unseen = {gone.drive.carrier_id for gone in withdrawals_of(plan.day) if gone.to_confirm}
    for firm, lists in firms.items():
        more = {"again": before is not None, "to_confirm": firm.pk in unseen}
        _post(firm, plan, "mail/drives.txt", lists, f"drives {plan.pk}", **more)


def remind_firms() -> None:
    """Once for each version that leaves a firm something to answer, halfway to being overdue."""
    now, policy = timezone.now(), Policy.load()
    recent = Plan.objects.filter(status=PlanStatus.PUBLISHED, day__gte=now.date() - TWO_DAYS)
    for plan in recent.defer("problem", "solution"):
        waiting: defaultdict[Carrier, Lists] = defaultdict(lambda: defaultdict(list))
        newest: dict[Carrier, datetime] = {}
        for kind, drive, since in _awaited(plan):
            waiting[drive.carrier][kind].append(drive)
            deadline = due(since, drive.leaves_depot, policy)
            if max(since + (deadline - since) / 2, since + SOONEST) <= now:
                newest[drive.carrier] = max(since, newest.get(drive.carrier, since))
        for firm, since in newest.items():
            topic = f"reminder {plan.day} {since.timestamp()}"
            _post(firm, plan, "mail/reminder.txt", waiting[firm], topic)


def _awaited(plan: Plan) -> Iterable[tuple[str, Drive, datetime]]:
    if drives := _to_come(plan):
        answers, since = answers_for(plan), offered_since(plan)
        for drive in drives:
            if answers[drive.number].state in (AnswerState.WAITING, AnswerState.OVERDUE):
                yield "unanswered", drive, since[drive.number]
    for withdrawal in withdrawals_of(plan.day):
        if withdrawal.to_confirm:
            yield "withdrawn", withdrawal.drive, withdrawal.at


def _to_come(plan: Plan) -> list[Drive]:
    drives = plan.drives.filter(back_at_depot__gt=timezone.now())
    return list(drives.select_related("carrier", "vehicle_type").order_by("leaves_depot", "id"))


def _with_another_load(plan: Plan, before: Plan) -> set[int]:
    """The numbers of the drives in which a booking's passengers or luggage have changed."""
    then, now = (
        {b["reference"]: (b["passengers"], b["luggage"]) for b in version.problem["bookings"]}
        for version in (before, plan)
    )
    loaded = [name for name, load in now.items() if then.get(name, load) != load]
    placements = Placement.objects.filter(plan=plan, booking__reference__in=loaded)
    return set(placements.values_list("pickup__drive__number", flat=True))


def _post(firm: Carrier, plan: Plan, template: str, lists: Lists, topic: str, **more: bool) -> None:
    page = link(reverse("portal:day", args=[plan.day]))
    post(
        firm_addresses(firm),
        template,
        {**lists, **more, "plan": plan, "day": plan.day, "firm": firm, "link": page},
        topic=firm_topic(firm, topic),
        expires_at=max(drive.back_at_depot for drives in lists.values() for drive in drives),
    )
