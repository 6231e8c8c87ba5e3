"""A made-up broker's weeks, played through the product's own functions to fill every table."""

from contextlib import contextmanager
from datetime import date, time, timedelta
from decimal import Decimal
from uuid import uuid4

import time_machine
from django.test import Client, override_settings
from django.urls import reverse
from django.utils import timezone
from django_otp.plugins.otp_totp.models import TOTPDevice

from bookings.importing import jobs
from bookings.importing.headers import Choices
from bookings.importing.models import ImportSettings
from bookings.models import Booking
from carriers.availability.saving import save_exception, save_week
from carriers.drivers.models import RestRules
from scheduling.demo import drivers, trips
from scheduling.demo.loading import add_bookings, add_carriers
from scheduling.disruptions.drop_outs import drop_out
from scheduling.disruptions.flights import report_flight
from scheduling.disruptions.reminding import remind_planners
from scheduling.engine.overrides.commands import Pin, Shift
from scheduling.firms.inviting import invite
from scheduling.health import pulses
from scheduling.insight.calibration.keeping import keep
from scheduling.insight.period import Period
from scheduling.insight.results.digests import catch_up
from scheduling.insight.scenario.changes import Changes
from scheduling.insight.studies.starting import start_study
from scheduling.insight.studies.working import work_a_while
from scheduling.plans import answering
from scheduling.plans.answers import answers_for
from scheduling.plans.distance_import import read_distances, replace_table
from scheduling.plans.overriding import propose_override
from scheduling.plans.proposals import accept
from scheduling.plans.publishing import publish
from scheduling.plans.repairing import accept_and_publish, propose_repair
from scheduling.plans.runs import plan_day, plan_days
from scheduling.plans.versions import published_plan
from scheduling.portal.drivers.assigning import assign
from scheduling.portal.exports import feed_address
from scheduling.privacy.erasing import erase_on_request
from scheduling.privacy.models import Retention
from scheduling.statements import closing, deciding
from scheduling.statements.models import Terms, Verdict
from scheduling.statements.statement import statements_for
from scheduling.telling import calls, confirming, links, sending, told
from scheduling.texts import editing
from scheduling.texts.defaults import DEFAULTS
from scheduling.trips import links as drive_links
from scheduling.trips.reading import trip_of
from scheduling.trips.recording import tap
from tests.bookings.importing.files import table
from tests.factories import local, make_user
from tests.scheduling.api.calls import Api, trip
from tests.scheduling.insight.calibration.made_up import as_file, fitted, rows
from tests.stand_ins.osrm import Osrm
from tests.stand_ins.pdok import PATH, Pdok
from tinkerplan.accounts import two_step
from tinkerplan.broker.models import Broker
from tinkerplan.outbox.delivering import deliver_due

PAST, DAY = date(2028, 2, 15), date(2028, 3, 14)
PASSWORD = "made-up-password"


@contextmanager
def play():
    """Gives what a later release needs to use the data: the moment, the logins and the links."""
    with (
        time_machine.travel(local("2028-02-10 10:00")) as clock,
        override_settings(ALLOWED_HOSTS=["testserver"]),
    ):
        story = Story(clock)
        story.set_up()
        story.a_month_that_is_closed()
        story.bookings_come_in()
        story.the_day_is_planned()
        story.the_day_is_disrupted()
        story.the_day_begins()
        story.customers_are_told()
        story.looking_back()
        story.logins()
        yield story.facts | {"now": timezone.now().isoformat()}


