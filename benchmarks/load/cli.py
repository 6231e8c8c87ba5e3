"""The command `python -m benchmarks.load`: 20 users on years of bookings, during a run."""

import sys
import time
from argparse import ArgumentParser
from collections.abc import Sequence
from uuid import uuid4

import redis

from benchmarks.installation import scratch_installation
from benchmarks.load.database import RefusedError, claim


def main(arguments: Sequence[str] | None = None) -> int:
    parser = ArgumentParser("python -m benchmarks.load", description=__doc__)
    add = parser.add_argument
    add("--database", metavar="URL", required=True, help="PostgreSQL: empty, or filled by this")
    add("--redis", metavar="URL", default="redis://127.0.0.1:6379/0", help="(%(default)s)")
    add("--bookings", type=int, default=500_000, help="stored, at least (%(default)s)")
    add("--a-day", type=int, default=500, help="bookings (%(default)s)")
    add("--seconds", type=float, default=90, help="of measuring (%(default)s)")
    add("--think", type=float, default=3, help="mean seconds between a user's pages (%(default)s)")
    add("--rush", type=float, default=10, help="seconds without think time (%(default)s)")
    add("--seed", type=int, default=1, help="of the users' choices")
    options = parser.parse_args(arguments)
    if not 20 <= options.a_day <= 1000 or not 1 <= options.bookings / options.a_day <= 5000:
        parser.error("--a-day must be from 20 to 1,000, and --bookings from 1 to 5,000 times that.")
    if min(options.seconds, options.rush) <= 0 or options.think < 0:
        parser.error("--seconds and --rush must be above 0, and --think must not be below it.")
    try:
        filled = claim(options.database, (options.bookings, options.a_day))
        with redis.Redis.from_url(options.redis) as server:
            server.ping()
    except RefusedError as error:
        parser.error(str(error))
    except (redis.RedisError, ValueError) as error:
        parser.error(f"Redis cannot be used: {error}")
    queue = {"REDIS_URL": options.redis, "TINKERPLAN_REDIS_PREFIX": f"load-{uuid4().hex}:"}
    _say("Migrating")
    with scratch_installation(options.database, **queue):
        from benchmarks.load import filling, measurement

        if not filled:
            filling.fill_history(options.bookings, options.a_day, _say)
        _say("Planning the days around today")
        filling.bring_up_to_today(options.a_day)
        return 0 if measurement.measure(options, _say) else 1


def _say(step: str) -> None:
    print(f"{time.strftime('%X')} {step}", file=sys.stderr)
