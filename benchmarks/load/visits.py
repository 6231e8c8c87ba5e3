"""What each kind of user does. A visit is a few pages in a row, and names what each must show."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from random import Random
from typing import NamedTuple
from urllib.parse import urlencode
from uuid import uuid4

from django.db.models import Max, Min
from django.utils.html import escape

from benchmarks.load.filling import DRAFT, RUN
from bookings.models import Booking
from carriers.models import Carrier
from scheduling.plans.models import LIVE, Drive, Placement, PlanStatus
from scheduling.telling import links as customer_links
from scheduling.trips import links as driver_links
from scheduling.trips.models import DriveLink
from tinkerplan.accounts.models import User
from tinkerplan.broker.clock import today
from tinkerplan.outbox.models import Message

# Of the bookings that the users save.
SAVED = "LOAD-"
SAMPLE = 300


class Step(NamedTuple):
    page: str
    url: str
    # A pattern that the answer must have. It is taken from the database wherever it can be.
    sign: str
    form: dict[str, str] | None = None


Visit = Iterator[Step]


@dataclass
class Facts:
    """Read beforehand, so that the users' threads do not touch the database."""

    today: date
    # By days from today.
    placed: dict[int, list[Placement]]
    past: list[Booking]
    drives: dict[tuple[int, int], list[Drive]]
    driver_tokens: list[str]
    any_message: bool

    @classmethod
    def read(cls) -> "Facts":
        now, random = today(), Random(1)
        placements = Placement.objects.filter(plan__status__in=LIVE, pickup__isnull=False)
        placements = placements.select_related("plan", "booking__flight", "booking__airport")
        placements = placements.defer("plan__problem", "plan__solution")
        ids = Booking.objects.aggregate(first=Min("pk"), last=Max("pk"))
        drawn = [random.randint(ids["first"], ids["last"]) for _ in range(SAMPLE)]
        drives = Drive.objects.filter(plan__status=PlanStatus.PUBLISHED)
        for drive in drives.filter(plan__day=now + timedelta(1))[:SAMPLE:10]:
            driver_links.make_link(drive, User.objects.filter(works_for__carrier=drive.carrier)[0])
        links = DriveLink.objects.filter(day=now + timedelta(1), revoked_at=None)
        return cls(
            now,
            {n: list(placements.filter(plan__day=now + timedelta(n))) for n in range(DRAFT + 1)},
            list(Booking.objects.filter(pk__in=drawn).select_related("flight")),
            {
                (carrier.pk, n): list(drives.filter(carrier=carrier, plan__day=now + timedelta(n)))
                for carrier in Carrier.objects.all()
                for n in (0, 1)
            },
            [driver_links.token_of(link) for link in links],
            Message.objects.filter(for_customer=True).exists(),
        )

    @cached_property
    def coming(self) -> list[Booking]:
        return [placement.booking for placement in self.placed[1]]

    def day(self, offset: int) -> date:
        return self.today + timedelta(offset)


def text(words: object) -> str:
    return re.escape(escape(words))


