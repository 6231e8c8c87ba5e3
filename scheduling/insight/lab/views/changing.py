"""Cancelling, renaming and deleting a study, and applying a scenario."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from scheduling.insight.lab import applying
from scheduling.insight.lab.forms.study import NameForm
from scheduling.insight.studies import control
from scheduling.insight.studies.models import Scenario, Study
from tinkerplan.accounts.access import UserRequest, for_admins, for_planners
from tinkerplan.broker.changes import RefusedError


@for_planners
@require_POST
def cancel(request: UserRequest, pk: int) -> HttpResponse:
    control.cancel(get_object_or_404(Study, pk=pk), request.user)
    return redirect("insight:lab_study", pk)


@for_planners
def rename(request: UserRequest, pk: int) -> HttpResponse:
    study = get_object_or_404(Study, pk=pk)
    posted = request.POST if request.method == "POST" else None
    form = NameForm(posted, initial={"name": study.name})
    if form.is_valid():
        control.rename(study, form.cleaned_data["name"], request.user)
        return redirect("insight:lab_study", pk)
    return render(request, "insight/lab/rename.html", {"study": study, "form": form})


@for_planners
def delete(request: UserRequest, pk: int) -> HttpResponse:
    study = get_object_or_404(Study, pk=pk)
    if request.method != "POST":
        return render(request, "insight/lab/delete.html", {"study": study})
    control.delete(study, request.user)
    messages.success(request, _("Deleted: %(name)s.") % {"name": study})
    return redirect("insight:lab")


@for_admins
@require_POST
def apply(request: UserRequest, pk: int, number: int) -> HttpResponse:
    scenario = get_object_or_404(Scenario, study__id=pk, number=number)
    digest, only_own = request.POST.get("digest", ""), "only_own" in request.POST
    try:
        applied = applying.apply(scenario, digest, request.user, only_own)
    except RefusedError as error:
        messages.error(request, str(error))
    else:
        changes = [f"{step.label}: {step.after} ({step.when.lower()})" for step in applied.steps()]
        text = (
            _("Only this scenario's own changes were applied. %(changes)s.")
            if only_own
            else _("This is now the live policy. %(changes)s.")
        )
        messages.success(request, text % {"changes": "; ".join(changes)})
    return redirect("insight:lab_scenario", pk, number)
