from django.urls import reverse
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from bookings.models import Airport, Promise
from scheduling.api.access import STAFF
from scheduling.api.serializers.about import AboutSerializer, AirportSerializer, PromiseSerializer
from scheduling.api.views.base import ApiView, ListView
from tinkerplan.accounts.models import Role


class About(ApiView):
    roles, serializer_class = tuple(Role), AboutSerializer

    @extend_schema("about", tags=["about"])
    def get(self, request: Request) -> Response:
        """Whether a token works, and as what."""
        about = {
            "token": self.token.name,
            "role": self.token.user.role,
            "carrier": self.token.carrier,
            "time_zone": timezone.get_current_timezone_name(),
            "docs": request.build_absolute_uri(reverse("api:docs")),
        }
        return self.show(about)


class Airports(ListView):
    roles, serializer_class = STAFF, AirportSerializer

    @extend_schema("list_airports", tags=["about"], responses=AirportSerializer(many=True))
    def get(self, request: Request) -> Response:
        return self.page(Airport.objects.all())


class Promises(ListView):
    roles, serializer_class = STAFF, PromiseSerializer

    @extend_schema("list_promises", tags=["about"], responses=PromiseSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The classes that can be booked, with what they guarantee today."""
        return self.page(Promise.objects.filter(current=True))