class Visits:
    def __init__(self, facts: Facts, random: Random, carrier: int = 0) -> None:
        self.facts, self.random, self.carrier = facts, random, carrier

    def board(self) -> Visit:
        yield Step("Days", "/days/", f"/days/{self.facts.day(RUN)}/")
        offset = self.random.choice((0, 1, 1, DRAFT))
        day, placed = self.facts.day(offset), self.facts.placed[offset]
        yield Step("Board", f"/days/{day}/", text(placed[0].booking.reference))
        for placement in self.random.sample(placed, 3):
            version, booking = f"/days/{day}/versions/{placement.plan.version}", placement.booking
            query = urlencode({"booking": booking.reference})
            yield Step("Inspector", f"{version}/inspect/?{query}", text(booking.name))
            yield Step("Inspector: other places", f"{version}/places/?{query}", "Best other places")
            yield Step("Board: poll", f"/days/{day}/pulse/", PULSE)

    def watch_run(self) -> Visit:
        yield Step(
            "Board: poll of the run",
            f"/days/{self.facts.day(RUN)}/pulse/",
            PULSE,
        )

    def insight(self) -> Visit:
        yield Step("Insight: savings", "/insight/", "format=xlsx")
        yield self.random.choice(
            [
                Step("Insight: punctuality", "/insight/punctuality/", "format=xlsx"),
                Step("Insight: discounts", "/insight/discounts/", "format=xlsx"),
                Step("Insight: demand", "/insight/demand/", "map-data"),
            ]
        )

    def statements(self) -> Visit:
        yield Step("Statements", "/statements/", AMOUNT)
        url = f"/statements/{self.facts.today:%Y-%m}/others-changed/"
        yield Step("Statements: closed months", url, 'id="others-changed"')

    def pickups(self) -> Visit:
        offset = self.random.randint(0, 1)
        booking = self.random.choice(self.facts.placed[offset]).booking
        url = f"/desk/{self.facts.day(offset)}/"
        yield Step("Pick-ups", url, r"/bookings/\d+/")
        after = f"/desk/{self.facts.day(offset + 1)}/to-be-told/"
        yield Step("Pick-ups: day after", after, r"\d+ customers? of|No customer of")
        yield Step("Pick-ups: search", f"{url}?{urlencode({'q': booking.name})}", _row(booking))

    def look_up(self) -> Visit:
        booking, query = self._caller()
        yield Step("Look-up", f"/desk/look-up/?{query}", _sign(booking, query))
        yield Step("Look-up: booking", f"/desk/look-up/{booking.pk}/", text(booking.reference))

    def bookings(self) -> Visit:
        booking, query = self._caller()
        yield Step("Bookings", "/bookings/", r"/bookings/\d+/")
        yield Step("Bookings: search", f"/bookings/?{query}", _sign(booking, query))
        yield Step("Booking", f"/bookings/{booking.pk}/", text(booking.reference))

    def take_booking(self) -> Visit:
        reference, like = f"{SAVED}{uuid4().hex[:10]}", self.random.choice(self.facts.coming)
        form = {"reference": reference, "name": f"Verzonnen {reference}", "language": "nl"}
        form |= {"address": like.address, "postcode": like.postcode, "city": like.city}
        form |= {"passengers": "2", "large": "2", "promise": "economic", "direction": "to"}
        form |= {"airport": "AMS", "flight": "XA200", "flight_time": "11:30"}
        form |= {"day": f"{self.facts.day(self.random.randint(RUN + 2, 50)):%d-%m-%Y}"}
        yield Step("New booking", "/bookings/new/", 'name="passengers"')
        yield Step("New booking: quote", "/bookings/new/quote/", r"\d\d:\d\d", form)
        yield Step("New booking: save", "/bookings/new/", rf"{reference}.*/cancel/", form)

    def tell(self) -> Visit:
        sent = r"/bookings/\d+/" if self.facts.any_message else "No messages yet"
        yield Step("To tell", "/desk/to-tell/", r"/desk/to-tell/\d+/send/")
        yield self.random.choice(
            [
                Step("Call list", "/desk/calls/", "to phone"),
                Step("Outbox", "/desk/outbox/", sent),
            ]
        )

    def arrivals(self) -> Visit:
        back = [p.booking for p in self.facts.placed[0] if p.booking.direction == "back"]
        here = [booking for booking in back if booking.airport == back[0].airport]
        # The first to land, who is on the first page.
        first = min(here, key=lambda b: b.flight.time if b.flight else b.airport_time)
        url = f"/desk/arrivals/?airport={back[0].airport.code}"
        # The whole day, since what is left of it depends on when the benchmark runs.
        yield Step("Arrivals", f"{url}&show=all&page=1", _row(first))

    def firm_days(self) -> Visit:
        for offset in (0, 1):
            day, drives = self.facts.day(offset), self.facts.drives[self.carrier, offset]
            url, sign = f"/portal/{day}/", "No drives for you"
            if drives:
                # Tomorrow opens at its first drive. Where today opens depends on the hour.
                drive = min(drives, key=lambda d: (d.leaves_depot, d.pk)) if offset else drives[-1]
                name = f"drive-{day}-{drive.number}"
                url, sign = url if offset else f"{url}?drive={name}", f'id="{name}"'
            yield Step("Carrier: day", url, sign)

    def firm_week(self) -> Visit:
        yield Step("Carrier: week", "/portal/week/", f"/portal/{self.facts.day(1)}/")

    def firm_statement(self) -> Visit:
        yield Step("Carrier: statement", "/statements/mine/", AMOUNT)

    def driver(self) -> Visit:
        url = f"/drive/{self.random.choice(self.facts.driver_tokens)}/"
        yield Step("Driver", url, 'id="stop-1"')
        yield Step("Driver: poll", f"{url}state/", '"works": true')

    def customer(self) -> Visit:
        booking = self.random.choice(self.facts.coming)
        yield Step("Customer", f"/t/{customer_links.token_of(booking)}", text(booking.reference))

    def _caller(self) -> tuple[Booking, str]:
        """One in three is about a trip from any of the years before."""
        booking = self.random.choice(
            self.random.choice([self.facts.coming, self.facts.coming, self.facts.past])
        )
        home_number, surname = f"0{booking.phone[3:]}", booking.name.split()[-1]
        told = [booking.reference, home_number, booking.name, surname, booking.address]
        told += [booking.postcode, booking.flight_number]
        return booking, urlencode({"q": self.random.choice(told)})


PULSE = r'"stamp": "\w+", "progress"'
AMOUNT = r"€\s?[1-9]"


def _row(booking: Booking) -> str:
    return f"/{booking.pk}/"


def _sign(booking: Booking, query: str) -> str:
    """Many share a name or a flight, so then the first page need not have this booking."""
    only_one = query in (urlencode({"q": q}) for q in (booking.reference, f"0{booking.phone[3:]}"))
    return _row(booking) if only_one else r"/(look-up|bookings)/\d+/"


class Kind(NamedTuple):
    # Empty for those who have a link.
    role: str
    users: int
    # How often each visit is made.
    weights: dict[Callable[[Visits], Visit], int]


V = Visits
KINDS = [
    Kind("planner", 4, {V.board: 4, V.watch_run: 4, V.insight: 2, V.statements: 1, V.bookings: 1}),
    Kind(
        "service",
        7,
        {V.look_up: 4, V.pickups: 2, V.bookings: 2, V.take_booking: 2, V.tell: 2, V.arrivals: 1},
    ),
    Kind("carrier", 5, {V.firm_days: 4, V.firm_week: 2, V.firm_statement: 1}),
    Kind("", 4, {V.driver: 1, V.customer: 1}),
]
