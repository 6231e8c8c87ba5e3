from django.db.models import Prefetch, QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from bookings.models import Booking, Flight
from scheduling.api import schema
from scheduling.api.access import STAFF
from scheduling.api.moving import move_flight
from scheduling.api.serializers.filters import FlightFilters
from scheduling.api.serializers.flights import FlightChangeSerializer, FlightSerializer
from scheduling.api.views.base import ApiView, ListView


def flights() -> QuerySet[Flight]:
    leads = Booking.objects.filter(lead=None).order_by("id")
    booked = Flight.objects.filter(pk__in=leads.values("flight")).select_related("airport")
    return booked.prefetch_related(Prefetch("bookings", leads, to_attr="leads"))


class Flights(ListView):
    roles, serializer_class, filters = STAFF, FlightSerializer, FlightFilters

    @extend_schema("list_flights", responses=FlightSerializer(many=True))
    def get(self, request: Request) -> Response:
        return self.page(flights())


class OneFlight(ApiView):
    roles, serializer_class = STAFF, FlightSerializer

    @extend_schema("read_flight")
    def get(self, request: Request, id: int) -> Response:
        return self.show(get_object_or_404(flights(), pk=id))

    @extend_schema(
        "move_flight",
        request=FlightChangeSerializer,
        examples=schema.example({"scheduled": "2028-03-14T11:10:00+01:00"}),
        responses={200: FlightSerializer, 409: schema.failure("Others kept changing it.")},
    )
    def patch(self, request: Request, id: int) -> Response:
        """For a new timetable: airport times follow, and one that was given moves as far.

        If the same flight is known at that time already, the two become one, with that one's id.
        """
        flight = get_object_or_404(flights(), pk=id)
        scheduled = self.read(FlightChangeSerializer)["scheduled"]
        return self.get(request, move_flight(flight.pk, scheduled, self.token.user))
