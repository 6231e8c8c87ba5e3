from collections.abc import Iterator
from datetime import date

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from carriers.access import FirmRequest, for_own_firm
from scheduling.plans.answering import Outcome, accept, decline
from scheduling.plans.withdrawals import confirm_withdrawals
from scheduling.portal.day_pages import drive_url
from scheduling.portal.forms import AnswerForm, DrivesForm


@for_own_firm
@require_POST
def withdrawal_seen(request: FirmRequest, day: date) -> HttpResponse:
    form = DrivesForm(request.POST, request.carrier)
    if form.is_valid():
        confirm_withdrawals(form.cleaned_data["drive"], request.user)
        messages.success(request, _("The planner can see that you know."))
    elif form.names_a_strange_drive:
        raise Http404
    return redirect("portal:day", day)


@for_own_firm
@require_POST
def answer(request: FirmRequest, day: date) -> HttpResponse:
    page = reverse("portal:day", args=[day])
    form = AnswerForm(request.POST, request.carrier)
    if form.names_a_strange_drive:
        raise Http404
    if not form.is_valid():
        why = next(iter(form.errors.values()))[0]
        messages.error(request, _("Your answer was not stored. %(why)s") % {"why": why})
        return redirect(page)

    seen, choice = list(form.cleaned_data["drive"]), form.cleaned_data["answer"]
    if choice == "decline":
        outcome = decline(seen, form.cleaned_data["reason"], request.user)
        done = ngettext("%d drive declined.", "%d drives declined.", len(outcome.answered))
    else:
        outcome = accept(seen, request.user, keep_declines=choice == "accept_open")
        done = ngettext("%d drive accepted.", "%d drives accepted.", len(outcome.answered))

    if len(seen) == len(outcome.answered) == 1 and choice != "accept_open":
        # Back to the same place in a long page, where the drive itself shows the answer.
        return redirect(drive_url(request.carrier, day, seen[0].plan.day, seen[0].number))
    for refusal in _refusals(outcome):
        messages.error(request, refusal)
    if outcome.answered:
        messages.success(request, done % len(outcome.answered))
    return redirect(page)


def _refusals(outcome: Outcome) -> Iterator[str]:
    changed, withdrawn = outcome.changed, outcome.withdrawn
    over, declined = outcome.over, outcome.still_declined
    texts = [
        ngettext(
            "Drive %s has changed since you opened the page. Look at it and answer again.",
            "Drives %s have changed since you opened the page. Look at them and answer again.",
            len(changed),
        ),
        ngettext(
            "Drive %s was withdrawn since you opened the page. It is no longer yours.",
            "Drives %s were withdrawn since you opened the page. They are no longer yours.",
            len(withdrawn),
        ),
        ngettext(
            "Drive %s is over, and can no longer be answered.",
            "Drives %s are over, and can no longer be answered.",
            len(over),
        ),
        ngettext(
            "Drive %s was declined since you opened the page, and stays declined.",
            "Drives %s were declined since you opened the page, and stay declined.",
            len(declined),
        ),
    ]
    for text, numbers in zip(texts, [changed, withdrawn, over, declined], strict=True):
        if numbers:
            yield text % ", ".join(map(str, numbers))
