"""What the form shows while it is being filled in."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from django.utils.translation import gettext as _

from bookings.discount import Discount
from bookings.drafting import Draft
from bookings.models import Booking, Direction, DiscountRules
from bookings.outside import SoloTrip
from bookings.pages.entry import Entry
from bookings.pages.forms.party import ADDRESS, TERMS
from bookings.pages.forms.trip import TripForm
from bookings.pages.questions import questions
from bookings.pages.words import day_in_full, in_full
from bookings.promises import Terms
from bookings.wording import in_plain_words
from tinkerplan.geo.locate import Location, PlaceError, tidy_postcode
from tinkerplan.geo.models import Precision
from tinkerplan.geo.placing import Address


@dataclass(frozen=True)
class Part:
    booking: Booking
    quoted: Discount | None
    # What a Back booking gets on top.
    back: float

    @property
    def kept(self) -> bool:
        """Whether it keeps a discount that differs from what it would get today."""
        return self.booking.discount != (self.quoted.euros if self.quoted else 0)

    @property
    def forfeited(self) -> bool:
        """Whether its luggage costs it the discount that the parts add up to."""
        if not self.quoted or self.quoted.euros:
            return False
        parts = self.quoted.base * self.quoted.load_factor * self.quoted.early_factor
        return parts + self.back >= 0.01


@dataclass(frozen=True)
class Quote:
    draft: Draft
    parts: list[Part]

    @property
    def trip(self) -> SoloTrip:
        """The parts of a split party can differ by their handling time."""
        return min(self.draft.trips)


def panel(entry: Entry) -> dict[str, object]:
    """For an entry that has been validated, or not typed in yet."""
    if not entry.party.is_bound:
        return {}
    faults = list(_faults(entry))
    return {
        "place": _place(entry, faults),
        "place_notes": entry.drafter.locator.notes,
        "quotes": [_quote(draft) for draft in entry.drafts],
        "promise": _promise(entry),
        "faults": list(dict.fromkeys(faults)),
        "questions": [] if entry.booked else questions(entry),
        "understood": _understood(entry.trip, entry.typed.get("direction") == Direction.TO),
        "understood_return": _understood(entry.back, entry.typed.get("direction") != Direction.TO),
        "units": entry.party.units,
    }


def _faults(entry: Entry) -> Iterator[str]:
    """Those in what was typed. A field that is still empty has none yet."""
    for form in entry.forms:
        for field in form:
            if field.errors and (field.value() or field.name in ("postcode", "large")):
                yield from (f"{field.label}: {error}" for error in field.errors)


def _place(entry: Entry, faults: list[str]) -> Location | None:
    if entry.drafts:
        lead = entry.drafts[0].lead
        return Location(lead.lat, lead.lon, Precision(lead.precision), doubt=lead.place_doubt)
    typed = entry.party.cleaned_data
    street, postcode, town = (" ".join(typed.get(name, "").split()) for name in ADDRESS)
    # A stored place, or coordinates, may go before the address: only a draft can tell.
    undecided = entry.old or entry.outward or entry.typed.get("coordinates")
    if undecided or not (postcode or town) or not set(ADDRESS) <= set(typed):
        return None
    try:
        return entry.drafter.locator.find(Address(street, tidy_postcode(postcode), town))
    except PlaceError as error:
        faults.append(str(error))
        return None


def _quote(draft: Draft) -> Quote:
    back = DiscountRules.load().back_less if draft.lead.direction == Direction.BACK else 0
    pairs = zip(draft.bookings, draft.discounts, strict=True)
    return Quote(draft, [Part(booking, quoted, float(back)) for booking, quoted in pairs])


def _promise(entry: Entry) -> list[str]:
    if entry.drafts:
        return in_plain_words(Terms.of(entry.drafts[0].lead.promise))
    typed = entry.party.cleaned_data
    with suppress(KeyError):
        if typed["own"]:
            return in_plain_words(Terms(**{name: typed[name] for name in TERMS}))
        if not entry.old:
            return in_plain_words(Terms(**entry.party.classes[typed["promise"]]))
    return []


def _understood(form: TripForm, leaves: bool) -> str:
    if not form.is_bound:
        return ""
    words = {
        "flight_time": _("Flight leaves %s") if leaves else _("Flight lands %s"),
        "airport_time": _("At the airport %s") if leaves else _("Ready to leave %s"),
    }
    if form.moments:
        return ". ".join(words[name] % in_full(moment) for name, moment in form.moments.items())
    day = form.cleaned_data.get("day")
    return day_in_full(day) if day else ""
