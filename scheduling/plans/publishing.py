from django.conf import settings
from django.utils import timezone
from django.utils.module_loading import import_string
from django.utils.translation import gettext as _

from scheduling.plans.changes import changes_since, some_named, violations_now
from scheduling.plans.late_notices import withdraw_late_notices
from scheduling.plans.locking import plans_locked
from scheduling.plans.models import Placement, Plan, PlanStatus
from scheduling.plans.pay import set_pay
from scheduling.plans.publication import Publication
from scheduling.plans.versions import ERASED_DAY, published_plan
from scheduling.plans.withdrawals import note_withdrawals
from tinkerplan.accounts.audit import record
from tinkerplan.accounts.models import User
from tinkerplan.wording.sentences import translated


class PublishError(Exception):
    """The plan was not published. The message is for the planner."""


def publish(plan: Plan, user: User | None) -> None:
    """Make this draft the day's published version. Publishing it again changes nothing."""
    with plans_locked():
        plan.refresh_from_db()
        if plan.status == PlanStatus.PUBLISHED:
            return
        if cause := obstacle(plan):
            raise PublishError(cause)
        before = published_plan(plan.day)
        publication = Publication(plan, before)
        set_pay(publication)
        if before:
            before.status = PlanStatus.SUPERSEDED
            before.save(update_fields=["status"])
        plan.status, plan.published_at, plan.published_by = (
            PlanStatus.PUBLISHED,
            timezone.now(),
            user,
        )
        plan.save(update_fields=["status", "published_at", "published_by"])
        record(user, "published", plan, version=plan.version)
        note_withdrawals(plan, before)
        withdraw_late_notices(plan)
        for name in settings.WHEN_PUBLISHED:
            import_string(name)(publication)


def obstacle(plan: Plan) -> str:
    """Why this version cannot be published, or nothing."""
    if plan.erased_at:
        return str(ERASED_DAY)
    if plan.status != PlanStatus.DRAFT:
        message = _("Version %(version)d has been replaced by a newer one. Review that one first.")
        return message % {"version": plan.version}
    if cause := _outdated(plan):
        return f"{cause} {_('Take in the changes, or plan again.')}"
    return ""


def _outdated(plan: Plan) -> str:
    changes = changes_since(plan)
    if stale := changes.changed + changes.cancelled:
        message = _("Changed or cancelled since this version was made: %(bookings)s.")
        return message % {"bookings": some_named(stale)}
    # A new booking can wait for the next version, but one that has a taxi must not lose it.
    driven = Placement.objects.filter(plan__day=plan.day, plan__status=PlanStatus.PUBLISHED)
    ids = set(driven.values_list("booking", flat=True))
    if lost := [booking for booking in changes.added if booking.pk in ids]:
        message = _("In the published version but not in this one: %(bookings)s.")
        return message % {"bookings": some_named(lost)}
    if violations := violations_now(plan):
        message = _(
            "Settings, fleets or the distance table have changed since this version was made "
            "(%(rule)s)."
        )
        return message % {"rule": translated(violations[0])}
    return ""
