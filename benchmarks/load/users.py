"""Users at once, each on a connection of their own, as a browser would be."""

import gzip
import re
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass
from http.client import HTTPConnection, HTTPException
from http.cookies import SimpleCookie
from itertools import cycle
from random import Random
from urllib.parse import urlencode

from django.conf import settings
from django.test import Client
from django.utils.crypto import get_random_string

from benchmarks.load.report import Answer
from benchmarks.load.visits import KINDS, Facts, Kind, Step, Visits
from tinkerplan.accounts.models import Role, User

PATIENCE_SECONDS = 60


class Browser:
    def __init__(self, port: int, user: User | None) -> None:
        self.connection = HTTPConnection("127.0.0.1", port, timeout=PATIENCE_SECONDS)
        self.cookies = {settings.CSRF_COOKIE_NAME: get_random_string(32)}
        if user:
            client = Client()
            client.force_login(user)
            self.cookies |= {name: cookie.value for name, cookie in client.cookies.items()}

    def take(self, step: Step) -> Answer:
        """A form's time includes the page that it leads to."""
        began = time.perf_counter()
        try:
            status, location, page = self._ask(step.url, step.form)
            if step.form and status == 302:
                status, location, page = self._ask(location, None)
        except (OSError, HTTPException) as error:
            self.connection.close()
            return Answer(step.page, time.perf_counter() - began, f"{step.url}: {error!r}")
        seconds, fault = time.perf_counter() - began, ""
        if status != 200:
            fault = f"{step.url}: status {status}"
        elif not re.search(step.sign, page, re.DOTALL):
            fault = f"{step.url}: the answer lacks {step.sign}"
        return Answer(step.page, seconds, fault)

    def _ask(self, url: str, form: dict[str, str] | None) -> tuple[int, str, str]:
        headers = {
            "Cookie": "; ".join(f"{name}={value}" for name, value in self.cookies.items()),
            "Accept-Encoding": "gzip",
            "Accept-Language": "en",
        }
        if form:
            headers["Content-Type"] = "application/x-www-form-urlencoded"
            headers["X-CSRFToken"] = self.cookies[settings.CSRF_COOKIE_NAME]
        sent = urlencode(form) if form else None
        self.connection.request("POST" if form else "GET", url, sent, headers)
        response = self.connection.getresponse()
        body = response.read()
        for line in response.headers.get_all("Set-Cookie", []):
            self.cookies |= {name: one.coded_value for name, one in SimpleCookie(line).items()}
        if response.getheader("Content-Encoding") == "gzip":
            body = gzip.decompress(body)
        return response.status, response.getheader("Location", ""), body.decode()


@dataclass
class Visitor:
    kind: Kind
    browser: Browser
    visits: Visits

    def look_around(self) -> list[Answer]:
        """Each of its visits once."""
        with closing(self.browser.connection):
            return [self.browser.take(s) for visit in self.kind.weights for s in visit(self.visits)]

    def work(self, until: float, think: float) -> list[Answer]:
        random, weights = self.visits.random, self.kind.weights
        answers: list[Answer] = []
        with closing(self.browser.connection):
            while True:
                (visit,) = random.choices(list(weights), list(weights.values()))
                for step in visit(self.visits):
                    pause = think * random.uniform(1 / 3, 5 / 3)
                    if time.monotonic() + pause >= until:
                        return answers
                    time.sleep(pause)
                    answers.append(self.browser.take(step))


def visitors(port: int, facts: Facts, seed: int) -> list[Visitor]:
    found: list[Visitor] = []
    for kind in KINDS:
        users = cycle(User.objects.filter(role=kind.role).order_by("pk") or [None])
        for _, user in zip(range(kind.users), users, strict=False):
            carrier = user.works_for.carrier_id if user and user.role == Role.CARRIER else 0
            visits = Visits(facts, Random(f"{seed} {len(found)}"), carrier)
            found.append(Visitor(kind, Browser(port, user), visits))
    return found


def at_once(everyone: Sequence[Visitor], seconds: float, think: float) -> list[Answer]:
    until = time.monotonic() + seconds
    with ThreadPoolExecutor(len(everyone)) as pool:
        each = pool.map(lambda visitor: visitor.work(until, think), everyone)
        return [answer for answers in each for answer in answers]
