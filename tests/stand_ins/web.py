"""A local HTTP server that answers with JSON, or fails in a chosen way."""

import json
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, unquote, urlsplit

from django.core.cache import cache

# What any server may do in place of answering: a status and a body, or a name in `_Handler`.
FAULTS = {
    "error": (500, b"<h1>Internal Server Error</h1>"),
    "busy": (429, b'{"message": "Too Many Requests"}'),
    "moved": (302, b""),
    "empty": (200, b""),
    "page": (200, b"<html>Log in to the network</html>"),
    "null": (200, b"null"),
    "list": (200, b"[]"),
    "bare": (200, b"{}"),
    "hang up": "hang_up",
    "silence": "silence",
    "trickle": "trickle",
}


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_GET(self):
        stand_in, parts = self.server.stand_in, urlsplit(self.path)
        stand_in.asked.append(self.path)
        fault = stand_in.fault(self.path) if callable(stand_in.fault) else stand_in.fault
        if isinstance(fault, str):
            fault = FAULTS[fault]
        with suppress(OSError):
            if isinstance(fault, str):
                self.close_connection = True
                return getattr(self, fault)()
            if not fault and len(self.path) > stand_in.longest_url:
                fault = 414, b""
            query = {name: values[-1] for name, values in parse_qs(parts.query).items()}
            status, body = fault or stand_in.answer(unquote(parts.path), query)
            body = body if isinstance(body, bytes) else json.dumps(body).encode()
            self.begin(status, len(body))
            self.wfile.write(body)

    def begin(self, status, length):
        self.send_response(status)
        self.send_header("Content-Type", "application/json")
        self.send_header("Content-Length", str(length))
        self.end_headers()

    def hang_up(self):
        self.begin(200, 100)
        self.wfile.write(b'{"co')

    def silence(self):
        self.server.stand_in.ended.wait(60)

    def trickle(self):
        self.begin(200, 100_000)
        while not self.server.stand_in.ended.wait(0.02):
            self.wfile.write(b" ")

    def log_message(self, *args):
        pass


class StandIn:
    """Set `fault` to a name in FAULTS, a status and body, or a function of the path giving one."""

    longest_url = 8000

    def __init__(self):
        self.asked, self.fault, self.ended = [], None, threading.Event()

    def __enter__(self):
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.stand_in = self
        self.url = f"http://127.0.0.1:{self._server.server_port}"
        threading.Thread(target=self._server.serve_forever, args=[0.01], daemon=True).start()
        return self

    def __exit__(self, *error):
        self.ended.set()
        self._server.shutdown()
        self._server.server_close()
        # The next stand-in may get this port, and must not inherit its failures.
        cache.clear()
