"""The link that opens a party's own page without an account.

It is the party's id with a signature. Nothing is stored, so the database alone opens nothing.
"""

import re
from base64 import b32encode
from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import F, Q
from django.urls import reverse
from django.utils import timezone
from django.utils.crypto import constant_time_compare, salted_hmac
from django.utils.http import base36_to_int, int_to_base36

from bookings.models import AirportTimeRules, Booking
from bookings.orders import PART_MARK, Party, party_of
from tinkerplan.accounts import audit
from tinkerplan.accounts.models import User
from tinkerplan.outbox.posting import link

WORKS_AFTER_TRIP = timedelta(days=7)
# 100 bits. Only small letters and digits, which no phone cuts off the end of a link.
SIGNATURE = 20
TOKEN = re.compile(rf"([0-9a-z]{{1,12}})[2-7a-z]{{{SIGNATURE}}}")


def token_of(booking: Booking) -> str:
    pk, reference = booking.pk, booking.reference
    if booking.lead_id:
        pk, reference = booking.lead_id, reference.rpartition(PART_MARK)[0]
    # With the reference, because an id is given again after a backup is restored.
    salt = f"customer link {booking.link_number}" if booking.link_number else "customer link"
    signed = salted_hmac(salt, f"{pk} {reference}", algorithm="sha256").digest()
    return int_to_base36(pk) + b32encode(signed).decode().lower()[:SIGNATURE]


def link_to(booking: Booking) -> str:
    """The same for every part of a split party. It takes no query."""
    return link(reverse("customer:page", args=[token_of(booking)]))


@transaction.atomic
def replace_link(lead: Booking, by: User) -> None:
    """Ends the party's link, and so gives it another."""
    # The lock of `bookings.saving`, so that a part which is being added gets the new number.
    AirportTimeRules.objects.select_for_update().get_or_create(id=1)
    Booking.objects.filter(Q(pk=lead.pk) | Q(lead=lead)).update(link_number=F("link_number") + 1)
    audit.record(by, "link replaced", lead)


def expires_at(booking: Booking) -> datetime:
    usual = booking.airport_time + WORKS_AFTER_TRIP
    return min(usual, booking.erased_at or usual)


def opened_by(token: str) -> Party | None:
    """If the link works."""
    token = token.lower()
    parts = TOKEN.fullmatch(token)
    lead = parts and Booking.objects.filter(pk=base36_to_int(parts[1]), lead=None).first()
    if not lead or not constant_time_compare(token, token_of(lead)):
        return None
    return party_of(lead) if timezone.now() < expires_at(lead) else None
