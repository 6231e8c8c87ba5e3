"""The command `python -m benchmarks.repairs`: how quick and how small the repairs of a day are."""

import socket
import sys
from argparse import ArgumentParser
from collections import Counter
from collections.abc import Sequence
from email import message_from_bytes, policy
from statistics import median
from typing import Any

from aiosmtpd.controller import Controller

from benchmarks.installation import scratch_installation


class Inbox:
    def __init__(self) -> None:
        self.subjects: dict[str, str] = {}

    async def handle_DATA(self, server: Any, session: Any, envelope: Any) -> str:
        message = message_from_bytes(envelope.content, policy=policy.default)
        self.subjects[str(message["To"])] = str(message["Subject"])
        return "250 OK"


def main(arguments: Sequence[str] | None = None) -> int:
    parser = ArgumentParser("python -m benchmarks.repairs", description=__doc__)
    parser.add_argument("--bookings", type=int, default=500)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--time-limit", type=int, default=30, help="of the night's run, in seconds")
    parser.add_argument("--database", metavar="URL", help="an empty one, in place of SQLite")
    options = parser.parse_args(arguments)

    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    mail = Controller(inbox := Inbox(), "127.0.0.1", port)
    mail.start()
    with scratch_installation(options.database, EMAIL_URL=f"smtp://127.0.0.1:{port}"):
        from benchmarks.disrupted_day import DisruptedDay

        day = DisruptedDay(options.bookings, options.seed, "joint", options.time_limit)
        day.play()
        day.check_the_end(inbox.subjects)
    mail.stop()

    repairs = day.repairs
    print(f"| {len(repairs)} repairs | Median | Most |\n|---|--:|--:|")
    for title, values in {
        "Seconds to propose": [r.seconds_to_propose for r in repairs],
        "Seconds to store and publish": [r.seconds_to_publish for r in repairs],
        "Seconds for both": [r.seconds_to_propose + r.seconds_to_publish for r in repairs],
        "Cost, €": [r.cost for r in repairs],
    }.items():
        print(f"| {title} | {median(values):.2f} | {max(values):.2f} |")
    print("\n| Uninvolved customers moved | Repairs |\n|--:|--:|")
    for moved, times in sorted(Counter(r.others_moved for r in repairs).items()):
        print(f"| {moved} | {times} |")
    print(f"\nFlagged back-up taxis: {sum(r.flagged for r in repairs)}. Faults: {len(day.faults)}.")
    for fault in day.faults:
        print(fault, file=sys.stderr)
    return int(bool(day.faults))


if __name__ == "__main__":
    sys.exit(main())
