from itertools import islice

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from scheduling.api import schema
from scheduling.api.access import STAFF
from scheduling.api.granting import grant
from scheduling.api.serializers.bookings import BulkResultSerializer
from scheduling.api.serializers.orders import MOST_IN_BULK, BulkSerializer
from scheduling.api.showing import shown_parties
from scheduling.api.views.base import ApiView
from scheduling.api.views.bookings import CANCEL
from scheduling.api.views.headers import idempotency_key
from scheduling.api.wishes import Action, Wish

# By the request's key: the answer's key, the action, and the values that it implies.
LISTS = {
    "create": ("created", Action.CREATE, {}),
    "change": ("changed", Action.CHANGE, {}),
    "cancel": ("cancelled", Action.CHANGE, CANCEL),
}


class Bulk(ApiView):
    roles, serializer_class = STAFF, BulkResultSerializer

    @extend_schema(
        "bulk_bookings",
        description=f"Create, change and cancel up to {MOST_IN_BULK} bookings: all or nothing.",
        tags=["bookings"],
        parameters=[schema.KEY],
        request=BulkSerializer,
        examples=schema.example({"create": [schema.BOOKING]}),
        responses={
            200: BulkResultSerializer,
            409: schema.failure("A reference or the key was used for something else."),
            412: schema.failure("A booking is no longer at the revision that you named."),
        },
    )
    def post(self, request: Request) -> Response:
        data = self.read(BulkSerializer)
        wishes = [
            Wish.of(action, item | implied, f"{name}[{n}]")
            for name, (_done, action, implied) in LISTS.items()
            for n, item in enumerate(data.get(name, ()))
        ]
        granted = grant(wishes, self.token, idempotency_key(request))
        parties = iter(shown_parties(granted.references))
        sizes = {done: len(data.get(name, ())) for name, (done, *_rest) in LISTS.items()}
        return self.show({done: list(islice(parties, size)) for done, size in sizes.items()})
