"""The driver's page. The link is the only credential, so there is no login and no CSRF token."""

from functools import wraps

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from scheduling.plans.models import Drive
from scheduling.portal.trip.forms import TapForm
from scheduling.portal.trip.sheet import sheet_of
from scheduling.trips import recording
from scheduling.trips.links import opened_by
from tinkerplan.accounts.access import View, link_is_the_key


def by_link(view: View) -> View:
    @link_is_the_key
    @wraps(view)
    def guarded(request: HttpRequest, token: str) -> HttpResponse:
        if drive := opened_by(token):
            response = view(request, token, drive)
        elif _scripted(request):
            response = JsonResponse({"works": False}, status=404)
        else:
            # The same for every cause, so it tells nothing about the drive.
            response = render(request, "portal/trip/dead.html", status=404)
        return response

    return guarded


@by_link
@require_safe
def page(request: HttpRequest, token: str, drive: Drive) -> HttpResponse:
    return render(request, "portal/trip/page.html", {"token": token, "sheet": sheet_of(drive)})


@by_link
@require_safe
def state(request: HttpRequest, token: str, drive: Drive) -> HttpResponse:
    """Polled. `?stamp=` is of what the phone has."""
    return _news(token, drive, request.GET.get("stamp"))


@by_link
@require_POST
def tap(request: HttpRequest, token: str, drive: Drive) -> HttpResponse:
    refusal = _store(TapForm(request.POST), drive)
    if _scripted(request):
        return _news(token, drive, refusal=refusal)

    sheet = sheet_of(drive)
    changed = request.POST.get("seen", sheet.digest) != sheet.digest
    if refusal:
        messages.error(request, f"{_('Not stored.')} {refusal}")
    if changed:
        messages.warning(request, _("This drive has changed since you opened it. Check it again."))
    response = redirect("trip:page", token)
    step = sheet.trip.steps.get(request.POST.get("step", ""))
    if step and step.stop and not (refusal or changed):
        response["Location"] += f"#stop-{step.stop}"
    return response


def _scripted(request: HttpRequest) -> bool:
    return request.headers.get("Accept") == "application/json"


def _store(form: TapForm, drive: Drive) -> str:
    """Why it was refused, or nothing."""
    if not form.is_valid():
        unreadable = _("The tap could not be read. Open the link again.")
        return str(form.errors["age"][0]) if form.has_error("age", "max_value") else unreadable
    given = form.cleaned_data
    try:
        recording.tap(drive, given["key"], given["step"], form.tapped_at(), undo=given["undo"])
    except recording.RefusedError as error:
        return str(error)
    return ""


def _news(token: str, drive: Drive, known: str | None = None, refusal: str = "") -> JsonResponse:
    sheet = sheet_of(drive)
    context = {"token": token, "sheet": sheet}
    html = "" if sheet.stamp == known else render_to_string("portal/trip/sheet.html", context)
    return JsonResponse({"works": True, "html": html, "refusal": refusal})
