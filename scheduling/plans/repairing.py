"""Repairing a published day: proposed from what carriers and customers know, published at once."""

from dataclasses import replace

from django.utils import timezone
from django.utils.translation import gettext as _

from bookings.models import Booking, BookingStatus
from scheduling.engine.questions.answers import QuestionError
from scheduling.plans.changes import changes_since, violations_now
from scheduling.plans.locking import plans_locked
from scheduling.plans.models import Action, Plan
from scheduling.plans.opening import OutdatedError, under_settings
from scheduling.plans.proposals import Proposal, accept
from scheduling.plans.publishing import publish
from scheduling.plans.situations import situation_of
from scheduling.plans.taking_in import propose_take_in
from scheduling.plans.versions import drives_by_number, published_plan
from tinkerplan.accounts.models import User
from tinkerplan.wording.formats import dated
from tinkerplan.wording.languages import in_english


class NothingToRepairError(QuestionError):
    pass


@in_english()
def propose_repair(base: Plan) -> Proposal:
    """`base` is the day's current version. It may call the road server."""
    if (published := published_plan(base.day)) is None:
        raise QuestionError(_("This day is not published, so there is nothing to repair."))
    proposal = propose_take_in(base, of=published, repair=True)
    before = drives_by_number(published)
    if proposal.after == before and _holds(published):
        if situation_of(published).dropped:
            raise QuestionError(
                _(
                    "No other carrier can take over what was declined, or its customers are "
                    "aboard already. Phone the firm, or add a carrier."
                )
            )
        raise NothingToRepairError(_("The published version holds. There is nothing to repair."))
    notes = [*proposal.step.notes, *_gone_to_another_day(published, proposal)]
    if base != published:
        note = _("This replaces the draft, version %(version)d. History can restore it.")
        notes.append(note % {"version": base.version})
    return replace(
        proposal,
        before=before,
        step=replace(proposal.step, action=Action.REPAIR, step={"action": "repair"}, notes=notes),
        cost_change=proposal.cost_change + base.cost - published.cost,
        km_change=proposal.km_change + base.km - published.km,
    )


def accept_and_publish(proposal: Proposal, user: User, reason: str = "") -> Plan:
    """Both or neither."""
    with plans_locked():
        plan = accept(proposal, user, reason)
        publish(plan, user)
    return plan


def _holds(plan: Plan) -> bool:
    try:
        under_settings(plan)
    except OutdatedError:
        return False
    return not (changes_since(plan) or violations_now(plan))


def _gone_to_another_day(published: Plan, proposal: Proposal) -> list[str]:
    kept = {booking.reference for booking in proposal.problem("").bookings}
    held = Booking.objects.filter(placements__plan=published, status=BookingStatus.ACTIVE)
    note = _("%(booking)s has moved to %(day)s, and needs a taxi in that day's plan.")
    return [
        note % {"booking": name, "day": dated(timezone.localtime(time))}
        for name, time in held.values_list("reference", "airport_time")
        if name not in kept
    ]
