"""The drives on a carrier's page, each with the firm's answer."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from django.db.models import QuerySet
from django.utils import timezone

from carriers.models import Carrier
from scheduling.plans.display import Party
from scheduling.plans.models import Drive
from scheduling.portal.drivers.on_day import Crew
from scheduling.portal.drivers.on_day import by_drive as crews_by_drive
from scheduling.portal.marks import Mark, PartyNews, marks_for
from scheduling.portal.trip.on_day import OnDay
from scheduling.portal.trip.on_day import by_drive as trips_by_drive
from scheduling.trips.firm_drives import FirmDrive, firm_drives
from scheduling.trips.trip import State


@dataclass(frozen=True)
class Offer(FirmDrive):
    over: bool
    mark: Mark
    crew: Crew | None
    trip: OnDay | None

    @property
    def day(self) -> date:
        return self.drive.plan.day

    @property
    def anchor(self) -> str:
        return anchor(self.day, self.drive.number)

    @property
    def has_news(self) -> bool:
        marked = self.mark.stands_out or self.mark.details_changed or self.shown.out_of_date
        return marked and not self.over and not self.declined

    @property
    def party_news(self) -> list[tuple[Party, PartyNews | None]]:
        found = ((party, self.mark.parties.get(party.booking.pk)) for party in self.shown.parties)
        return [(party, news) for party, news in found if news or party.cancelled or party.changed]

    @property
    def on_the_road(self) -> bool:
        """Going by the driver's taps, so also after it was due back."""
        if self.trip is None or self.trip.closed:
            return False
        return self.trip.progress.state in (State.STARTED, State.LATE)


@dataclass(frozen=True)
class Brief:
    """Enough to count a drive and to answer it, without its stops and customers."""

    drive: Drive
    over: bool
    accepted: bool
    declined: bool

    @property
    def anchor(self) -> str:
        return anchor(self.drive.plan.day, self.drive.number)


@dataclass(frozen=True)
class Offers:
    all: Sequence[Offer | Brief]

    @property
    def to_come(self) -> list[Offer | Brief]:
        return [offer for offer in self.all if not offer.over]

    @property
    def accepted(self) -> list[Offer | Brief]:
        return [offer for offer in self.to_come if offer.accepted]

    @property
    def declined(self) -> list[Offer | Brief]:
        return [offer for offer in self.to_come if offer.declined]

    @property
    def unanswered(self) -> list[Offer | Brief]:
        return [offer for offer in self.to_come if not offer.accepted and not offer.declined]

    @property
    def not_declined(self) -> list[Offer | Brief]:
        return [offer for offer in self.to_come if not offer.declined]


def anchor(day: date, number: int) -> str:
    """With the plan's day, because a drive that crosses midnight brings its number along."""
    return f"drive-{day}-{number}"


def offers_of(carrier: Carrier, drives: QuerySet[Drive], *, with_trips: bool = True) -> list[Offer]:
    found, now = firm_drives(drives), timezone.now()
    shown, marks = [each.shown for each in found], marks_for(carrier, found)
    crews = crews_by_drive(carrier, shown)
    trips = trips_by_drive(carrier, shown) if with_trips else {}
    return [
        Offer(
            **vars(each),
            over=each.drive.back_at_depot <= now,
            mark=marks[each.drive.pk],
            crew=crews.get(each.drive.pk),
            trip=trips.get(each.drive.pk),
        )
        for each in found
    ]
