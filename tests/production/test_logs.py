"""Real failures that repeat a canary, which the log must not."""

import logging
import re
import smtplib
import sys
import threading
import warnings

import pytest
import urllib3
from django.db import connection, transaction
from django.test import Client
from django.urls import reverse
from pydantic import TypeAdapter

from scheduling.plans import tasks
from tests.factories import make_user
from tests.pages import client_for
from tests.stand_ins.smtp import smtp  # noqa: F401
from tinkerplan.accounts.models import User
from tinkerplan.logs.strays import log_strays
from tinkerplan.outbox.models import Message

CANARY = "kanarie"
logger = logging.getLogger("scheduling.anywhere")


def test_requests_are_logged_by_route(db, log, monkeypatch):
    visitor = Client(enforce_csrf_checks=True, raise_request_exception=False)
    visitor.get(reverse("customer:page", args=[CANARY]), REMOTE_ADDR="192.0.2.77")
    visitor.get(f"/{CANARY}/")
    visitor.get(f"/settings/welcome/?token={CANARY}")
    visitor.get("/", headers={"host": f"{CANARY}.example"})
    visitor.generic(CANARY, "/accounts/login/")
    visitor.post("/accounts/login/", headers={"origin": f"https://{CANARY}.example"})
    Client().post("/accounts/login/", {"username": CANARY, "password": CANARY})
    admin = client_for("admin")
    admin.raise_request_exception = False
    monkeypatch.setattr("scheduling.setup.views.overview.checklist", lambda: {}[CANARY])
    admin.get(f"/settings/?q={CANARY}")

    assert CANARY not in log().lower()
    assert "192.0.2" not in log()
    assert re.search(r"GET customer:page 404 \d+ ms", log())
    assert re.search(r"\(GET setup:index\)\n  KeyError\n.*overview.py:\d+ in index", log(), re.S)
    for part in ("DisallowedHost", "django.security.csrf: Forbidden", "OTHER accounts:login 403"):
        assert part in log()


@pytest.mark.both_databases
def test_errors_are_logged_by_type_and_place(db, log, smtp, settings, silent_port):  # noqa: F811
    def twice():
        make_user("admin")
        with transaction.atomic():
            User.objects.bulk_create([User(username=CANARY, role="admin") for _ in range(2)])

    def mail():
        smtp.unknown_addresses.add(f"{CANARY}@example.com")
        with smtplib.SMTP(settings.EMAIL_HOST, settings.EMAIL_PORT, "localhost") as server:
            server.sendmail("a@example.com", [f"{CANARY}@example.com"], "")

    failures = {
        "IntegrityError": twice,
        "SMTPRecipientsRefused": mail,
        "ValidationError": lambda: TypeAdapter(int).validate_python(CANARY),
        "MaxRetryError": lambda: urllib3.request(
            "GET", f"http://127.0.0.1:{silent_port}/?q={CANARY}", timeout=0.01, retries=1
        ),
    }
    for kind, fail in failures.items():
        with pytest.raises(Exception, match=r"(?i)kanarie|unique") as caught:
            fail()
        logger.error("It failed: %s", caught.value, exc_info=caught.value)
        assert re.search(rf"It failed: [\w.]+{kind}\n", log())
    logger.warning(f"Formatted too soon: {CANARY}")
    logger.warning("%s waits", Message(pk=7, topic=CANARY))
    logging.getLogger("library").warning("%(n)d at %(at)s", {"n": 3, "at": 52.0907})

    assert CANARY not in log()
    for part in ("test_logs.py", "Message 7 waits", "3 at […]", "urllib3.connectionpool: Retrying"):
        assert part in log()
    if connection.vendor == "postgresql":
        assert "UniqueViolation [23505 accounts_user_username_key]" in log()


def test_tasks_threads_and_warnings(log, monkeypatch, capsys):
    monkeypatch.setattr(tasks.runs, "work_on", lambda run: {}[CANARY])
    tasks.run.apply([1])
    for owner, hook in [(sys, "excepthook"), (sys, "unraisablehook"), (threading, "excepthook")]:
        monkeypatch.setattr(owner, hook, getattr(owner, hook))
    with warnings.catch_warnings(action="always"):
        log_strays()
        warnings.warn(CANARY, stacklevel=1)
    thread = threading.Thread(target=int, args=[CANARY])
    thread.start()
    thread.join()

    assert CANARY not in log() + capsys.readouterr().err
    for part in ("tasks.run failed.\n  KeyError", "UserWarning at", "not caught.\n  ValueError"):
        assert part in log()
