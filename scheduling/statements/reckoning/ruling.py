"""One line for each drive that a firm was ever given."""

from datetime import date, datetime, timedelta

from django.utils import timezone
from django.utils.translation import gettext as _

from scheduling.statements.lines import Line
from scheduling.statements.models import Kind
from scheduling.statements.reckoning import happenings
from scheduling.statements.reckoning.amounts import driven, line, references
from scheduling.statements.reckoning.cancellations import add_cancellations
from scheduling.statements.reckoning.claims import Claims, strongest_first, without
from scheduling.statements.reckoning.evidence import (
    Case,
    Proof,
    as_it_left,
    cases_of,
    other_attempt,
)
from scheduling.statements.reckoning.jobs import Job
from scheduling.statements.reckoning.versions import published_jobs
from scheduling.statements.reckoning.withdrawals import lost_at, taken_away
from tinkerplan.wording.languages import in_english


def with_neighbours(first: date, last: date) -> tuple[date, date]:
    """A booking near midnight can move to the plan of a neighbouring day."""
    return first - timedelta(days=1), last + timedelta(days=1)


def drive_lines(first: date, last: date) -> list[Line]:
    """Of all firms, because who is paid for a drive that changed hands depends on both."""
    lines = lines_of(jobs_between(*with_neighbours(first, last)), timezone.now())
    return [each for each in lines if each.day and first <= each.day <= last]


def jobs_between(first: date, last: date) -> list[Job]:
    jobs = published_jobs(first, last)
    happenings.add_events(jobs, first, last)
    add_cancellations(jobs, first, last)
    happenings.add_settlements(jobs, first, last)
    return jobs


@in_english()
def lines_of(jobs: list[Job], now: datetime) -> list[Line]:
    paid, held = Claims(), Claims()
    lines, lost = [], []
    for case in sorted(cases_of(jobs), key=strongest_first):
        if _lost(case):
            lost.append(case)
        else:
            lines.append(_kept(case, paid, now))
        if case.form.declined or not _lost(case):
            held.add(case)
    # The last first: a drive that took in another's work gets the fee for both.
    lost.sort(key=lost_at, reverse=True)
    lines += [taken_away(case, held, paid) for case in lost]
    return sorted(lines, key=lambda each: (each.day, each.leaves, each.number))


def _lost(case: Case) -> bool:
    job, form = case.job, case.form
    if case.proof != Proof.NONE or job.settlement or case.broken_off:
        return False
    # Declining a change on the road does not say that nothing was driven.
    return bool(form.cut_short) or (form.declined and not as_it_left(job, form))


def _kept(case: Case, paid: Claims, now: datetime) -> Line:
    """The line of a drive that the firm may have driven. If it did, it is added to `paid`."""
    taken, over = paid.against(case), case.form.back <= now
    named = {"bookings": references(case, taken)}
    if settlement := case.job.settlement:
        if case.proof == Proof.NONE:
            why = _("Settled by the planner as not driven.")
            return line(case, Kind.NOT_DRIVEN, why, settlement.reason)
        paid.add(case)
        twice = _("Also paid in another drive: %(bookings)s.") % named if taken else ""
        return driven(case, twice, settlement.reason)

    note = _changed_since(case)
    if taken:
        if covered := _covered(case, taken):
            return covered
        if not (rest := without(case, taken)):
            why = _("Another drive is paid for %(bookings)s.") % named
            return line(case, Kind.UNCONFIRMED if over else Kind.TO_COME, why)
        case = rest
        note = _("Counted as published without %(bookings)s, paid in another drive.") % named

    if case.proof != Proof.NONE:
        paid.add(case)
    if not over:
        return line(case, Kind.TO_COME, _("Not over yet."))
    if case.proof == Proof.NONE:
        return line(case, Kind.UNCONFIRMED, _doubt(case), note)
    return driven(case, note)


def _covered(case: Case, taken: dict[int, Case]) -> Line | None:
    """If all its work is paid in other drives, and the firm has no cause to dispute that."""
    if case.form.parties.keys() - taken.keys() - case.form.gone.keys():
        return None
    if all(other.job.carrier == case.job.carrier for other in taken.values()):
        numbers = ", ".join(map(str, sorted({other.job.number for other in taken.values()})))
        why = _("Its work is counted in the firm's drive %(numbers)s.") % {"numbers": numbers}
        return line(case, Kind.ELSEWHERE, why)
    if case.proof == Proof.NONE and not case.broken_off:
        return line(case, Kind.ELSEWHERE, _("Not accepted, and its work is paid in another drive."))
    return None


def _changed_since(case: Case) -> str:
    job, form = case.job, case.form
    if len(job.forms) > 1 and (other := other_attempt(job, form)):
        return _(
            "Version %(version)d had it as another outing. If both were driven, "
            "the planner adds a correction."
        ) % {"version": other.version}
    if form.until:
        why = _("Counted as in version %(version)d: the next change came after it had left.")
        return why % {"version": form.version}
    return ""


def _doubt(case: Case) -> str:
    if case.broken_off:
        return _("Declined on the road, with times for only some of its bookings.")
    if case.form.declined:
        return _("Accepted, then changed after it was due to leave, and that change was declined.")
    if any(form.accepted for form in case.job.forms):
        return _("Accepted earlier, but not as it was last published, and no times were recorded.")
    if any(form.declined and form.had_left for form in case.job.forms):
        return _("Declined and then changed, and no times show what was driven.")
    return _("Never answered, and no times were recorded.")
