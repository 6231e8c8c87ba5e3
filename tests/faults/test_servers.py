"""Redis and PostgreSQL go down under the workers and beat, which nobody restarts."""

import asyncio

import pytest
import redis
from django.db import connection
from django.utils import timezone

from scheduling.plans.models import Placement
from scheduling.setup.launch.workers import WORKERS
from scheduling.telling.models import Notice
from tests.faults.installation import A_TURN, PREFIX, RUN, SWEEP, frozen
from tests.fixtures.system import is_alive


def test_redis_restarts_empty_with_the_run_queued_and_again_mid_run(site, night):
    with site.solvers_held() as solvers, redis.Redis.from_url(site.redis.url) as queue:
        with frozen(site.planning.process):
            site.forget_listeners()
            night.fall()
            assert any(RUN.encode() in task for task in queue.lrange(f"{PREFIX}planning", 0, -1))
            site.redis.kill()
            site.redis.start()
            assert not queue.exists(f"{PREFIX}planning")
        assert night.state == ("queued", 0)
        site.sweep()
        site.wait_until(solvers)
        site.redis.kill()
    # The run needs no queue to end, but its messages wait, and beat sends into the void.
    night.wait_for_the_end()
    site.clock.shift(A_TURN)
    assert (night.mail.filter(status="waiting").count(), site.smtp.messages) == (3, [])
    site.redis.start()
    site.sweep()
    night.ends_well()
    now = timezone.now()
    site.send(RUN, night.run.pk)
    site.wait_until(lambda: site.ended(RUN, now))


def start_postgres(site):
    site.postgres.start()
    connection.close()


def test_postgres_is_down_for_a_while_mid_run(site, night):
    with night.mid_run() as solver:
        site.postgres.crash()
        site.wait_until(lambda: not is_alive(solver))
    # Beat waits for the database, so this is a sweep that was on its way. One for each thread.
    now, threads = timezone.now(), WORKERS["messages"].slots
    for _ in range(threads):
        site.send(SWEEP)
    site.wait_until(lambda: site.ended(SWEEP, now, "FAILURE") >= threads)
    start_postgres(site)
    night.sit_out_the_silence()
    night.ends_well(attempts=2)


@pytest.mark.parametrize(
    ("model", "left"),
    [(Placement, ["superseded", "draft"]), (Notice, ["superseded", "superseded", "draft"])],
    ids=["storing", "publishing"],
)
def test_postgres_restarts_halfway_through(site, night, model, left):
    table, now = model._meta.db_table, timezone.now()
    with site.postgres.blocking(table) as waiting:
        night.fall()
        site.wait_until(lambda: any(f'INSERT INTO "{table}"' in query for query in waiting()))
        # It is back before the worker notices, which could then take the fault for its own.
        with frozen(*site.planning.process.children()):
            site.postgres.crash()
            start_postgres(site)
    site.wait_until(lambda: site.ended(RUN, now) or site.ended(RUN, now, "FAILURE"))
    assert (night.versions, night.mail.count()) == (left, 0)
    night.sit_out_the_silence()
    night.ends_well(attempts=2)


def test_postgres_restarts_while_the_mail_server_takes_a_message(site, night, monkeypatch):
    take = site.smtp.handle_DATA

    async def crash_at_the_first(*arguments):
        if not site.smtp.messages:
            await asyncio.to_thread(site.wait_until, lambda: site.ended(RUN, night.due))
            site.postgres.crash()
        return await take(*arguments)

    monkeypatch.setattr(site.smtp, "handle_DATA", crash_at_the_first)
    night.fall()
    site.wait_until(lambda: site.smtp.messages)
    start_postgres(site)
    night.ends_well()
