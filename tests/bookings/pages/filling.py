"""Filling in the booking form as a browser would."""

from html.parser import HTMLParser

from django.urls import reverse

from bookings.models import Booking
from bookings.saving import save_orders
from tests.factories import make_order

ADD = reverse("bookings:add")
USUAL = {
    "name": "Anna Voorbeeld",
    "phone": "06 12345678",
    "postcode": "3511ab",
    "city": "Utrecht",
    "airport": "AMS",
    "flight": "kl 1001",
    "day": "14-3",
    "flight_time": "940",
    "passengers": "2",
    "large": "1",
    "small": "2",
}
# What the empty form holds. Tests that need the page itself use `send`.
PRESET = {"direction": "to", "language": "nl", "promise": "economic"}
OWN = {
    "own": "on",
    "shared": "on",
    "min_extra_minutes": "0",
    "max_extra_minutes": "15",
    "max_wait_minutes": "25",
}
RETURN = {"with_return": "on", "return-day": "21-3", "return-flight_time": "23.20"}


class Controls(HTMLParser):
    """What a page's forms would send if nothing were touched."""

    def __init__(self, response):
        super().__init__()
        self.values, self.unticked, self.inside = {}, {}, None
        self.feed(response.content.decode())

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        name, value = attributes.get("name"), attributes.get("value")
        if tag == "input" and attributes.get("type") in ("checkbox", "radio"):
            (self.values if "checked" in attributes else self.unticked)[name] = value or "on"
        elif tag == "input":
            self.values[name] = value or ""
        elif tag in ("select", "textarea"):
            self.inside = tag, name
        elif tag == "option" and (self.inside[1] not in self.values or "selected" in attributes):
            self.values[self.inside[1]] = value

    def handle_data(self, data):
        if self.inside and self.inside[0] == "textarea":
            self.values[self.inside[1]] = data.removeprefix("\n").replace("\n", "\r\n")

    def handle_endtag(self, tag):
        if tag in ("select", "textarea"):
            self.inside = None


def send(client, page, **typed):
    """Types into the form on this page, and saves."""
    return client.post(page.request["PATH_INFO"], Controls(page).values | typed, follow=True)


def agree(client, page, **typed):
    return send(client, page, agreed=Controls(page).unticked["agreed"], **typed)


def book(client, **typed):
    return client.post(ADD, PRESET | USUAL | typed, follow=True)


def stored(reference="R1", **fields):
    save_orders([make_order(reference, **fields)], None, source="import")
    return Booking.objects.get(reference=reference)


def url(name, booking):
    return reverse(f"bookings:{name}", args=[booking.pk])


def errors(page):
    forms = page.context["entry"].forms
    return {form.add_prefix(name): " ".join(e) for form in forms for name, e in form.errors.items()}
