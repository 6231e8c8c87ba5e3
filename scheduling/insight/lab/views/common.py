from typing import Any

from django.http import HttpRequest
from django.shortcuts import get_object_or_404

from scheduling.insight.lab.measures import MEASURES, Measure
from scheduling.insight.studies.models import OPEN, Study
from scheduling.insight.studies.progress import progress_of


def find_study(pk: int) -> Study:
    studies = Study.objects.select_related("created_by").prefetch_related("scenarios")
    return get_object_or_404(studies, pk=pk)


def chosen_measure(request: HttpRequest) -> Measure:
    return MEASURES.get(request.GET.get("measure", ""), MEASURES["saved_percent"])


def head(study: Study) -> dict[str, Any]:
    """For the top of a study's pages.

    `busy` goes by the rows that the page shows, so one that ends meanwhile is still fetched.
    """
    statuses = [row.status for row in study.scenarios.all()]
    return {
        "study": study,
        "progress": progress_of([study])[study.pk],
        "busy": any(status in OPEN for status in statuses),
    }
