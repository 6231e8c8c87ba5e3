"""What a drive that was driven earns, and why."""

from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Decimal

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from scheduling.statements.lines import ZERO, Line
from scheduling.statements.models import Kind
from scheduling.statements.reckoning.evidence import Case, Proof

CENT = Decimal("0.01")
GROUNDS = {
    Proof.SETTLED: gettext_noop("Settled by the planner as driven."),
    Proof.FINISHED: gettext_noop("Times were recorded."),
    Proof.RECORDED: gettext_noop("Times were recorded."),
    Proof.ACCEPTED: gettext_noop("Accepted."),
    Proof.SET_OFF: gettext_noop("The driver reported being on the way."),
    Proof.UNDER_WAY: gettext_noop("Accepted, and changed only after it was due to leave."),
}
ORDINARY = {GROUNDS[proof] for proof in (Proof.RECORDED, Proof.ACCEPTED, Proof.SET_OFF)}


def is_ordinary(each: Line) -> bool:
    """Paid in full, with nothing to say but that it was accepted or has times."""
    return each.kind == Kind.COMPLETED and each.why in ORDINARY


def share(pay: Decimal, percent: int, parts: int = 1) -> Decimal:
    return (pay * percent / (100 * parts)).quantize(CENT, ROUND_HALF_UP)


def line(case: Case, kind: Kind, *why: str, amount: Decimal = ZERO) -> Line:
    job, form = case.job, case.form
    return Line(
        carrier_id=job.carrier,
        kind=kind.value,
        amount=amount,
        why=" ".join(filter(None, why)),
        day=job.day,
        number=job.number,
        version=form.version,
        leaves=form.leaves,
        references=", ".join(sorted(party.reference for party in form.parties.values())),
        km=form.km,
        pay=form.pay,
    )


def references(case: Case, bookings: Iterable[int]) -> str:
    return ", ".join(sorted(case.form.parties[booking].reference for booking in bookings))


def driven(case: Case, *notes: str) -> Line:
    form, absent = case.form, case.no_shows
    grounds, percent = GROUNDS[case.proof], form.terms.no_show_percent
    if not absent:
        return line(case, Kind.COMPLETED, grounds, *notes, amount=form.pay)
    expected = len(absent | (form.parties.keys() - form.gone.keys()))
    if len(absent) == expected:
        why = _("Every customer was a no-show: %(percent)d%% of the pay.") % {"percent": percent}
        return line(case, Kind.NO_SHOW, grounds, why, *notes, amount=share(form.pay, percent))
    named = {"bookings": references(case, absent), "percent": percent}
    if form.terms.reduce_partial:
        amount = share(form.pay, 100 * expected - (100 - percent) * len(absent), expected)
        why = _(
            "No-show: %(bookings)s. "
            "That is %(absent)d of %(all)d equal parts, paid at %(percent)d%%."
        ) % {**named, "absent": len(absent), "all": expected}
    else:
        amount = form.pay
        why = _("No-show: %(bookings)s. The drive is still paid in full.") % named
    return line(case, Kind.COMPLETED, grounds, why, *notes, amount=amount)
