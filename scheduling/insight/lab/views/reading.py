"""What a study found."""

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.utils.text import slugify
from django.views.decorators.http import require_GET
from django_htmx.http import HttpResponseClientRefresh

from scheduling.insight.lab import pictures, tables
from scheduling.insight.lab.applying import Application
from scheduling.insight.lab.comparing import Comparison
from scheduling.insight.lab.design import in_full
from scheduling.insight.lab.findings import findings, warnings
from scheduling.insight.lab.measures import GROUPS
from scheduling.insight.lab.sweeps import Sweep
from scheduling.insight.lab.views.common import chosen_measure, find_study, head
from scheduling.insight.lab.workbook import sheets
from scheduling.insight.studies.models import OPEN, Study
from scheduling.insight.studies.progress import progress_of
from tinkerplan.accounts.access import UserRequest, for_planners
from tinkerplan.accounts.models import Role
from tinkerplan.spreadsheets.downloads import xlsx_download


@for_planners
@require_GET
def study(request: UserRequest, pk: int) -> HttpResponse:
    comparison = Comparison(find_study(pk))
    done = comparison.done
    context = head(comparison.study) | {"comparison": comparison, "warnings": list(warnings(done))}
    if done:
        charts = [pictures.frontier(comparison), pictures.sources(done), pictures.spread(done)]
        context |= {
            "findings": list(findings(comparison)),
            "base": in_full(comparison.design.base),
            "grid": tables.grid(comparison, done, tables.HEADLINES),
            "charts": list(filter(None, charts)),
        }
    if comparison.design.axes and any(entry.cell for entry in done):
        sweep = Sweep(comparison, chosen_measure(request))
        context |= {"sweep": sweep, "measures": GROUPS}
    return render(request, "insight/lab/study.html", context)


@for_planners
@require_GET
def figures(request: UserRequest, pk: int) -> HttpResponse:
    comparison = Comparison(find_study(pk))
    context = head(comparison.study) | {
        "comparison": comparison,
        "warnings": list(warnings(comparison.done)),
        "grids": tables.all_grids(comparison, comparison.done),
        "in_columns": len(comparison.done) <= tables.MOST_COLUMNS,
    }
    return render(request, "insight/lab/figures.html", context)


@for_planners
@require_GET
def scenario(request: UserRequest, pk: int, number: int) -> HttpResponse:
    comparison = Comparison(find_study(pk))
    entry = next((each for each in comparison.entries if each.row.number == number), None)
    if not entry:
        raise Http404
    context = head(comparison.study) | {
        "comparison": comparison,
        "entry": entry,
        "changes": in_full(entry.row.given or comparison.study.live),
    }
    if entry.is_done:
        pair = [each for each in comparison.done if each in (comparison.live, entry)]
        context |= {
            "warnings": list(warnings(pair)),
            "grids": tables.all_grids(comparison, pair),
            "headlines": tables.grid(comparison, [entry], tables.HEADLINES).by_measure(),
            "spread": pictures.spread(pair),
            "discounts": pictures.discounts(entry),
            "application": Application(entry.row),
            "may_apply": request.user.role == Role.ADMIN,
        }
    return render(request, "insight/lab/scenario.html", context)


@for_planners
@require_GET
def progress(request: UserRequest, pk: int) -> HttpResponse:
    """Asked for while a study runs. At the end, the whole page is fetched anew."""
    study = Study.objects.filter(pk=pk).first()
    found = study and progress_of([study])[pk]
    if not found or found.status not in OPEN:
        return HttpResponseClientRefresh()
    return render(request, "insight/lab/progress.html", {"study": study, "progress": found})


@for_planners
@require_GET
def export(request: UserRequest, pk: int) -> HttpResponse:
    comparison = Comparison(find_study(pk))
    name = f"study-{pk}-{slugify(comparison.study.name)[:60]}".rstrip("-")
    return xlsx_download(name, sheets(comparison, chosen_measure(request)))
