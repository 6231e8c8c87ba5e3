"""A PostgreSQL and a Redis of the tests' own, which they may crash."""

import os
import pwd
import random
import shutil
import signal
import socket
import subprocess
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import psycopg

from tests.fixtures.system import is_alive, wait_until


def find_postgres():
    """The folder with its programs. Debian keeps them off the PATH."""
    debian = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"), reverse=True)
    initdb = shutil.which("initdb") or next(iter(debian), None)
    return initdb and Path(initdb).resolve().parent


def free_port():
    """Below the ports that the system hands out, so that it stays free during a restart."""
    while True:
        port = random.SystemRandom().randrange(20_000, 32_000)
        with suppress(OSError), socket.create_server(("127.0.0.1", port)):
            return port


class Program:
    """A process with a log, and all that it starts."""

    def __init__(self, command, log, **options):
        self.command, self.log, self.options = list(map(str, command)), log, options
        self.process = None

    def start(self):
        with self.log.open("a") as log:
            self._from = log.tell()
            self.process = psutil.Popen(
                self.command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, **self.options
            )

    @property
    def output(self):
        """Since it was last started."""
        return self.log.read_bytes()[self._from :].decode(errors="replace")

    @property
    def running(self):
        return self.process is not None and self.process.poll() is None

    def family(self):
        return [self.process, *self.process.children(recursive=True)] if self.running else []

    def kill(self):
        if self.running:
            # Or it would replace its children while they are being listed.
            self.process.suspend()
            family = self.family()
            for process in family:
                with suppress(psutil.NoSuchProcess):
                    process.kill()
            self.process.wait()
            wait_until(lambda: not any(map(is_alive, family)))


class Server(Program):
    def start(self):
        super().start()
        wait_until(lambda: self._ready() or not self.running, lambda: self.output)
        assert self.running, self.output

    def _ready(self):
        # By its own word, so that whatever else might have the port is never spoken to.
        return "ready to accept connections" in self.output.lower()


class Redis(Server):
    """It keeps nothing on disk, so each start is empty."""

    def __init__(self, folder):
        port = free_port()
        self.url = f"redis://127.0.0.1:{port}/0"
        options = ["--bind", "127.0.0.1", "--port", port, "--save", "", "--appendonly", "no"]
        super().__init__(["redis-server", *options], folder / "redis.log", cwd=folder)


class Postgres(Server):
    def __init__(self, folder):
        programs, data, port = find_postgres(), folder / "postgres", free_port()
        self.url = f"postgres://tinkerplan@127.0.0.1:{port}/postgres"
        data.mkdir()
        options = {"cwd": data, "env": {"PATH": os.defpath, "LC_ALL": "C"}}
        if os.getuid() == 0:
            # It refuses to run as root.
            nobody = pwd.getpwnam("nobody")
            options |= {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}
            os.chown(data, nobody.pw_uid, nobody.pw_gid)
            folder.chmod(0o711)
        new = ["--username=tinkerplan", "--auth=trust", "--encoding=UTF8", "--no-sync", data]
        made = subprocess.run([programs / "initdb", *new], capture_output=True, **options)
        assert made.returncode == 0, made.stderr
        # Without fsync a commit still outlives the server, though not the machine.
        command = [programs / "postgres", "-D", data, "-h", "127.0.0.1", "-p", port, "-k", "", "-F"]
        super().__init__(command, folder / "postgres.log", **options)

    def crash(self):
        """As `pg_ctl stop --mode=immediate` does: the next start has to recover from the log."""
        if self.running:
            self.process.send_signal(signal.SIGQUIT)
            self.process.wait(60)

    @contextmanager
    def blocking(self, table):
        """Holds up writes to the table. Gives a function that lists the statements that wait."""
        holder = psycopg.connect(self.url)

        def waiting():
            holder.execute("SELECT pg_stat_clear_snapshot()")
            rows = holder.execute("SELECT query FROM pg_stat_activity WHERE wait_event_type='Lock'")
            return [query for (query,) in rows]

        try:
            holder.execute(f"LOCK TABLE {table} IN SHARE MODE")
            yield waiting
        finally:
            holder.close()
