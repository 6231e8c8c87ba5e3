"""Processes that die, hang, or do the same work at once."""

import asyncio
import threading

from django.utils import timezone

from scheduling.plans.models import Plan
from tests.faults.installation import DELIVER, RUN, frozen
from tests.fixtures.system import is_alive
from tests.plans import plan_for
from tinkerplan.outbox.delivering import CLAIMED_FOR

PUBLISH = """
from scheduling.plans.models import Plan
from scheduling.plans.publishing import publish
publish(Plan.objects.get(pk={}), None)
"""


def test_a_worker_is_killed_mid_run(site, night):
    with night.mid_run() as solver:
        family = site.planning.family()
        assert solver in family
        site.planning.process.kill()
        site.wait_until(lambda: not any(map(is_alive, family)))
    site.planning.start()
    assert night.state == ("running", 1)
    night.sit_out_the_silence()
    night.ends_well(attempts=2)


def test_a_workers_child_is_killed_mid_run(site, night):
    with night.mid_run() as solver:
        solver.parent().kill()
        site.wait_until(lambda: not is_alive(solver))
    night.sit_out_the_silence()
    night.ends_well(attempts=2)


def test_the_solver_is_killed_mid_run(site, night):
    with night.mid_run() as solver:
        solver.kill()
    night.ends_well(shared=False)
    assert night.plan.warning.startswith("The solver crashed (its process was killed).")


def test_a_worker_that_was_given_up_on_comes_back_beside_its_successor(site, night):
    second = site.command("worker", "planning", "--concurrency=1")
    with site.solvers_held() as solvers:
        night.fall()
        (first,) = site.wait_until(solvers)
        with frozen(*site.planning.family()):
            second.start()
            site.wait_until(lambda: len(second.family()) > 1)
            site.forget_listeners()
            night.sit_out_the_silence()
            site.wait_until(lambda: len(solvers()) == 2)
            assert night.state == ("running", 2)
        site.wait_until(lambda: not is_alive(first))
        assert solvers()[0] in second.family()
    night.ends_well(attempts=2)
    assert "was taken over" in site.planning.output


def test_tasks_are_delivered_twice(site, night, monkeypatch):
    take, arrived, go_on = site.smtp.handle_DATA, threading.Event(), threading.Event()

    async def hold_the_first(*arguments):
        if not arrived.is_set():
            arrived.set()
            await asyncio.to_thread(go_on.wait, 60)
        return await take(*arguments)

    def again(task, *arguments):
        now = timezone.now()
        site.send(task, *arguments)
        site.wait_until(lambda: site.ended(task, now))

    monkeypatch.setattr(site.smtp, "handle_DATA", hold_the_first)
    with night.mid_run():
        again(RUN, night.run.pk)
    site.wait_until(arrived.is_set)
    again(DELIVER)
    assert night.mail.filter(claimed=True).exists()
    go_on.set()
    night.wait_for_the_end()
    again(RUN, night.run.pk)
    again(DELIVER)
    night.ends_well()


def test_two_processes_publish_at_once(site, night):
    draft = plan_for(night.day, method="two-stage")
    code = PUBLISH.format(draft.pk)
    both = [site.command("shell", "--no-imports", "--command", code) for _ in range(2)]
    with site.postgres.blocking(Plan._meta.db_table) as waiting:
        for program in both:
            program.start()
        site.wait_until(lambda: len(waiting()) == 2)
    assert [program.process.wait(120) for program in both] == [0, 0]
    night.check_plan()
    night.check_mail()


def test_the_messages_worker_is_killed_before_the_mail_servers_answer(site, night, monkeypatch):
    take = site.smtp.handle_DATA

    async def kill_at_the_first(*arguments):
        if not site.smtp.messages:
            site.messages.kill()
        return await take(*arguments)

    monkeypatch.setattr(site.smtp, "handle_DATA", kill_at_the_first)
    night.fall()
    (first,) = site.wait_until(lambda: site.smtp.recipients)
    night.wait_for_the_end()
    site.messages.start()
    site.sweep(CLAIMED_FOR)
    night.ends_well(twice=[first])
