from datetime import date

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from carriers.access import FirmRequest, for_own_firm
from scheduling.plans.locking import plans_locked
from scheduling.portal.day_pages import drive_url
from scheduling.portal.drivers import assigning
from scheduling.portal.drivers.forms import AssignForm
from scheduling.portal.drives import ever_published_drives


@for_own_firm
@require_POST
def assign(request: FirmRequest, day: date, pk: int) -> HttpResponse:
    """`day` is of the page to go back to, and `pk` of the drive's row that it showed."""
    drives = ever_published_drives(request.carrier).select_related("plan")
    seen = get_object_or_404(drives.defer("plan__problem", "plan__solution"), pk=pk)
    page = reverse("portal:day", args=[day])
    form = AssignForm(request.POST, request.carrier)
    try:
        # Locked, so that nothing is published or retired between the checks and the saving.
        with plans_locked():
            if not form.is_valid():
                raise assigning.NotAssignableError(next(iter(form.errors.values()))[0])
            changed = assigning.assign(seen, form.change, request.user)
    except assigning.NotAssignableError as why:
        messages.error(request, _("Nothing was assigned. %(why)s") % {"why": why})
        return redirect(page)
    if changed:
        text = _("Saved, but drive %d has changed since you opened the page. Look at it again.")
        messages.warning(request, text % seen.number)
        return redirect(page)
    # Back to the same place in a long page, where the drive itself shows any warning.
    return redirect(drive_url(request.carrier, day, seen.plan.day, seen.number))
