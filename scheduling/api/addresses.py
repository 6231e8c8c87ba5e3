"""A booking's address. Nothing comes after the reference, so a slash in one is no trouble."""

from urllib.parse import quote

from django.urls import reverse
from rest_framework.request import Request

from bookings.orders import PART_MARK

# No reference ends like this. Clients take /./ and /../ for steps along the path.
FIRST_PART = f"{PART_MARK}1"


def booking_url(request: Request, reference: str) -> str:
    name = reference + FIRST_PART * (reference in (".", ".."))
    return f"{request.build_absolute_uri(reverse('api:bookings'))}{quote(name, safe='')}/"


def reference_in(address: str) -> str:
    return address.removesuffix(FIRST_PART)
