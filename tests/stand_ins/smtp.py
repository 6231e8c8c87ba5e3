"""A real mail server on this machine, which keeps what it is given."""

import asyncio
import queue
import threading
from contextlib import contextmanager
from email import message_from_bytes, policy

import pytest
from aiosmtpd.smtp import SMTP


class Mailbox:
    def __init__(self):
        self.messages = []
        self.unknown_addresses = set()
        # "busy", "silent" or "no goodbye".
        self.fault = None
        self.connections = 0

    @property
    def recipients(self):
        return sorted(message["To"] for message in self.messages)

    def connect(self):
        self.connections += 1
        return asyncio.Protocol() if self.fault == "silent" else SMTP(self, hostname="localhost")

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address in self.unknown_addresses:
            return "550 No such user"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        if self.fault == "busy":
            return "451 Try again later"
        self.messages.append(message_from_bytes(envelope.content, policy=policy.default))
        return "250 OK"

    async def handle_QUIT(self, server, session, envelope):
        return "500 " + "x" * 9000 if self.fault == "no goodbye" else "221 Bye"


async def serve(mailbox, started):
    loop, stopped = asyncio.get_running_loop(), asyncio.Event()
    server = await loop.create_server(mailbox.connect, "127.0.0.1", 0)
    started.put((server.sockets[0].getsockname(), lambda: loop.call_soon_threadsafe(stopped.set)))
    await stopped.wait()
    server.close()


@contextmanager
def mail_server():
    """Gives its mailbox and its address."""
    mailbox, started = Mailbox(), queue.SimpleQueue()
    # The loop never runs in the test's thread, where Playwright may have one.
    thread = threading.Thread(target=asyncio.run, args=[serve(mailbox, started)], daemon=True)
    thread.start()
    address, stop = started.get(timeout=60)
    try:
        yield mailbox, address
    finally:
        stop()
        thread.join()


@pytest.fixture
def smtp(settings):
    with mail_server() as (mailbox, (settings.EMAIL_HOST, settings.EMAIL_PORT)):
        yield mailbox
