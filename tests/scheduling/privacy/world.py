"""A made-up day on which one customer's details go in by every way there is."""

from datetime import date, time, timedelta
from decimal import Decimal
from uuid import uuid4

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from bookings.importing.models import Upload
from bookings.models import Booking
from carriers.availability.saving import save_exception
from carriers.models import Carrier
from scheduling.insight.demand.places import Spots
from scheduling.insight.demand.reading import read_bookings
from scheduling.insight.period import Period
from scheduling.insight.results import digests
from scheduling.insight.scenario.changes import Changes
from scheduling.insight.studies.starting import start_study
from scheduling.plans import answering
from scheduling.plans.models import Plan
from scheduling.plans.publishing import publish
from scheduling.plans.repairing import accept_and_publish, propose_repair
from scheduling.plans.versions import current_plan, published_plan
from scheduling.statements import deciding
from scheduling.statements.statement import statements_for
from scheduling.telling.calls import Shown, log_call
from scheduling.telling.sending import send_all
from scheduling.trips.recording import tap
from scheduling.trips.trip import step_name
from tests.bookings.pages.filling import book
from tests.factories import local, make_carrier
from tests.pages import client_for
from tests.plans import plan_for
from tests.scheduling.api.calls import Api, trip
from tests.scheduling.plans.editing import edit
from tests.scheduling.privacy.scanning import forms_of
from tinkerplan.outbox.delivering import deliver_due

DAY = date(2028, 3, 14)
EVE, MONTH = DAY - timedelta(1), DAY.replace(day=1)
FOUND, HOME, FORMER = (52.091357, 5.112468), (52.092468, 5.113579), (52.103579, 5.124681)
CANARY = {
    "name": "Zwaluw Kanarie",
    "phone": "+31687654321",
    "email": "geel@vogel.example",
    "address": "Volierelaan 77",
    "postcode": "3511 ZK",
    "city": "Utrecht",
    "notes": "Bell says Tjilp",
}
WORDS = ["Zwaluw", "Kanarie", "87654321", "geel@", "Voliere", "3511 ZK", "3511ZK", "Tjilp", "Kooi"]
WORDS += ["KL7391", "Piep", "8765 4321"]
CANARIES = WORDS + forms_of(FOUND, HOME, FORMER)
AWAY = (52.144613, 5.043791)
OTHER = {
    "name": "Merel Anders",
    "phone": "+31611223344",
    "email": "zwart@merel.example",
    "address": "Heggepad 3",
    "postcode": "3601 MA",
    "city": "Maarssen",
    "notes": "Has a cello",
}
OTHERS = [*OTHER.values(), *map(str, AWAY)]
COLUMNS = ["reference", "direction", "airport", "airport_time", "passengers", "luggage", *CANARY]


def csv_of(*rows):
    """Each row is a reference, a time, a customer and a place."""
    lines = [[*COLUMNS, "lat", "lon", "class"]]
    lines += [
        [ref, "to", "AMS", time, 1, 4, *who.values(), *at, "economic"]
        for ref, time, who, at in rows
    ]
    return "\n".join(",".join(map(str, line)) for line in lines).encode()


