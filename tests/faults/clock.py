"""One false clock for several processes. It runs, and a jump reaches all of them at once."""

import mmap
import struct
from datetime import timedelta

import time_machine

OFFSET = struct.Struct("q")


class Clock:
    def __init__(self, file):
        if not file.exists():
            file.write_bytes(OFFSET.pack(0))
        with file.open("r+b") as opened:
            self._nanoseconds = memoryview(mmap.mmap(opened.fileno(), 0)).cast(OFFSET.format)
        self._travel = time_machine.travel(0)

    def __enter__(self):
        real = time_machine.escape_hatch.time.time_ns
        self._travel.start().time_ns = lambda: real() + self._nanoseconds[0]
        return self

    def __exit__(self, *details):
        self._travel.stop()

    def shift(self, by):
        self._nanoseconds[0] += by // timedelta(microseconds=1) * 1000
