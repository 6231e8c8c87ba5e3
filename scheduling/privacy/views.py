"""The retention setting, and answering a customer's request. No search goes in an address."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from bookings.models import Booking
from scheduling.privacy import erasing, finding, wording
from scheduling.privacy.export import export
from scheduling.privacy.forms import ChosenForm, RetentionForm, SearchForm
from scheduling.privacy.models import Retention
from scheduling.privacy.retention import first_day_kept, parties_due
from scheduling.privacy.to_come import still_to_come, why_not
from scheduling.privacy.traces import with_parts
from scheduling.setup.views.common import posted, saved, settings_page
from tinkerplan.accounts.access import UserRequest, for_admins
from tinkerplan.broker import changes

HERE = {"back": "privacy:retention"}


@settings_page
def retention(request: UserRequest) -> HttpResponse:
    row = Retention.load()
    was, form = row.days, RetentionForm(posted(request), instance=row)
    if not form.is_valid():
        # Yesterday's are not late until the task has had its turn.
        overdue = parties_due(was + 1).order_by("airport_time")
        context = {"form": form, "first_kept": first_day_kept(was), "overdue": overdue.count()}
        return render(
            request, "privacy/retention.html", HERE | context | {"oldest": overdue.first()}
        )
    if row.days < was and request.POST.get("confirmed") != str(row.days):
        context = {
            "days": row.days,
            "going": parties_due(row.days).count(),
            "first_kept": first_day_kept(row.days),
        }
        return render(request, "privacy/shorten.html", HERE | context)
    changes.save(row, request.user)
    return saved(request, row, "privacy:retention")


@for_admins
@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def customer(request: UserRequest) -> HttpResponse:
    form, found = SearchForm(posted(request)), None
    if form.is_valid():
        try:
            found = finding.find(form.cleaned_data["q"])
        except finding.TooManyError as error:
            form.add_error("q", str(error))
    return _found(request, form, found)


@for_admins
@never_cache
@require_safe
def customer_of(request: UserRequest, pk: int) -> HttpResponse:
    booking = get_object_or_404(Booking, pk=pk)
    if booking.erased_at:
        return redirect("bookings:detail", pk)
    return _found(request, SearchForm(), finding.around(booking.lead or booking))


@for_admins
@never_cache
@require_POST
def review(request: UserRequest) -> HttpResponse:
    """What was ticked, with the trips that come along. Both answers start from here."""
    if not (ids := _chosen(request)):
        return redirect("privacy:customer")
    leads = finding.with_linked(ids)
    waiting = still_to_come(list(with_parts(lead.pk for lead in leads)))
    context = {
        "leads": leads,
        "ticked": ids,
        "waiting": waiting,
        "why_not": why_not(waiting),
        "erasable": [lead for lead in leads if lead.reference not in waiting],
        "names": sorted({lead.name for lead in leads} - {""}),
    }
    return render(request, "privacy/review.html", HERE | context)


@for_admins
@never_cache
@require_POST
def download(request: UserRequest) -> HttpResponse:
    if not (ids := _chosen(request)):
        return redirect("privacy:customer")
    name = f"personal-details-{timezone.localdate()}.json"
    headers = {"Content-Disposition": content_disposition_header(True, name)}
    return HttpResponse(export(ids, request.user), "application/json", headers=headers)


@for_admins
@require_POST
def erase(request: UserRequest) -> HttpResponse:
    if not (ids := _chosen(request)):
        return redirect("privacy:customer")
    if "sure" not in request.POST:
        messages.error(request, _("Nothing was erased. Tick that you are sure."))
        return redirect("privacy:customer")
    try:
        done, *cautions = wording.outcome(erasing.erase_on_request(ids, request.user))
    except erasing.RefusedError as error:
        messages.error(request, str(error))
    else:
        messages.success(request, done)
        for caution in cautions:
            messages.warning(request, caution)
    return redirect("privacy:customer")


def _found(
    request: UserRequest, form: SearchForm, found: list[finding.Found] | None
) -> HttpResponse:
    return render(request, "privacy/customer.html", HERE | {"form": form, "found": found})


def _chosen(request: UserRequest) -> list[int]:
    form = ChosenForm(request.POST)
    if form.is_valid():
        return list(form.cleaned_data["bookings"])
    messages.error(request, str(form.errors["bookings"][0]))
    return []
