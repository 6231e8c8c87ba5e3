"""The command `python -m benchmarks.insight`: a month's study, on the product's own workers."""

from argparse import ArgumentParser
from collections.abc import Sequence

from benchmarks.installation import scratch_installation


def main(arguments: Sequence[str] | None = None) -> int:
    parser = ArgumentParser("python -m benchmarks.insight", description=__doc__)
    parser.add_argument("--bookings", type=int, default=1548, help="in all (1548)")
    parser.add_argument("--days", type=int, default=31, choices=range(1, 93), metavar="DAYS")
    parser.add_argument("--seed", type=int, default=1, help="of the demo's generator (1)")
    options = parser.parse_args(arguments)
    if options.bookings < options.days:
        parser.error("give at least one booking for each day")

    with scratch_installation():
        from benchmarks.insight_study import run

        return run(options.bookings, options.days, options.seed)


if __name__ == "__main__":
    raise SystemExit(main())
