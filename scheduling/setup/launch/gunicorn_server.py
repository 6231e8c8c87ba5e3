"""The production web server: gunicorn's processes, each with a few threads."""

import errno
import ipaddress
import socket
import time
from typing import Any
from urllib.parse import urlsplit

from django.core.management import CommandError
from django.core.servers.basehttp import get_internal_wsgi_application
from django.db import connections
from gunicorn.app.base import BaseApplication
from gunicorn.glogging import Logger
from gunicorn.workers.gthread import ThreadWorker

# Each keeps a connection to the database.
THREADS = 4
# For each request that a process is answering already.
HEAD_START_SECONDS = 0.004


def listen(bind: str, *, only_local: bool) -> socket.socket:
    """Here, because gunicorn would try for seconds and then not say why it failed."""
    try:
        parts = urlsplit(f"//{bind}")
        host = ipaddress.ip_address((parts.hostname or "").replace("localhost", "127.0.0.1"))
        if parts.port is None:
            raise ValueError
    except ValueError:
        raise CommandError("--bind takes an IP address and a port, like 127.0.0.1:8000.") from None
    if only_local and not host.is_loopback:
        raise CommandError("--local serves this machine alone. Bind to 127.0.0.1.")
    family = socket.AF_INET6 if host.version == 6 else socket.AF_INET
    try:
        return socket.create_server((str(host), parts.port), family=family)
    except OSError as error:
        why = "is in use" if error.errno == errno.EADDRINUSE else f"is refused ({error.strerror})"
        raise CommandError(f"{bind} {why}. Choose another with --bind.") from None


class ProductLogger(Logger):
    """Leaves handlers and formats to the settings, which keep personal data out."""

    def setup(self, cfg: Any) -> None:
        self.error_log.propagate = True


class LeastBusyWorker(ThreadWorker):
    """A process's threads share one core, so a busy one lets an idle one take a request first."""

    def accept(self, *arguments: Any) -> None:
        if self.nr_conns:
            time.sleep(HEAD_START_SECONDS * min(self.nr_conns, THREADS))
        super().accept(*arguments)


class Server(BaseApplication):
    def __init__(self, listener: socket.socket, workers: int) -> None:
        self.options = {
            "bind": f"fd://{listener.detach()}",
            "workers": workers,
            "worker_class": LeastBusyWorker,
            "threads": THREADS,
            # The processes are forks that share the loaded code.
            "preload_app": True,
            "graceful_timeout": 20,
            # A connection that is kept would tie its requests to one process, however busy.
            "keepalive": 0,
            "limit_request_line": 8190,
            "logger_class": ProductLogger,
            # What a proxy says is judged in one place, `tinkerplan.serving.proxies`.
            "forwarded_allow_ips": "",
            "control_socket_disable": True,
        }
        super().__init__()

    def load_config(self) -> None:
        for name, value in self.options.items():
            # Older versions have no control socket.
            if name in self.cfg.settings:
                self.cfg.set(name, value)

    def load(self) -> Any:
        application = get_internal_wsgi_application()
        connections.close_all()
        return application
