"""The command `python -m benchmarks insight`: a month's study, on the product's own workers."""

import os
from argparse import ArgumentParser
from collections.abc import Sequence
from tempfile import TemporaryDirectory

import django
from django.core.management import call_command


def main(arguments: Sequence[str] | None = None) -> int:
    parser = ArgumentParser("python -m benchmarks insight", description=__doc__)
    parser.add_argument("--bookings", type=int, default=1548, help="in all (1548)")
    parser.add_argument("--days", type=int, default=31, choices=range(1, 93), metavar="DAYS")
    parser.add_argument("--seed", type=int, default=1, help="of the demo's generator (1)")
    options = parser.parse_args(arguments)
    if options.bookings < options.days:
        parser.error("give at least one booking for each day")

    with TemporaryDirectory(prefix="tinkerplan-benchmark-") as home:
        # Never a real installation's database, and no outside server.
        for name in list(os.environ):
            if name.endswith("_URL") or name.startswith(("TINKERPLAN_", "TWILIO_")):
                del os.environ[name]
        os.environ |= {"TINKERPLAN_HOME": home, "DJANGO_SETTINGS_MODULE": "tinkerplan.settings"}
        django.setup()
        call_command("migrate", verbosity=0)
        from benchmarks.insight_study import run

        return run(options.bookings, options.days, options.seed)
