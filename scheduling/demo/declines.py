"""A few made-up declines on past days, each answered with a version that has another carrier."""

from datetime import date
from random import Random

from carriers.models import Carrier
from scheduling.demo.generator import PREFIX
from scheduling.demo.logins import demo_users
from scheduling.engine.overrides.commands import Assign
from scheduling.engine.questions.answers import QuestionError
from scheduling.plans.models import Answer
from scheduling.plans.overriding import propose_override
from scheduling.plans.repairing import accept_and_publish
from scheduling.plans.versions import drives_by_number, published_plan

REASONS = ("No driver free (made up)", "No driver free (made up)", "Vehicle in repair (made up)")


def add_made_up(day: date) -> None:
    """One, unless the day has a real booking or no other carrier can take the drive as it is."""
    plan, users, random = published_plan(day), demo_users(), Random(str(day))
    if not plan or plan.placements.exclude(booking__reference__startswith=PREFIX).exists():
        return
    drives = list(plan.drives.filter(carrier__users__user__in=users.values()).distinct())
    if not drives:
        return
    drive = random.choice(drives)
    booking = drives_by_number(plan)[drive.number].references[0]
    for other in Carrier.objects.filter(active=True).exclude(pk=drive.carrier_id):
        try:
            proposal = propose_override(plan, Assign(booking=booking, carrier=other.name))
        except QuestionError:
            continue
        if not (proposal.refusals or proposal.breaches):
            # Straight to the table, since a drive that is over takes no answer.
            by = drive.carrier.users.filter(user__in=users.values())[0].user
            reason = random.choice(REASONS)
            Answer.objects.create(drive=drive, accepted=False, reason=reason, given_by=by)
            accept_and_publish(proposal, users["planner"])
            return
