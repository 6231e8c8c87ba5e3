"""The booking form as a whole: from what was typed to drafts, with each fault at its field."""

from dataclasses import replace
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS
from django.forms import Form
from django.utils.translation import gettext as _

from bookings.checking import Fault, OrderError
from bookings.drafting import Draft, Drafter
from bookings.models import Booking
from bookings.orders import Order, Party, new_reference, stored_parties
from bookings.pages.forms.party import ADDRESS, DETAILS, PartyForm
from bookings.pages.forms.texts import Texts, opposite
from bookings.pages.forms.trip import ReturnForm, TripForm
from bookings.saving import compare
from tinkerplan.geo.models import Precision

SHOWN_AT = {"lat": "coordinates", "lon": "coordinates", "own_terms": "own", "luggage": "large"}


class Entry:
    """A new order with its return, or a change to `old`. `outward` is a trip booked earlier."""

    def __init__(
        self,
        typed: Texts | None,
        initial: Texts | None = None,
        *,
        old: Party | None = None,
        outward: Party | None = None,
        may_pin: bool = False,
    ) -> None:
        self.old, self.outward, self.typed = old, outward, typed or {}
        was = old.order() if old else None
        self.party = PartyForm(typed, initial=initial, old=was, may_pin=may_pin)
        self.trip = TripForm(typed, initial=initial, old=was)
        self.with_return = bool(self.party["with_return"].value()) and not (old or outward)
        put_aside = {name: self.typed.get(f"return-{name}") for name in ReturnForm.base_fields}
        self.back = ReturnForm(typed if self.with_return else None, initial=put_aside)
        self.trips = [self.trip, self.back] if self.with_return else [self.trip]
        # Made when the form is opened, so that sending it twice books once.
        self.made = [] if old else [self.typed.get(f"made{n}") or new_reference() for n in (0, 1)]
        self.drafter = Drafter()
        # Quoted, in the order of `trips`. Complete only if the entry is valid.
        self.drafts: list[Draft] = []
        # The parties that an earlier sending of this very form has stored.
        self.booked: list[Party] = []

    @property
    def forms(self) -> list[Form]:
        return [self.party, *self.trips]

    def is_valid(self) -> bool:
        """Call this once. It may ask the geocoder and the router."""
        orders = self._orders()
        if not self.old and orders:
            self._check_references(orders)
        if len({order.reference for order in orders}) < len(orders):
            self._refuse(self.back, [("reference", _("The return needs a reference of its own."))])
            del orders[1:]
        drafts = [self._draft(order, form) for order, form in zip(orders, self.trips, strict=False)]
        self.drafts = [draft for draft in drafts if draft] if drafts and drafts[0] else []
        self.drafter.quote(self.drafts)
        if len(self.drafts) == 2:
            first, second = (draft.lead.airport_time for draft in self.drafts)
            if second <= first:
                self._refuse(self.back, [("day", _("The return must be after the outward trip."))])
        return not any(form.errors for form in self.forms)

    def _orders(self) -> list[Order]:
        if set(self.party.errors) - set(DETAILS) or not self.trip.is_valid():
            return []
        values: dict[str, Any] = self.party.values() | self.trip.values()
        if self.old:
            return [self.old.order().updated(**values)]
        reference = self.trip.cleaned_data["reference"] or self.made[0]
        first = Order(reference=reference, **values).tidied()
        if self.outward:
            return [_return_of(self.outward.lead, first)]
        if not self.back.is_valid():
            return [first]
        values = self.back.values()
        values |= {
            "reference": self.back.cleaned_data["reference"] or self.made[1],
            "direction": opposite(first.direction),
            "airport": values["airport"] or first.airport,
            "outward": first.reference,
        }
        return [first, replace(first, **values).tidied()]

    def _check_references(self, orders: list[Order]) -> None:
        stored = stored_parties(order.reference for order in orders)
        if len(stored) == len(self.trips) and all(self._is(o, stored[o.reference]) for o in orders):
            self.booked = [stored[order.reference] for order in orders]
            return
        for n, (order, form) in enumerate(zip(orders, self.trips, strict=False)):
            if order.reference not in stored:
                continue
            if form.cleaned_data["reference"]:
                remedy = _("Another booking has this reference. Give a new one, or leave it empty.")
                form.add_error("reference", remedy)
            else:
                remedy = _(
                    "This form was saved before, as %(reference)s, with other details. "
                    "Edit that booking to change it, or save again to add another."
                )
                self.party.add_error(None, remedy % {"reference": order.reference})
                self.made[n] = new_reference()

    def _is(self, order: Order, party: Party) -> bool:
        try:
            return bool(compare([self.drafter.draft(order, party)]).unchanged)
        except OrderError:
            return False

    def _draft(self, order: Order, form: TripForm) -> Draft | None:
        try:
            return self.drafter.draft(order, self.old)
        except OrderError as error:
            self._refuse(form, error.faults)
            wrong: dict[str, Any] = {name: "" for name, _remedy in error.faults}
        # A phone number that is half typed should not take the quote away.
        return self._draft(replace(order, **wrong), form) if set(wrong) <= set(DETAILS) else None

    def _refuse(self, trip: TripForm, faults: list[Fault]) -> None:
        for name, remedy in faults:
            name = SHOWN_AT.get(name, name)
            form = trip if name in trip.fields else self.party
            field = name if name in form.fields else None
            if remedy not in form.errors.get(field or NON_FIELD_ERRORS, []):
                form.add_error(field, remedy)


def _return_of(outward: Booking, order: Order) -> Order:
    """At the same address, it takes over a place that looking up would not find again."""
    same = all(getattr(order, name) == getattr(outward, name) for name in ADDRESS)
    pinned = outward.precision == Precision.PINNED
    if same and order.lat is None and (pinned or outward.precision == Precision.GIVEN):
        order = replace(order, lat=outward.lat, lon=outward.lon, pinned=pinned)
    return replace(order, outward=outward.reference)