class Story:
    def __init__(self, clock):
        self.clock, self.facts = clock, {"day": str(DAY), "password": PASSWORD, "links": {}}

    def set_up(self):
        Broker.objects.update_or_create(pk=1, defaults={"name": "Made-up Broker"})
        self.admin, self.planner, self.desk = map(make_user, ("admin", "planner", "service"))
        self.firms = list(add_carriers(10).values())
        self.dispatchers = {firm.pk: make_user("carrier", firm) for firm in self.firms}
        for firm in self.firms:
            drivers.add_made_up(firm)
        firm = self.firms[0]
        invite(firm, "invited@example.com", "Ina Voorbeeld", self.planner)
        save_week(firm.fleets.first(), {"sunday": 1}, self.planner)
        days = {"first_day": DAY + timedelta(9), "last_day": DAY + timedelta(9)}
        hours = {"starts": time(8), "ends": time(12, 30), "fleet": None}
        save_exception(firm, {**days, **hours, "count": 0, "note": "Made up"}, self.planner)
        RestRules.load().save()
        ImportSettings.load().save()
        deciding.set_terms(Terms(no_show_percent=55), self.admin)
        key, text = next(iter(DEFAULTS.items()))
        editing.save(key, text._replace(body=f"{text.body}\nMade up."), 0, self.desk)
        legs = read_distances(
            ["from", "to", "km", "minutes"], [(2, ["3511 AB", "AMS", "47", "38"])]
        )
        assert not legs.faults, legs.faults
        replace_table("made-up.csv", legs, self.admin)

    def a_month_that_is_closed(self):
        add_bookings({PAST: 6}, seed=1)
        plan_days([PAST], publish=True)
        self.accept_all(PAST)
        self.clock.move_to(local("2028-03-02 10:00"))
        trips.add_made_up(PAST)
        month = PAST.replace(day=1)
        line = statements_for(month).together().lines[0]
        deciding.settle(line, Verdict.DRIVEN, "Made up", self.planner)
        parking = {"amount": Decimal("-12.05"), "reason": "Parking (made up)", "token": uuid4()}
        deciding.correct(self.firms[0], month, self.planner, **parking)
        closing.close(month, statements_for(month).digest(), self.planner)

    def bookings_come_in(self):
        add_bookings({DAY: 10}, seed=1)
        shop = Api("service", name="Web shop")
        with Pdok() as pdok, override_settings(GEOCODER_URL=pdok.url + PATH):
            pdok.add("Fabellaan", 1, "3511AB", "Utrecht", (52.0886, 5.1174))
            body = trip("SHOP-1", address="Fabellaan 1", email="klant@example.com")
            shop.ok("POST", "bookings/", body, **{"idempotency-key": "made-up"})
        shop.book("SHOP-2", passengers=11, luggage=11, name="Zoë 😀 Verzonnen", flight="KL1003")
        self.facts |= {"token": shop.secret, "reference": "SHOP-1"}
        self.clock.move_to(local("2028-03-13 15:00"))
        upload = self.upload({"flight_time": f"{DAY} 19:40"})
        jobs.choose_columns(upload, Choices(date_order="dmy"), self.desk)
        upload.refresh_from_db()
        assert jobs.confirm(upload, upload.digest, self.desk)

    def upload(self, *changes):
        upload = jobs.receive("made-up.csv", table(*changes).encode(), self.desk)
        upload.refresh_from_db()
        return upload

    def the_day_is_planned(self):
        with Osrm() as osrm, override_settings(OSRM_URL=osrm.url):
            plan = plan_day(DAY, method="two-stage").plan
        earlier = plan.placements.get(booking__reference="SHOP-1").pickup.time - timedelta(0, 600)
        for command in Shift(booking="SHOP-1", pickup=earlier), Pin(booking="A-1", what="drive"):
            plan = accept(propose_override(plan, command), self.planner, "Made up")
        publish(plan, self.planner)
        self.accept_all(DAY)

    def accept_all(self, day):
        for drive in published_plan(day).drives.all():
            answering.accept([drive], self.dispatchers[drive.carrier_id])

    def drive_of(self, reference):
        return published_plan(DAY).placements.get(booking__reference=reference).pickup.drive

    def the_day_is_disrupted(self):
        drive = self.drive_of("SHOP-2")
        hours = {"starts": drive.leaves_depot, "ends": drive.back_at_depot}
        drop_out(drive.carrier, self.desk, **hours, reason="Strike (made up)")
        flight = Booking.objects.filter(direction="back").latest("airport_time").flight
        late = flight.scheduled + timedelta(minutes=50)
        report_flight(flight, self.desk, expected=late, source="desk")
        answers_for(accept_and_publish(propose_repair(published_plan(DAY)), self.planner))
        self.accept_all(DAY)

    def the_day_begins(self):
        drive = self.drive_of("SHOP-1")
        firm, dispatcher = drive.carrier, self.dispatchers[drive.carrier_id]
        vehicle = firm.vehicles.filter(vehicle_type=drive.vehicle_type).first()
        assign(drive, {"driver": firm.drivers.first(), "vehicle": vehicle}, dispatcher)
        token = drive_links.token_of(drive_links.make_link(drive, dispatcher))
        feed = feed_address.secret_of(feed_address.turn_on(firm, dispatcher))
        self.facts["links"] |= {
            reverse("trip:page", args=[token]): "Fabellaan",
            reverse("portal:feed", args=[feed]): "BEGIN:VEVENT",
        }
        self.clock.move_to(drive.leaves_depot)
        first = next(iter(trip_of(drive).steps))
        for undo in False, True, False:
            tap(drive, uuid4(), first, timezone.now(), undo=undo)
        last = self.drive_of("A-1")
        answering.decline([last], "No driver (made up)", self.dispatchers[last.carrier_id])
        remind_planners()
        users = self.admin, self.planner, self.desk, dispatcher
        self.facts["users"] = {user.role: user.username for user in users}

    def customers_are_told(self):
        booking = Booking.objects.get(reference="SHOP-1")
        pickup = published_plan(DAY).placements.get(booking=booking).pickup.time
        sending.send_one(booking.pk, self.desk, at_once=True)
        deliver_due()
        assert confirming.confirm(booking, pickup.replace(second=0, microsecond=0))
        self.facts["links"][reverse("customer:page", args=[links.token_of(booking)])] = "SHOP-1"
        other = Booking.objects.get(reference="A-1")
        calls.ask_for_call(other, "Made up")
        calls.log_call(other, "no_answer", self.desk, key=uuid4(), shown=calls.Shown())
        told.mark_told(other.pk, other.told_pickup + timedelta(minutes=45), self.desk)
        sending.send_all(self.desk)

    def looking_back(self):
        catch_up(60)
        Retention.load().save()
        erase_on_request([Booking.objects.earliest("airport_time").pk], self.admin)
        keep("made-up.csv", fitted(as_file(rows())), self.planner)
        scenarios = [("Greedy", Changes(method="greedy"))]
        start_study("Finished", Period(PAST, PAST), scenarios, {}, self.planner)
        work_a_while()
        start_study("Waiting", Period(PAST, PAST), scenarios, {}, self.planner)
        self.upload({"reference": "A-2", "flight_time": "2028-03-20 09:40"})

    def logins(self):
        for user, password, status in (self.planner, PASSWORD, 302), (self.desk, "wrong", 200):
            said = {"username": user.username, "password": password}
            assert Client().post(reverse("accounts:login"), said).status_code == status
        careful = make_user("planner")
        device = TOTPDevice(user=careful)
        codes = two_step.turn_on(careful, device)
        self.facts["two_step"] = {"user": careful.username, "key": device.key, "code": codes[0]}
        pulses.note("beat")
