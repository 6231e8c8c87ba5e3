"""The real solver, forked from a worker that has loaded it, and held in its search on request."""

import os
import time
from importlib import import_module

from scheduling.engine import child, process
from tests.fixtures import warm_engine


class Fork:
    """As much of `Popen` as `SolverProcess` uses."""

    def __init__(self, errors):
        (its_in, our_in), (our_out, its_out) = os.pipe(), os.pipe()
        self.pid, self.returncode = os.fork(), None
        if not self.pid:
            try:
                os.setsid()
                for number, fd in enumerate((its_in, its_out, errors.fileno())):
                    os.dup2(fd, number)
                os.closerange(3, 1024)
                child.main()
            finally:
                os._exit(0)
        os.close(its_in)
        os.close(its_out)
        self.stdin, self.stdout = os.fdopen(our_in, "wb"), os.fdopen(our_out, "rb")

    def kill(self):
        if self.returncode is None:
            os.kill(self.pid, 9)

    def wait(self, timeout=None):
        if self.returncode is None:
            self.returncode = os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])


def install(home):
    for module in warm_engine.MODULES:
        import_module(module)
    step = child.Reporter.step

    def held_step(*arguments):
        step(*arguments)
        while (home / "hold").exists():
            (home / f"held.{os.getpid()}").touch()
            time.sleep(0.05)

    child.Reporter.step, process.start_child = held_step, Fork
