"""Finding the bookings of a customer who asks for them."""

import re
from collections.abc import Collection
from typing import NamedTuple

from django.db.models import Q, QuerySet
from django.db.models.functions import Lower
from django.utils.translation import gettext as _

from bookings.models import Booking
from bookings.phones import international
from bookings.plain import plain
from bookings.search import INVISIBLE, matching

MOST_FOUND = 300


class TooManyError(Exception):
    """The message is for the administrator."""


class Found(NamedTuple):
    lead: Booking
    why: str
    # Whether it is safe to take it for the customer's without a look.
    sure: bool


def find(text: str) -> list[Found]:
    """By a whole e-mail address, phone number or reference, or by words of the name.

    It adds the bookings that have the e-mail address or the phone number of one that was found.
    """
    text = " ".join(INVISIBLE.sub("", text).split())
    phone, leads = international(text, ""), _leads()
    exact = Q(email__iexact=text) | Q(reference__iexact=text) | Q(other_parts__reference=text)
    if hits := _some(leads.filter(exact | Q(phone=phone) if phone else exact).distinct()):
        # An agent or a family may book for several people from one address.
        one_person = len({plain(lead.name) for lead in hits}) == 1
        found = [Found(lead, _why(lead, text, phone), one_person) for lead in hits]
    else:
        words = [re.compile(rf"(?<!\w){re.escape(word)}") for word in plain(text).split()]
        near = leads.filter(matching(text)).values_list("pk", "name").iterator()
        ids = [pk for pk, name in near if all(word.search(plain(name)) for word in words)]
        hits = _some(leads.filter(pk__in=ids[: MOST_FOUND + 1]))
        found = [Found(lead, _("Only the name"), False) for lead in hits]
    return _with_same_contact(found)


def around(lead: Booking) -> list[Found]:
    return _with_same_contact([Found(lead, _("This booking"), True)])


def with_linked(ids: Collection[int]) -> list[Booking]:
    """These parties, with their outward trips and returns."""
    chosen = _leads().filter(pk__in=ids)
    linked = Q(outward__in=chosen) | Q(pk__in=chosen.values("outward"))
    return list(_leads().filter(Q(pk__in=ids) | linked))


def _with_same_contact(found: list[Found]) -> list[Found]:
    hits = [one.lead for one in found]
    emails = {lead.email.lower() for lead in hits} - {""}
    phones = {lead.phone for lead in hits} - {""}
    same = _leads().alias(lower=Lower("email")).filter(Q(lower__in=emails) | Q(phone__in=phones))
    others = same.exclude(pk__in=[lead.pk for lead in hits])[:MOST_FOUND]
    names = {plain(one.lead.name) for one in found if one.sure}
    return found + [
        Found(
            lead,
            _("Same e-mail address") if lead.email.lower() in emails else _("Same phone number"),
            plain(lead.name) in names,
        )
        for lead in others
    ]


def _leads() -> QuerySet[Booking]:
    leads = Booking.objects.filter(lead=None, erased_at=None).select_related("airport")
    return leads.order_by("-airport_time", "reference")


def _some(leads: QuerySet[Booking]) -> list[Booking]:
    if len(found := list(leads[: MOST_FOUND + 1])) > MOST_FOUND:
        message = _("More than %(most)d bookings match. Search by something that fewer have.")
        raise TooManyError(message % {"most": MOST_FOUND})
    return found


def _why(lead: Booking, text: str, phone: str | None) -> str:
    if lead.email.lower() == text.lower():
        return _("E-mail address")
    return _("Phone number") if lead.phone == phone else _("Reference")
