"""Reading the published versions of some days as jobs.

Most drives are the same from one version to the next. The digests say which are not, and only
those rows are read: two queries a day, however many firms, versions and drives there are.
"""

from bisect import bisect_right
from collections import defaultdict
from datetime import date, datetime
from itertools import pairwise
from typing import Any, NamedTuple

from django.db.models import Q

from scheduling.plans.answers import given_in
from scheduling.plans.drive_digests import Digests, digests_of, keep_digests
from scheduling.plans.models import Drive, Placement, Plan
from scheduling.statements.models import Terms
from scheduling.statements.reckoning.jobs import Form, Job, Party, Word
from scheduling.statements.reckoning.moments import as_text, from_text


class Version(NamedTuple):
    pk: int
    version: int
    at: datetime
    digests: Digests


def published_jobs(first: date, last: date) -> list[Job]:
    terms = [Terms(), *Terms.objects.all()]
    answers = defaultdict(list)
    for plan, number, accepted, at in given_in(day__range=(first, last)).values_list(
        "drive__plan", "drive__number", "accepted", as_text("given_at")
    ):
        answers[plan, number].append(Word(accepted, from_text(at)))
    return [
        job
        for day, versions in _versions(first, last).items()
        for job in _jobs_of(day, versions, terms, answers)
    ]


def _versions(first: date, last: date) -> dict[date, list[Version]]:
    plans = Plan.objects.filter(day__range=(first, last), published_at__isnull=False)
    rows = list(plans.values_list("day", "pk", "version", "published_at", "digests__drives"))
    made = digests_of([pk for _, pk, _, _, kept in rows if kept is None])
    keep_digests(made)
    found = defaultdict(list)
    for day, pk, version, at, kept in rows:
        assert at
        found[day].append(Version(pk, version, at, made[pk] if kept is None else dict(kept)))
    return found


def _jobs_of(
    day: date,
    versions: list[Version],
    terms: list[Terms],
    answers: dict[tuple[int, int], list[Word]],
) -> list[Job]:
    rows, parties = _new_rows(versions)
    jobs: dict[tuple[int, int], Job] = {}
    before: dict[int, Job] = {}
    for version in versions:
        in_force = terms[bisect_right(terms, version.at, lo=1, key=lambda t: t.made_at) - 1]
        for number, job in before.items():
            if version.digests.get(number) != job.forms[-1].digest:
                job.forms[-1].until = version.at
        held = {}
        for number, digest in version.digests.items():
            if row := rows.get((version.pk, number)):
                pk, carrier, leaves, back, km, pay = row
                job = jobs.setdefault((carrier, number), Job(carrier, day, number))
                form = Form(
                    version=version.version,
                    digest=digest,
                    since=version.at,
                    until=None,
                    follows=before.get(number) is job,
                    leaves=from_text(leaves),
                    back=from_text(back),
                    km=km,
                    pay=pay,
                    terms=in_force,
                    parties=parties[pk],
                    words=_standing_decline(job, digest),
                )
                job.forms.append(form)
            else:
                job = before[number]
            if words := answers.get((version.pk, number)):
                job.forms[-1].words += words
            held[number] = job
        before = held
    return list(jobs.values())


def _standing_decline(job: Job, digest: str) -> list[Word]:
    """As in `plans.answers`, a decline holds when a form comes back, and an acceptance does not."""
    same = [form for form in job.forms if form.digest == digest]
    return same[-1].words[-1:] if same and same[-1].declined else []


def _new_rows(
    versions: list[Version],
) -> tuple[dict[tuple[int, int], list[Any]], dict[int, dict[int, Party]]]:
    """The drives that differ from the version before, by plan and number, and their bookings."""
    wanted = Q(plan=versions[0].pk)
    for old, new in pairwise(versions):
        numbers = [n for n, digest in new.digests.items() if old.digests.get(n) != digest]
        wanted |= Q(plan=new.pk, number__in=numbers)
    drives = Drive.objects.filter(wanted).order_by()
    times = as_text("leaves_depot"), as_text("back_at_depot")
    columns = "plan", "number", "pk", "carrier", *times, "km", "pay"
    rows = {(plan, number): rest for plan, number, *rest in drives.values_list(*columns)}
    parties: dict[int, dict[int, Party]] = defaultdict(dict)
    for drive, booking, reference, time in Placement.objects.filter(
        pickup__drive__in=drives
    ).values_list("pickup__drive", "booking", "booking__reference", as_text("airport_time")):
        parties[drive][booking] = Party(reference, from_text(time))
    return rows, parties
