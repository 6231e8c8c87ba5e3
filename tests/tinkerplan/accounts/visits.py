"""A person at the login pages, with an authenticator app."""

import re
from base64 import b32decode
from datetime import timedelta

from django.apps import apps
from django.test import Client
from django.urls import reverse
from django_otp.oath import totp

from tests.pages import text

PASSWORD, PHRASE = "made-up-password", "a made-up phrase"
NEW = dict.fromkeys(["new_password1", "new_password2"], PHRASE)
STEP = timedelta(seconds=30)


class Visitor(Client):
    def __init__(self, address="192.0.2.1"):
        super().__init__(REMOTE_ADDR=address)

    def send(self, page, **data):
        return self.post(reverse(f"accounts:{page}"), data)

    def log_in(self, name, password=PASSWORD, **more):
        return self.send("login", username=str(name), password=password, **more)

    @property
    def is_in(self):
        return self.get(reverse("accounts:account")).status_code == 200

    def read_key(self):
        return App(text(self.get(reverse("accounts:two_step_on"))))

    def set_up(self):
        app = self.read_key()
        shown = text(self.send("two_step_on", code=app.code(), password=PASSWORD))
        return app, recovery_codes(shown)


class App:
    def __init__(self, page):
        self.key = b32decode(re.search(r"([A-Z2-7]{4} ?){8}", page)[0].replace(" ", ""))

    def code(self):
        return f"{totp(self.key):06}"

    def wrong(self):
        near = {totp(self.key, drift=drift) for drift in (-1, 0, 1)}
        return f"{min({1, 2, 3, 4} - near):06}"


def recovery_codes(page):
    return re.findall(r"(?:[a-z2-7]{4}-){3}[a-z2-7]{4}", page)


def all_tables():
    return str([list(model._base_manager.values()) for model in apps.get_models()])
