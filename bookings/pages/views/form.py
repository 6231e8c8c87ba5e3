"""Taking a booking and changing one."""

from urllib.parse import parse_qsl, urlencode

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST

from bookings.outside import mark_told
from bookings.pages.entry import Entry
from bookings.pages.forms.texts import merged, texts_for_return, texts_of
from bookings.pages.panel import panel
from bookings.pages.questions import questions, seal
from bookings.pages.story import since
from bookings.pages.views.common import may_pin, party_or_404, unless_erased
from bookings.pages.views.reports import after_adding, report_change
from bookings.pages.words import in_full
from bookings.saving import StaleError, compare, save
from tinkerplan.accounts.access import UserRequest, for_staff

SOURCE = "form"
get_or_post = require_http_methods(["GET", "HEAD", "POST"])


@for_staff
@get_or_post
@unless_erased
def add(request: UserRequest, pk: int | None = None) -> HttpResponse:
    """With `pk`, it is the return of that booking."""
    outward = None if pk is None else party_or_404(pk)
    if request.method != "POST":
        initial = texts_for_return(outward) if outward else _for_today(request)
        return _page(request, Entry(None, initial, outward=outward))
    entry = Entry(_typed(request), outward=outward)
    valid = entry.is_valid()
    if valid and entry.booked:
        messages.info(request, _("This was booked already. Nothing was added."))
        return after_adding(request, [party.bookings for party in entry.booked])
    if not valid or not _agreed(request, entry):
        return _page(request, entry)
    try:
        save(entry.drafts, request.user, source=SOURCE)
    except StaleError:
        # The reference was taken a moment ago, most likely by this form's other sending.
        return add(request, pk)
    return after_adding(request, [draft.bookings for draft in entry.drafts])


@for_staff
@get_or_post
@unless_erased
def edit(request: UserRequest, pk: int) -> HttpResponse:
    party = party_or_404(pk)
    now = texts_of(party)
    if request.method != "POST":
        return _page(request, Entry(None, now, old=party))
    typed, revision = _typed(request), request.POST.get("revision", "")
    stale = revision != str(party.lead.revision)
    if stale:
        typed = merged(typed, dict(parse_qsl(typed.get("shown", ""), keep_blank_values=True)), now)
    entry = Entry(typed, old=party, may_pin=may_pin(request))
    valid = entry.is_valid()
    if valid and compare(entry.drafts).unchanged:
        messages.info(request, _("There was nothing to change."))
        if not stale:
            _note_told(request, entry, pk)
        return redirect("bookings:detail", party.lead.pk)
    if stale:
        seen = int(revision) if revision.isdecimal() and len(revision) < 10 else 1
        return _page(request, entry, stale=True, meanwhile=since(seen, party))
    if not valid or not _agreed(request, entry):
        return _page(request, entry)
    try:
        save(entry.drafts, request.user, source=SOURCE)
    except StaleError:
        return edit(request, pk)
    report_change(request, party, entry.drafts[0])
    _note_told(request, entry, pk)
    return redirect("bookings:detail", party.lead.pk)


@for_staff
@require_POST
def quote(request: UserRequest, pk: int | None = None, of_return: bool = False) -> HttpResponse:
    """The live panel of a new booking, or of a change to `pk` or its return. It stores nothing."""
    party = None if pk is None else party_or_404(pk)
    old, outward = (None, party) if of_return else (party, None)
    entry = Entry(_typed(request), old=old, outward=outward, may_pin=may_pin(request))
    entry.is_valid()
    return render(request, "bookings/quote.html", {"entry": entry, "panel": panel(entry)})


def _note_told(request: UserRequest, entry: Entry, pk: int) -> None:
    if "told" in request.POST:
        time = min(entry.drafts[0].trips).pickup
        mark_told(party_or_404(pk).bookings, time, request.user)
        messages.success(request, _("The customer was told %s.") % in_full(time))


def _for_today(request: UserRequest) -> dict[str, str] | None:
    return {"day": f"{timezone.localdate():%d-%m-%Y}"} if "today" in request.GET else None


def _typed(request: UserRequest) -> dict[str, str]:
    return {name: request.POST.get(name, "") for name in request.POST}


def _agreed(request: UserRequest, entry: Entry) -> bool:
    asked = questions(entry)
    return not asked or request.POST.get("agreed") == seal(asked)


def _page(request: UserRequest, entry: Entry, **more: object) -> HttpResponse:
    wrong = any(form.errors for form in entry.forms)
    asked = [] if wrong else questions(entry)
    if entry.old:
        # What was stored when the form was made tells later which fields the user has changed.
        more |= {"booking": entry.old.lead, "shown": urlencode(texts_of(entry.old))}
        more["told"] = min(booking.told_pickup for booking in entry.old.bookings)
    context = {"entry": entry, "panel": panel(entry), "wrong": wrong, "asked": asked}
    return render(request, "bookings/form.html", context | {"seal": seal(asked)} | more)
