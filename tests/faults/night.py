"""A day that is about to get its nightly run, and what must be true of it afterwards."""

from contextlib import contextmanager
from datetime import time, timedelta

from django.utils import timezone

from scheduling.engine.instance import Instance
from scheduling.engine.plan import Plan as Solution
from scheduling.engine.problem import Problem
from scheduling.engine.validator import validate
from scheduling.plans.changes import changes_since
from scheduling.plans.models import Plan, Policy, Run
from scheduling.plans.runs import SILENT_FOR_TOO_LONG
from tests.factories import MAARSSEN, ZONE, make_booking
from tests.faults.installation import A_TURN, TIDY
from tests.plans import change, held, plan_for
from tests.scheduling.plans.editing import edit
from tinkerplan.accounts.models import AuditEntry
from tinkerplan.broker.clock import moment, today, whole_minute
from tinkerplan.outbox.models import Message

CHEAP, DEAR = "Taxi Voorbeeld", "Taxi Duur"
FIRMS = {CHEAP: "voorbeeld@example.com", DEAR: "duur@example.com"}


class Night:
    """A planner has given one booking to the dearer firm. Two that can share came in later."""

    def __init__(self, site, day=None, at=time(12), times=("08:00",), ahead=timedelta(minutes=10)):
        self.site, self.day = site, day or today() + timedelta(5)
        self.due = moment(self.day - timedelta(1), ZONE, at)
        change(Policy.load(), nightly_at=at)
        self.began = self.due - ahead
        site.sweep(self.began - timezone.now())
        # While this is in the queue, a sweep leaves waking a worker for the run to the next.
        site.wait_until(lambda: site.ended(TIDY, self.began))
        site.smtp.messages.clear()
        self.pinned = self.book("20:00")
        plan_for(self.day, method="greedy")
        edit("assign", day=self.day, booking=self.pinned.reference, carrier=DEAR)
        self.pairs = [(self.book(when), self.book(when, at=MAARSSEN)) for when in times]

    def book(self, when, **fields):
        booking = make_booking(f"{self.day}T{when}", **fields)
        change(booking, email=f"{booking.reference.lower()}@example.com")
        return booking

    @property
    def runs(self):
        return Run.objects.filter(day=self.day, trigger="nightly")

    @property
    def run(self):
        return self.runs.get()

    @property
    def state(self):
        return self.runs.values_list("status", "attempt").first()

    @property
    def versions(self):
        plans = Plan.objects.filter(day=self.day).order_by("version")
        return list(plans.values_list("status", flat=True))

    def fall(self):
        self.site.sweep(self.due - timezone.now())

    @contextmanager
    def mid_run(self):
        """Gives the solver's process, which is in its search until the block ends."""
        with self.site.solvers_held() as solvers:
            self.fall()
            (solver,) = self.site.wait_until(solvers)
            assert (self.state, self.versions) == (("running", 1), ["superseded", "draft"])
            yield solver

    def sit_out_the_silence(self):
        self.site.sweep(SILENT_FOR_TOO_LONG + A_TURN)

    def wait_for_the_end(self):
        self.site.wait_until(lambda: self.state and not self.run.active)

    def ends_well(self, attempts=1, shared=True, twice=()):
        self.wait_for_the_end()
        assert self.state == ("done", attempts), self.run.log
        self.check_plan(shared)
        self.check_mail(shared, twice)

    def check_plan(self, shared=True):
        assert self.versions == ["superseded", "superseded", "published"]
        plan = self.plan = Plan.objects.get(day=self.day, status="published")
        problem, solution = (
            Problem.model_validate(plan.problem),
            Solution.model_validate(plan.solution),
        )
        assert validate(Instance(problem), solution) == []
        assert not solution.unplanned
        assert not changes_since(plan)
        assert held(plan) == {b.reference for b in sum(self.pairs, (self.pinned,))}
        assert plan.placements.filter(shared=True).count() == shared * 2 * len(self.pairs)
        pinned = plan.placements.get(booking=self.pinned).pickup.drive
        assert (pinned.carrier.name, pinned.pinned) == (DEAR, True)
        assert AuditEntry.objects.filter(action="published", subject_id=plan.pk).count() == 1

    def check_mail(self, shared=True, twice=()):
        """Each firm hears once, and so does whoever is now fetched earlier to share a taxi."""
        self.site.wait_until(lambda: not self.mail.filter(status="waiting").exists())
        reminders = Message.objects.filter(topic__startswith="reminder")
        others = set(reminders.values_list("subject", flat=True))
        mails = [mail for mail in self.site.smtp.messages if mail["Subject"] not in others]
        moved = [first for first, _ in self.pairs] if shared else []
        expected = [*FIRMS.values(), *(booking.email for booking in moved), *twice]
        got = sorted((mail["To"], mail["Subject"]) for mail in mails)
        assert [to for to, _ in got] == sorted(expected), got
        for booking in moved:
            pickup = self.plan.placements.get(booking=booking).pickup.time
            text = next(mail for mail in mails if mail["To"] == booking.email).get_content()
            assert f"{pickup.astimezone(ZONE):%H:%M}" in text
            booking.refresh_from_db()
            assert whole_minute(booking.told_pickup) == whole_minute(pickup)

    @property
    def mail(self):
        return Message.objects.filter(created_at__gte=self.began).exclude(
            topic__startswith="reminder"
        )
