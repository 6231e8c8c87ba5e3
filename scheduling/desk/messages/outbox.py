"""The outbox. Only customers' messages show their text: other mail may hold a secret link."""

from dataclasses import dataclass

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from bookings.models import Booking
from bookings.search import matching
from scheduling.desk.messages.forms import OutboxFilter
from scheduling.desk.messages.paging import PAGE, back_to
from scheduling.plans.holding import current_placements
from scheduling.telling import sending
from scheduling.telling.models import Sending
from scheduling.telling.wording import text_of
from scheduling.texts.kinds import Text
from scheduling.texts.writing import Writer
from tinkerplan.accounts.access import UserRequest, for_staff
from tinkerplan.broker.clock import today
from tinkerplan.database.paging import long_page
from tinkerplan.outbox.models import Message, Status


@dataclass(frozen=True)
class Row:
    message: Message
    booking: Booking | None
    text: Text
    may_retry: bool


@for_staff
@require_safe
def outbox(request: UserRequest) -> HttpResponse:
    form = OutboxFilter(request.GET)
    form.is_valid()
    chosen = form.cleaned_data
    other = bool(chosen.get("other"))
    found = _matching(Message.objects.filter(for_customer=not other), chosen.get("q", ""), other)
    if chosen.get("status"):
        found = found.filter(status=chosen["status"])
    found = found.defer("body", "error") if other else found
    page = long_page([found.reverse()], request.GET.get("page", ""), PAGE)
    context = {
        "form": form,
        "chosen": chosen,
        "statuses": Status.choices,
        "page": page,
        "rows": [] if other else _rows(list(page)),
        "now": timezone.now(),
        "day": today(),
    }
    return render(request, "desk/messages/outbox.html", context)


@for_staff
@require_POST
def retry(request: UserRequest, pk: int) -> HttpResponse:
    message = get_object_or_404(Message, pk=pk, for_customer=True)
    if sending.retry(message.pk, request.user):
        messages.success(request, _("The message will be tried again."))
    else:
        messages.warning(request, _("That message has gone already, or is no longer needed."))
    return back_to(request, "desk:outbox")


def _matching(found: QuerySet[Message], text: str, other: bool) -> QuerySet[Message]:
    if not text:
        return found
    if other:
        return found.filter(to__icontains=text)
    theirs = Sending.objects.filter(notice__booking__in=Booking.objects.filter(matching(text)))
    # Not an OR, which would read every message.
    addressed = Message.objects.filter(to__icontains=text).order_by().values("pk")
    return found.filter(pk__in=addressed.union(theirs.values("message"), all=True))


def _rows(shown: list[Message]) -> list[Row]:
    notices, writer = sending.notices_by_message(shown), Writer()
    placements = current_placements(n.booking for group in notices.values() for n in group)
    failed = Message.objects.filter(sending.retriable(), pk__in=notices)
    may_retry = set(failed.values_list("pk", flat=True))
    rows = []
    for message in shown:
        about, text = notices.get(message.pk), Text(message.subject, message.body)
        if about and not message.body and message.status == Status.WAITING:
            text = text_of(about, placements, message.channel, writer)
        booking = (about[0].booking.lead or about[0].booking) if about else None
        rows.append(Row(message, booking, text, message.pk in may_retry))
    return rows
