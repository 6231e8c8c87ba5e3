import argparse
import resource
import signal
import sys
import time
import traceback
from itertools import count
from pathlib import Path
from tempfile import mkdtemp

from benchmarks.installation import scratch_installation

NAMES = ("csv", "xlsx", "problem", "distances", "trips")
# For one input, of processor time. The first also loads the solvers.
MOST_SECONDS, MOST_SECONDS_AT_FIRST = 5, 60
MOST_MEMORY = 4 * 2**30


class Hang(BaseException):
    """Not an Exception, which a reader might catch."""


def _give_up(*_details: object) -> None:
    raise Hang


def fuzz(reader: str, seed: int, seconds: float, folder: Path) -> int:
    """Returns how many kinds of fault it found, and keeps an input for each."""
    from benchmarks.fuzzing.readers import input_for, try_input
    from tinkerplan.accounts.models import User

    user = User.objects.get_or_create(username="fuzzing", role="planner")[0]
    taken, failed, kinds, end = 0, 0, set(), time.process_time() + seconds
    for number in count():
        if time.process_time() > end:
            break
        data = input_for(reader, seed, number)
        signal.setitimer(signal.ITIMER_PROF, MOST_SECONDS if taken else MOST_SECONDS_AT_FIRST)
        try:
            taken += try_input(reader, data, user)
        except (Exception, Hang) as error:
            failed += 1
            last = traceback.extract_tb(error.__traceback__)[-1]
            if (kind := (last.filename, last.lineno, f"{error!r:.40}")) not in kinds:
                kinds.add(kind)
                path = folder / f"{reader}-{seed}-{number}"
                path.write_bytes(data)
                path.with_suffix(".txt").write_text(traceback.format_exc(), errors="replace")
                print(f"{path}: {error!r:.200} in {last.name}", flush=True)
        finally:
            signal.setitimer(signal.ITIMER_PROF, 0)
    print(f"{reader}: {number:,} inputs, {taken:,} taken, {failed:,} faults", flush=True)
    return len(kinds)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.fuzzing")
    parser.add_argument("--seconds", type=float, default=10, help="of CPU, for each reader")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--readers", nargs="+", choices=NAMES, default=NAMES)
    parser.add_argument("--database", metavar="URL", help="an empty PostgreSQL database")
    options = parser.parse_args()
    signal.signal(signal.SIGPROF, _give_up)
    resource.setrlimit(resource.RLIMIT_DATA, (MOST_MEMORY, MOST_MEMORY))
    folder = Path(mkdtemp(prefix="tinkerplan-fuzzing-"))
    with scratch_installation(options.database):
        found = sum(fuzz(name, options.seed, options.seconds, folder) for name in options.readers)
    if not found:
        folder.rmdir()
    return int(found > 0)


if __name__ == "__main__":
    sys.exit(main())
