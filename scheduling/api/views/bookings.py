from dataclasses import replace
from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiResponse, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from bookings.models import Booking, BookingStatus
from scheduling.api import schema
from scheduling.api.access import STAFF
from scheduling.api.addresses import reference_in
from scheduling.api.errors import ApiError
from scheduling.api.granting import grant
from scheduling.api.serializers import orders
from scheduling.api.serializers.bookings import BookingSerializer, HistoryEntrySerializer
from scheduling.api.serializers.filters import BookingFilters
from scheduling.api.showing import ShownParty, shown_parties
from scheduling.api.views.base import ApiView, ListView
from scheduling.api.views.headers import idempotency_key, if_match
from scheduling.api.wishes import Action, Wish
from tinkerplan.accounts.models import AuditEntry

MOST_PARTS_ON_A_PAGE = 20_000
CANCEL = {"status": BookingStatus.CANCELLED.value}
CHANGED = {
    200: BookingSerializer,
    409: schema.failure("Others kept changing the booking. Try again."),
    412: schema.failure("The booking is no longer at the revision that you named."),
}


def lead_at(address: str) -> Booking:
    booking = Booking.objects.select_related("lead").filter(reference=reference_in(address)).first()
    if booking is None:
        raise ApiError(404, _("No booking has this reference."))
    if booking.lead:
        raise ApiError(404, _("This names a part of a split party. Use %s.") % booking.lead)
    return booking


def answer(view: ApiView, reference: str, status: int = 200) -> Response:
    [party] = shown_parties([reference])
    response = view.show(party, status)
    response["ETag"] = f'"{party.party.lead.revision}"'
    if status == 201:
        response["Location"] = response.data["url"]
    return response


def _parties(leads: list[Booking]) -> list[ShownParty]:
    if sum(lead.parts for lead in leads) > MOST_PARTS_ON_A_PAGE:
        remedy = _("These parties have too many parts for one page. Ask for fewer.")
        raise ApiError(400, details=[("page_size", remedy)])
    return shown_parties([lead.reference for lead in leads])


class Bookings(ListView):
    roles, serializer_class, filters = STAFF, BookingSerializer, BookingFilters

    @extend_schema("list_bookings", responses=BookingSerializer(many=True))
    def get(self, request: Request) -> Response:
        """In the order in which they were added, cancelled ones included."""
        return self.page(Booking.objects.filter(lead=None).only("reference", "parts"), _parties)

    @extend_schema(
        "create_booking",
        parameters=[schema.KEY],
        request=orders.NewBookingSerializer,
        examples=schema.example(schema.BOOKING),
        responses={
            201: OpenApiResponse(BookingSerializer, "Created."),
            200: OpenApiResponse(BookingSerializer, "It had been created. This is how it is now."),
            409: schema.failure("The reference or the key was used for something else."),
        },
    )
    def post(self, request: Request) -> Response:
        """Safe to send again if it has a `reference` or an `Idempotency-Key`."""
        wish = Wish.of(Action.CREATE, self.read(orders.NewBookingSerializer))
        granted = grant([wish], self.token, idempotency_key(request))
        return answer(self, granted.references[0], 201 if granted.anything_new else 200)


@extend_schema(parameters=[schema.REFERENCE])
class OneBooking(ApiView):
    roles, serializer_class = STAFF, BookingSerializer

    @extend_schema("read_booking")
    def get(self, request: Request, reference: str) -> Response:
        return answer(self, lead_at(reference).reference)

    @extend_schema(
        "replace_booking",
        parameters=[schema.IF_MATCH],
        request=orders.BookingReplacementSerializer,
        examples=schema.example(schema.BOOKING),
        responses=CHANGED,
    )
    def put(self, request: Request, reference: str) -> Response:
        """What is left out gets its default, except `status`, which stays."""
        lead = lead_at(reference)
        return self._grant(lead, Action.REPLACE, self.read(orders.BookingReplacementSerializer))

    @extend_schema(
        "change_booking",
        parameters=[schema.IF_MATCH],
        request=orders.BookingChangeSerializer,
        examples=schema.example({"passengers": 3}),
        responses=CHANGED,
    )
    def patch(self, request: Request, reference: str) -> Response:
        """What is left out stays, unless the change outdates it.

        A new address drops given coordinates, a new flight time a given airport time, and a new
        promise the customer's own terms. `bags` and `own_terms` are replaced whole.
        """
        lead = lead_at(reference)
        return self._grant(lead, Action.CHANGE, self.read(orders.BookingChangeSerializer))

    @extend_schema("cancel_booking", parameters=[schema.IF_MATCH], responses=CHANGED)
    def delete(self, request: Request, reference: str) -> Response:
        """Cancels the whole party, but not its return. It stays readable, and can be restored."""
        lead = lead_at(reference)
        return self._grant(lead, Action.CHANGE, self.read(orders.CancellationSerializer) | CANCEL)

    def _grant(self, lead: Booking, action: Action, data: dict[str, Any]) -> Response:
        wish = Wish.of(action, {"reference": lead.reference} | data)
        if wish.reference != lead.reference:
            raise ApiError(400, details=[("reference", _("A reference cannot be changed."))])
        if (matching := if_match(self.request)) is not None:
            wish = replace(wish, revisions=matching.intersection(wish.revisions or matching))
        grant([wish], self.token)
        return answer(self, lead.reference)


class History(ListView):
    roles, serializer_class = STAFF, HistoryEntrySerializer

    @extend_schema(
        "list_booking_history",
        tags=["bookings"],
        parameters=[schema.REFERENCE],
        responses=HistoryEntrySerializer(many=True),
    )
    def get(self, request: Request, reference: str) -> Response:
        """Who did what to a booking, oldest first."""
        lead = lead_at(reference)
        rows = [lead.pk, *lead.other_parts.values_list("pk", flat=True)]
        entries = AuditEntry.objects.filter(
            subject_type=lead._meta.label_lower, subject_id__in=rows
        )
        return self.page(entries.select_related("user__token"))
