from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from scheduling.insight.calibration import applying, wording
from scheduling.insight.calibration.calibrating import FEWEST_TRIPS
from scheduling.insight.calibration.example import example_rows
from scheduling.insight.calibration.forms import FileForm, RecordedForm
from scheduling.insight.calibration.formula import Formula
from scheduling.insight.calibration.keeping import discard, keep
from scheduling.insight.calibration.models import Calibration
from scheduling.insight.calibration.pictures import charts_of
from scheduling.insight.period import last_days
from scheduling.insight.period_form import period_context
from scheduling.plans.models import Policy
from tinkerplan.accounts.access import UserRequest, for_admins, for_planners
from tinkerplan.accounts.models import Role
from tinkerplan.broker.changes import RefusedError
from tinkerplan.spreadsheets.downloads import csv_download
from tinkerplan.wording.formats import exact

PER_PAGE = 25


@for_planners
def index(request: UserRequest) -> HttpResponse:
    period = period_context(request)["period"]
    recorded, upload = RecordedForm(initial=(period or last_days())._asdict()), FileForm()
    if request.method == "POST":
        form: RecordedForm | FileForm
        if "recorded" in request.POST:
            form = recorded = RecordedForm(request.POST)
        else:
            form = upload = FileForm(request.POST, request.FILES)
        if form.is_valid():
            saved = keep(form.name, form.result, request.user)
            return redirect("insight:calibration_result", saved.pk)
    rows = Calibration.objects.defer("figures").select_related("created_by")
    context = {
        "period": period,
        "recorded": recorded,
        "upload": upload,
        "fewest": FEWEST_TRIPS,
        "policy": Policy.load(),
        "page": Paginator(rows, PER_PAGE).get_page(request.GET.get("page")),
    }
    return render(request, "insight/calibration/index.html", context)


@for_planners
@require_safe
def show(request: UserRequest, pk: int) -> HttpResponse:
    calibration, policy = get_object_or_404(Calibration, pk=pk), Policy.load()
    result = calibration.result
    offered = applying.offered(result)
    parts = {
        part: {
            "rows": [
                (wording.label(name), exact(getattr(policy, name)), exact(value))
                for name, value in values.items()
            ],
            "faults": applying.faults(policy, values),
        }
        for part, values in offered.items()
    }
    context = {
        "calibration": calibration,
        "result": result,
        "warnings": wording.warnings(result),
        "values": wording.values_table(result),
        "scores": wording.scores_table(result),
        "charts": charts_of(result),
        "parts": parts,
        "risks": applying.risks(result, policy, offered["travel"]),
        "margin_falls": result.fitted_score.margin < policy.safety_margin_percent,
        "stamp": applying.stamp(policy),
        "policy_changed": Formula.of(policy) != result.live,
        "may_apply": request.user.role == Role.ADMIN,
    }
    return render(request, "insight/calibration/result.html", context)


@for_admins
@require_POST
def apply(request: UserRequest, pk: int) -> HttpResponse:
    calibration, posted = get_object_or_404(Calibration, pk=pk), request.POST
    try:
        applying.apply(calibration, posted.getlist("also"), posted.get("seen", ""), request.user)
    except RefusedError as error:
        messages.error(request, _("Nothing was applied. %s") % error)
    else:
        messages.success(request, _("Applied to the planning policy. The next run uses it."))
    return redirect("insight:calibration_result", pk)


@for_planners
def delete(request: UserRequest, pk: int) -> HttpResponse:
    calibration = get_object_or_404(Calibration, pk=pk)
    if request.method != "POST":
        return render(request, "insight/calibration/delete.html", {"calibration": calibration})
    discard(calibration, request.user)
    messages.success(request, _("Deleted: %(name)s.") % {"name": calibration})
    return redirect("insight:calibration")


@for_planners
@require_safe
def example(request: UserRequest) -> HttpResponse:
    return csv_download("made-up-trips", example_rows())
