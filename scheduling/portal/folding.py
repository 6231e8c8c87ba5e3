"""Which drives a day's page shows in full, in brief, or only after a tap."""

from datetime import timedelta
from typing import NamedTuple

from django.utils import timezone

from scheduling.portal.offers import Offer

# An open drive takes a screen of a phone, and a long one two.
FEW_DRIVES, FEW_STOPS = 3, 8
# With more, the page comes without the stops and forms of its folded drives.
MOST_SENT_WHOLE = 15
SOON = timedelta(hours=1)


class Folding(NamedTuple):
    # Behind one line.
    past: list[Offer]
    listed: list[Offer]
    # The ids of the drives that show their stops and map.
    opened: set[int]
    # Of those whose stops are fetched when they are opened.
    later: set[int]


def folding_of(offers: list[Offer], *, open_all: bool = False, paged: bool = False) -> Folding:
    past = [offer for offer in offers if offer.over and not offer.on_the_road]
    if len(past) == len(offers):
        past = []
    folded = {offer.drive.pk for offer in past}
    listed = [offer for offer in offers if offer.drive.pk not in folded]
    opened = {offer.drive.pk for offer in (listed if open_all else _opened(listed))}
    whole = open_all or (len(offers) <= MOST_SENT_WHOLE and not paged)
    later = set() if whole else {offer.drive.pk for offer in offers} - opened
    return Folding(past, listed, opened, later)


def _opened(listed: list[Offer]) -> list[Offer]:
    kept = [offer for offer in listed if not offer.declined]
    if len(listed) == 1 or _few(listed):
        return kept
    now = timezone.now()
    soon = [offer for offer in kept if now < offer.drive.leaves_depot <= now + SOON]
    changed = [offer for offer in kept if offer.has_news and offer.mark.stands_out]
    return soon[:1] + (changed if _few(changed) else [])


def _few(offers: list[Offer]) -> bool:
    stops = sum(len(offer.shown.stops) for offer in offers)
    return len(offers) <= FEW_DRIVES and stops <= FEW_STOPS