class World:
    """The canary has FORM and API in the morning, and FILE in the evening, which is cancelled.

    The other customer shares the rides of FORM and FILE, as EARLY and LATE.
    """

    def __init__(self, clock, pdok):
        self.clock = clock
        self.at("12:00", EVE)
        self.firms = [
            make_carrier(),
            make_carrier("Taxi Bravo", at=(52, 5)),
        ]
        self.client, self.api = client_for("admin"), Api("planner")
        Carrier.objects.update(email="firm@example.com")
        self.user = self.client.user
        self.user.email = "office@example.com"
        self.user.save()
        pdok.add("Volierelaan", 77, "3511ZK", "Utrecht", FOUND)
        self._book()
        self._plan()
        self._drive()

    def at(self, time, day=DAY):
        self.clock.move_to(local(f"{day} {time}"))
        if hasattr(self, "client"):
            self.client.force_login(self.user)

    def booking(self, reference):
        return Booking.objects.get(reference=reference)

    def drive_of(self, reference):
        return published_plan(DAY).placements.get(booking__reference=reference).pickup.drive

    def upload(self, data, name="week.csv", confirm=True):
        file = SimpleUploadedFile(name, data)
        page = self.client.post(reverse("bookings:import"), {"file": file}, follow=True)
        upload = Upload.objects.latest("pk")
        if confirm:
            url = reverse("bookings:upload_confirm", args=[upload.pk])
            self.client.post(url, {"digest": upload.digest, "good": "on"})
            assert Upload.objects.get(pk=upload.pk).stage == "done", upload.message
        return page

    def _book(self):
        book(self.client, **CANARY, reference="FORM", flight="KL7391", flight_time="1000")
        pin = {"coordinates": "{}, {}".format(*HOME), "revision": 1}
        self.client.post(reverse("bookings:pin", args=[self.booking("FORM").pk]), pin)
        former = {"address": "Kooistraat 1", "lat": FORMER[0], "lon": FORMER[1]}
        back = {"direction": "back", "flight_time": f"{DAY}T04:00", "passengers": 10}
        self.request = trip("API", **CANARY | former | back, outward="FORM", flight="KL7391")
        self.api.ok("POST", "bookings/", self.request, **{"idempotency-key": "order-1"})
        rows = [
            ("EARLY", f"{DAY} 08:00", OTHER, AWAY),
            ("LATE", f"{DAY} 20:00", OTHER, AWAY),
            ("FILE", f"{DAY} 20:00", CANARY, HOME),
            ("WRONG1", "never", CANARY, HOME),
            ("WRONG2", "never", OTHER, AWAY),
        ]
        self.upload(csv_of(*rows), "Kanarie and others.csv")

    def _plan(self):
        plan_for(DAY, method="two-stage")
        moved = {"address": CANARY["address"], "lat": HOME[0], "lon": HOME[1]}
        self.api.ok("PATCH", "bookings/API/", moved)
        edit("take_in", day=DAY, user=self.user)
        early = {"booking": "FORM", "pickup": local(f"{DAY} 05:30").isoformat()}
        edit("shift", "Piep likes to be early", self.user, day=DAY, **early)
        publish(current_plan(DAY), self.user)
        answering.decline([self.drive_of("API")], "Piep was rude last time", self.user)
        accept_and_publish(propose_repair(current_plan(DAY)), self.user, "For mrs Kanarie")
        edit("pin", "Merel Anders likes it", self.user, day=DAY, booking="LATE", what="ride")
        publish(current_plan(DAY), self.user)
        answering.accept(published_plan(DAY).drives.all(), self.user)
        closure = {"first_day": EVE, "last_day": EVE + timedelta(3), "count": 50}
        hours = {"starts": time(0), "ends": time(0), "fleet_id": None}
        save_exception(self.firms[0], closure | hours | {"note": "Call 06-8765 4321"}, self.user)
        send_all(self.user)
        deliver_due()
        for name, note in ("FORM", "Piep is away"), ("LATE", "Cello is big"):
            log_call(
                self.booking(name), "reached", self.user, key=uuid4(), shown=Shown(), note=note
            )
        start_study("Made up", Period(DAY, DAY), [("", Changes())], {}, self.user)

    def _drive(self):
        for placement in published_plan(DAY).placements.filter(booking__reference="FORM"):
            for kind, stop in ("picked_up", placement.pickup), ("dropped_off", placement.dropoff):
                self.clock.move_to(stop.time + timedelta(minutes=2))
                tap(stop.drive, uuid4(), step_name(kind, placement.booking_id), timezone.now())
        self.at("11:00")
        self.api.ok("DELETE", "bookings/FILE/")
        number = self.drive_of("API").number
        line = next(line for line in self.lines() if line.number == number and line.amount)
        deciding.settle(line, "no_show", "Piep overslept", self.user)
        correction = {"amount": Decimal(5), "reason": "Parking at Volierelaan 77", "token": uuid4()}
        deciding.correct(self.firms[0], MONTH, self.user, **correction)

    def lines(self):
        return statements_for(MONTH).together().lines

    def figures(self):
        """Of Insight and of statements."""
        lines = [line._replace(why="") for line in self.lines()]
        found = digests.read(Period(DAY, DAY), digests.PARTS, 60)
        demand = read_bookings(Period(DAY, DAY))
        return lines, found, Spots(demand).cells(), sorted(demand.passengers)

    def broken_pages(self, all_versions):
        """Every page about the day or its bookings that does not answer."""
        period = f"?first={DAY}&last={DAY}"
        staff = [reverse(f"board:{name}", args=[DAY]) for name in OF_A_DAY]
        staff += [reverse("desk:day", args=[DAY]), reverse("bookings:list") + f"?start={DAY}"]
        staff += [reverse(f"desk:{name}") for name in ("queue", "calls", "outbox")]
        staff += [reverse(f"insight:{name}") + period for name in INSIGHT]
        staff += [reverse("statements:firm_month", args=[firm.pk, MONTH]) for firm in self.firms]
        staff += [reverse("board:compare", args=[DAY]) + "?from=3&to=4"]
        api = [f"drives/?day={DAY}", "bookings/", reverse("api:history", args=["FORM"])]
        for plan in Plan.objects.filter(day=DAY) if all_versions else [published_plan(DAY)]:
            of = [DAY, plan.version]
            staff.append(reverse("board:version", args=of))
            if plan.status != "superseded" or plan.version == 4:
                staff += [reverse(f"board:{name}", args=of) for name in OF_A_VERSION]
                for name in plan.placements.values_list("booking__reference", flat=True)[:1]:
                    staff += [reverse(f"board:{n}", args=of) + f"?booking={name}" for n in ASKED]
                api += [reverse(f"api:{name}", args=[plan.pk]) for name in ("plan", "problem_file")]
        for name in ("FORM", "API"):
            staff += [reverse(page, args=[self.booking(name).pk]) for page in OF_A_BOOKING]
        firm = client_for("carrier", self.drive_of("FORM").carrier)
        portal = [reverse("portal:day", args=[DAY])]
        portal += [reverse(f"portal:{name}") + period for name in PORTAL]
        answers = {url: self.client.get(url, follow=True) for url in staff}
        answers |= {url: firm.get(url) for url in portal} | {
            url: self.api("GET", url) for url in api
        }
        return {url: page.status_code for url, page in answers.items() if page.status_code != 200}


OF_A_DAY = ("day", "history", "log", "review")
OF_A_VERSION = ("xlsx", "csv", "print", "delays")
ASKED = ("inspect", "places")
OF_A_BOOKING = ("bookings:detail", "bookings:edit", "desk:booking")
INSIGHT = ("savings", "service", "discounts", "demand")
PORTAL = ("day_sheet", "driver_sheets", "csv")
