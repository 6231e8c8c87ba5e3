"""Drives offered and declined. A drive counts once for each carrier, through all versions."""

from collections.abc import Collection
from datetime import date

from django.db.models import Count, Max

from scheduling.insight.results.parts.part import Made, Part
from scheduling.insight.results.tally import Tally
from scheduling.plans.answers import given_in
from scheduling.plans.models import Answer, Drive, Plan


def _make(plan: Plan) -> Made:
    drives = Drive.objects.filter(plan__day=plan.day, plan__published_at__isnull=False)
    answers = Answer.objects.filter(drive__in=drives).order_by("pk")
    rows = answers.values_list("drive__carrier", "drive__number", "pk", "accepted")
    last_word = {(carrier, number): (pk, accepted) for carrier, number, pk, accepted in rows}
    tally = Tally()
    for carrier, number in set(drives.order_by().values_list("carrier", "number")):
        answer, accepted = last_word.get((carrier, number), (None, None))
        declined = accepted is False
        counts = {"offered": 1, "accepted": bool(accepted), "declined": declined}
        tally.add("carriers", carrier, counts)
        if declined:
            # A reason is free text and may name someone, so it stays with the answer.
            tally.add("answers", answer, {"carrier": carrier})
    return Made(tally)


def _marks(days: Collection[date]) -> dict[date, object]:
    answers = given_in(day__in=days).order_by()
    rows = answers.values_list("drive__plan__day").annotate(Count("pk"), Max("pk"))
    return {row[0]: row[1:] for row in rows}


OFFERS = Part("offers", _make, _marks)
