"""One POST that ends in time, whatever the server does. No redirect is followed."""

import socket
import threading
from concurrent.futures import Future
from contextlib import closing, suppress
from http.client import HTTPException

import urllib3
from django.utils.translation import gettext_noop
from urllib3.connection import HTTPConnection, HTTPSConnection

from tinkerplan.outbox.errors import NotSentError

MOST_BYTES = 10_000
TOO_SLOW = gettext_noop("no answer in time")


def post(url: str, headers: dict[str, str], body: bytes, seconds: float) -> tuple[int, bytes]:
    """The status and, unless that is a success, the start of the answer.

    A socket's time-out is for each read and leaves out the name look-up, so a thread does the
    work while this one watches the clock.
    """
    answer: Future[tuple[int, bytes]] = Future()
    sockets: list[socket.socket] = []
    given_up = threading.Event()

    def ask() -> tuple[int, bytes]:
        address = urllib3.util.parse_url(url)
        kind = HTTPSConnection if address.scheme == "https" else HTTPConnection
        host, port = (address.host or "").strip("[]"), address.port or kind.default_port
        with closing(kind(host, port, timeout=seconds)) as connection:
            connection.connect()
            sockets.append(connection.sock)
            # What was reported as not sent must not leave afterwards.
            if given_up.is_set():
                raise TimeoutError
            connection.request("POST", address.request_uri, body, headers, preload_content=False)
            with closing(connection.getresponse()) as response:
                # A server that fails after saying yes has taken the message all the same.
                return response.status, b"" if response.status < 300 else response.read(MOST_BYTES)

    def work() -> None:
        try:
            answer.set_result(ask())
        except Exception as error:
            answer.set_exception(error)

    threading.Thread(target=work, daemon=True).start()
    try:
        return answer.result(seconds)
    except urllib3.exceptions.NewConnectionError as error:
        raise NotSentError(gettext_noop("no connection")) from error
    except (TimeoutError, urllib3.exceptions.TimeoutError) as error:
        raise NotSentError(TOO_SLOW) from error
    except (OSError, HTTPException, urllib3.exceptions.HTTPError) as error:
        raise NotSentError(
            gettext_noop("a broken connection (%s)") % type(error).__name__
        ) from error
    finally:
        given_up.set()
        for open_socket in sockets:
            # Not the TLS socket's own method, which first turns encryption off.
            with suppress(OSError):
                socket.socket.shutdown(open_socket, socket.SHUT_RDWR)
