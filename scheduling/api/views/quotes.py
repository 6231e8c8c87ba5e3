from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from bookings.checking import OrderError
from bookings.drafting import Drafter
from scheduling.api import schema
from scheduling.api.access import STAFF
from scheduling.api.errors import ApiError
from scheduling.api.serializers.bookings import QuoteSerializer
from scheduling.api.serializers.orders import NewBookingSerializer
from scheduling.api.views.base import ApiView
from scheduling.api.wishes import Action, Wish


class Quotes(ApiView):
    roles, serializer_class = STAFF, QuoteSerializer

    @extend_schema(
        "quote",
        request=NewBookingSerializer,
        examples=schema.example(schema.TRIP),
        responses=QuoteSerializer,
    )
    def post(self, request: Request) -> Response:
        """What a new booking with this body would get. Nothing is stored."""
        wish, drafter = Wish.of(Action.CREATE, self.read(NewBookingSerializer)), Drafter()
        try:
            draft = drafter.draft(wish.order(wish.reference or "quote", None))
        except OrderError as error:
            raise ApiError(400, details=error.faults) from None
        drafter.quote([draft])
        return self.show(draft)
