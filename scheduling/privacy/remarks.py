"""What planners and firms wrote in their own words. Any of it may be about a customer."""

from collections.abc import Collection, Iterable, Iterator
from datetime import date, timedelta
from typing import Any, NamedTuple

from django.db import models
from django.utils import timezone

from carriers.availability.models import DateException
from scheduling.disruptions.models import DropOut
from scheduling.engine.repair.repairing import REASON as BY_A_REPAIR
from scheduling.plans.models import Answer, Drive, Placement, Plan
from scheduling.privacy import mail
from scheduling.privacy.traces import Traces
from scheduling.statements.models import ClosedLine, Correction, Settlement
from scheduling.statements.months import last_day
from tinkerplan.accounts.models import AuditEntry
from tinkerplan.broker.clock import broker_zone, moment

# Not empty, because a decline and a broken promise must have a reason.
ERASED = "(erased)"
NOTHING = ("", ERASED, BY_A_REPAIR)
# A correction may be about a trip from so long before its month.
LOOKS_BACK = timedelta(days=62)
# Mail about a day expires within this of its start, also if a drive goes on past midnight.
MAIL_LASTS = timedelta(days=3)
FILES = ("problem", "solution")
SPAN = ("first_day", "last_day")


class Remark(NamedTuple):
    row: Any
    text: str
    # The days that it can be about, and the drive if it is about one.
    first: date
    last: date
    number: int | None = None


def in_plans(days: Collection[date]) -> Iterator[Remark]:
    for plan in Plan.objects.filter(day__in=days).exclude(reason__in=NOTHING).defer(*FILES):
        yield Remark(plan, plan.reason, plan.day, plan.day)
    drives = Drive.objects.filter(plan__day__in=days).annotate(day=models.F("plan__day"))
    for drive in drives.exclude(reason__in=NOTHING):
        yield Remark(drive, drive.reason, drive.day, drive.day, drive.number)
    declined = drives.filter(answers__accepted=False).in_bulk()
    for answer in Answer.objects.filter(drive__in=declined).exclude(reason__in=NOTHING):
        drive = declined[answer.drive_id]
        yield Remark(answer, answer.reason, drive.day, drive.day, drive.number)
    yield from _audited_for_drives(_entries(Drive).filter(subject_id__in=declined))


def elsewhere() -> Iterator[Remark]:
    """All of them, as these tables are small. The audit trail also has what was replaced."""
    for one in Settlement.objects.exclude(reason__in=NOTHING):
        yield Remark(one, one.reason, one.day, one.day, one.number)
    yield from _audited_for_drives(_entries(Settlement))
    for out in DropOut.objects.exclude(reason__in=NOTHING):
        yield Remark(out, out.reason, timezone.localdate(out.starts), timezone.localdate(out.ends))
    for closure in DateException.objects.exclude(note__in=NOTHING):
        yield Remark(closure, closure.note, closure.first_day, closure.last_day)
    for entry in _entries(DateException):
        for terms in filter(None, map(entry.detail.get, ("before", "after"))):
            if (note := terms.get("note", "")) not in NOTHING:
                first, last = (date.fromisoformat(terms[key]) for key in SPAN)
                yield Remark(entry, note, first, last)
    for row in Correction.objects.filter(day=None).exclude(reason__in=NOTHING):
        yield Remark(row, row.reason, row.month - LOOKS_BACK, last_day(row.month))
    for entry in _entries(Correction):
        if (reason := entry.detail.get("reason", "")) not in NOTHING:
            month = date.fromisoformat(entry.detail["month"])
            yield Remark(entry, reason, month - LOOKS_BACK, last_day(month))


def about(traces: Traces) -> list[Remark]:
    """Those that name the customer, and those on a drive or an edit that had the customer in it."""
    placed = Placement.objects.filter(booking__in=traces.bookings, pickup__isnull=False)
    drives = set(placed.values_list("plan__day", "pickup__drive__number"))
    remarks = [*in_plans(traces.days), *elsewhere()]
    on_their_drives = {(r.first, r.text) for r in remarks if (r.first, r.number) in drives}

    def is_theirs(remark: Remark) -> bool:
        if (remark.first, remark.number) in drives or traces.identifies(remark.text):
            return True
        if isinstance(remark.row, Plan) and (
            (remark.first, remark.text) in on_their_drives or _names(remark.row.step, traces)
        ):
            return True
        their_day = any(remark.first <= day <= remark.last for day in traces.days)
        return their_day and traces.hints_at(remark.text)

    return list(filter(is_theirs, remarks))


def erase(remarks: Iterable[Remark]) -> None:
    quoted = set()
    for remark in remarks:
        row = remark.row
        if isinstance(row, AuditEntry):
            row.detail = _without(row.detail, remark.text)
            row.save(update_fields=["detail"])
        else:
            name = "note" if isinstance(row, DateException) else "reason"
            type(row).objects.filter(pk=row.pk).update(**{name: ERASED})
        if not isinstance(row, Plan | Drive):
            quoted.add(remark._replace(row=None))
    for remark in quoted:
        zone = broker_zone()
        hours = moment(remark.first, zone), moment(remark.last + MAIL_LASTS, zone)
        mail.unquote(remark.text, ERASED, hours)
        _unquote_in_statements(remark)


def _unquote_in_statements(remark: Remark) -> None:
    """A line ends with the planner's reason."""
    lines = ClosedLine.objects.filter(day=None, closed__month=remark.last.replace(day=1))
    carried = Correction.objects.none()
    if remark.number:
        drive = {"day": remark.first, "number": remark.number}
        lines, carried = ClosedLine.objects.filter(**drive), Correction.objects.filter(**drive)
    for rows, name in (lines, "why"), (carried, "reason"):
        for pk, text in rows.values_list("pk", name):
            if f" {text}".endswith(f" {remark.text}"):
                rows.filter(pk=pk).update(**{name: text.removesuffix(remark.text) + ERASED})


def _entries(model: type[models.Model]) -> models.QuerySet[AuditEntry]:
    return AuditEntry.objects.filter(subject_type=model._meta.label_lower)


def _audited_for_drives(entries: Iterable[AuditEntry]) -> Iterator[Remark]:
    for entry in entries:
        if (reason := entry.detail.get("reason", "")) not in NOTHING:
            day = date.fromisoformat(entry.detail["day"])
            yield Remark(entry, reason, day, day, entry.detail["number"])


def _names(step: dict[str, Any], traces: Traces) -> bool:
    named = [*step.get("bookings", ()), *map(step.get, ("booking", "onto", "other"))]
    return not traces.references.isdisjoint(named)


def _without(detail: dict[str, Any], text: str) -> dict[str, Any]:
    def cleaned(key: str, value: Any) -> Any:
        if isinstance(value, dict):
            return _without(value, text)
        return ERASED if key in ("reason", "note") and value == text else value

    return {key: cleaned(key, value) for key, value in detail.items()}
