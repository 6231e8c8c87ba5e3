"""A published day, and its figures as the pages have them."""

from datetime import timedelta

from django.urls import reverse
from django.utils import timezone

from scheduling.insight.period import Period
from scheduling.plans.repairing import accept_and_publish, propose_repair
from scheduling.plans.versions import current_plan, published_plan
from scheduling.trips.recording import correct
from tests.factories import MAARSSEN, local, make_booking, make_carrier
from tests.pages import client_for
from tests.plans import DAY, change, plan_for

PERIOD = Period(DAY - timedelta(1), DAY + timedelta(1))
HOSTILE = "=<b>Taxi</b><img src=x>"


class Day:
    """A and B go together, and the taxi brings C and D back. L rides alone; U fits nothing."""

    def __init__(self, time_machine):
        self.clock = lambda time: time_machine.move_to(local(f"{DAY}T{time}"), tick=False)
        self.clock("01:00")
        self.firm, self.other = make_carrier(HOSTILE), make_carrier("Taxi Duur", cost_per_km=2)
        self.client = client_for("planner")
        self.bookings = {
            name: make_booking(f"{DAY}T{time}", reference=name, name="Anna Geheim", **fields)
            for name, time, fields in [
                ("A", "08:00", {"discount": 3}),
                ("B", "08:00", {"discount": 4, "at": MAARSSEN}),
                ("C", "08:30", {"discount": 5, "direction": "back"}),
                ("D", "08:30", {"discount": 6, "direction": "back"}),
                ("L", "20:00", {"promise": "comfort", "airport": "EIN"}),
                ("U", "15:00", {"discount": 100, "passengers": 9}),
            ]
        }
        plan_for(publish=True, method="two-stage")

    def get(self, tab, query="", period=PERIOD):
        return self.client.get(f"{reverse(f'insight:{tab}')}?{period.query}{query}")

    def page(self, tab, period=PERIOD):
        return self.get(tab, period=period).context["page"]

    def tiles(self, tab, field="value"):
        return {tile.name: getattr(tile, field) for tile in self.page(tab).tiles}

    def rows(self, tab, sheet, period=PERIOD):
        rows = self.page(tab, period).blocks[sheet].table().rows
        return {name: values for name, *values in rows}

    def placement(self, name):
        return published_plan(DAY).placements.get(booking__reference=name)

    def change(self, name, **fields):
        booking = self.bookings[name]
        change(booking, **fields, revision=booking.revision + 1, changed_at=timezone.now())

    def repair(self):
        return accept_and_publish(propose_repair(current_plan(DAY)), self.client.user)

    def record(self, name, **late):
        """By the kind of step, the minutes after its planned time. None clears it."""
        placed = self.placement(name)
        times = {
            f"{kind}-{placed.booking_id}": None
            if minutes is None
            else (placed.dropoff if kind == "dropped_off" else placed.pickup).time
            + timedelta(minutes=minutes)
            for kind, minutes in late.items()
        }
        correct(placed.pickup.drive, times, self.client.user)
