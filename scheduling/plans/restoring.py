"""Undo, redo and restore. Each repeats an earlier version as a new one, so no history is lost."""

from dataclasses import replace
from datetime import timedelta
from typing import Any

from django.utils.translation import gettext as _

from scheduling.engine.questions.answers import QuestionError
from scheduling.plans.edit_roads import frozen_sources
from scheduling.plans.holding import day_bookings, held_by_another_day
from scheduling.plans.models import Action, Plan
from scheduling.plans.opening import OutdatedError, renamed, under_settings
from scheduling.plans.overriding import origin_of
from scheduling.plans.proposals import Proposal, check_current
from scheduling.plans.taking_in import propose_take_in
from scheduling.plans.versions import Step, versions
from tinkerplan.broker.clock import broker_zone, moment
from tinkerplan.wording.languages import in_english


def propose_undo(base: Plan) -> Proposal:
    target = _version(base, base.undo_to, _("There is nothing to undo."))
    links = {"undo_to": target.undo_to, "redo_to": base.version}
    return _repeated(base, target, action=Action.UNDO, step=target.step, **links)


def propose_redo(base: Plan) -> Proposal:
    target = _version(base, base.redo_to, _("There is nothing to redo."))
    links = {"undo_to": base.version, "redo_to": target.redo_to}
    return _repeated(base, target, action=Action.REDO, step=target.step, **links)


def propose_restore(base: Plan, version: int) -> Proposal:
    target = _version(base, version, _("This day has no such version."))
    if target == base:
        raise QuestionError(_("That is the current version."))
    step = {"action": "restore", "version": version}
    return _repeated(base, target, action=Action.RESTORE, step=step, undo_to=base.version)


def _version(base: Plan, version: int | None, lacking: str) -> Plan:
    check_current(base)
    if version and (found := versions(base.day).filter(version=version).first()):
        return found
    raise QuestionError(lacking)


@in_english()
def _repeated(base: Plan, target: Plan, **fields: Any) -> Proposal:
    try:
        version = under_settings(target)
        if held_by_another_day(base.day, version.problem.bookings):
            raise OutdatedError(_("Another day has taken some of its bookings."))
        midnight = moment(base.day + timedelta(1), broker_zone())
        if any(b.airport_time >= midnight for b in day_bookings(base.day, not_in=target).own):
            raise OutdatedError(_("The next day was planned without a booking that this day took."))
    except OutdatedError as error:
        proposal = propose_take_in(base, of=target)
        note = _("Version %(version)d cannot come back exactly as it was. %(cause)s")
        notes = [note % {"version": target.version, "cause": error}, *proposal.step.notes]
        return replace(proposal, step=replace(proposal.step, notes=notes, **fields))
    return Proposal(
        base=base,
        before=renamed(base).drives,
        drives=version.layout.drives,
        problem=lambda reason: version.problem,
        step=Step(
            copy_of=target.copy_of or target.version,
            origin_id=origin_of(target, version),
            before=version.drives,
            **fields,
        ),
        cost_change=sum(drive.cost for drive in version.layout.traced) - base.cost,
        km_change=sum(drive.km for drive in version.layout.traced) - base.km,
        sources=frozen_sources(target, version),
        start=version,
        method=version.solution.method,
    )
