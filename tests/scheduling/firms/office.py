"""A planner at a firm's page, and the person who gets a link."""

import re

from django.test import Client
from django.urls import reverse

from scheduling.firms.people import last_link
from tests.factories import make_carrier, make_user
from tests.pages import client_for, text
from tinkerplan.accounts.models import AuditEntry, User
from tinkerplan.outbox.models import Message
from tinkerplan.outbox.secret_links import whole_body

ADDRESS = "dispatch@example.com"
PHRASE = "a made-up phrase"


class Office:
    def __init__(self):
        self.carrier, self.planner = make_carrier(), client_for("planner")
        self.url = reverse("firms:firm", args=[self.carrier.pk])

    def page(self):
        return text(self.planner.get(self.url))

    def invite(self, email=ADDRESS, name=""):
        return self.planner.post(self.url, {"email": email, "name": name}, follow=True)

    def invited(self, email=ADDRESS):
        self.invite(email)
        return User.objects.get(username=email)

    def member(self, email=ADDRESS):
        user = make_user("carrier", self.carrier)
        user.email = email
        user.save()
        return user

    def press(self, button, user, **data):
        url = reverse(f"firms:{button}", args=[self.carrier.pk, user.pk])
        fresh = User.objects.filter(pk=user.pk).first()
        return self.planner.post(url, {"replaces": last_link(fresh), **data}, follow=True)


def link_in(body):
    return re.search(r"http\S+/join/\S+", body)[0]


def newest_link():
    return link_in(whole_body(Message.objects.latest("pk")))


def works(link):
    return "Save and log in" in text(Client().get(link, follow=True))


def open_form(link):
    """A function that sends the form which the link leads to."""
    browser = Client()
    form = browser.get(link).url

    def choose(password=PHRASE, again=None):
        data = {"new_password1": password, "new_password2": again or password}
        return browser.post(form, data, follow=True)

    return choose


def logs_in(username, password=PHRASE):
    data = {"username": username, "password": password}
    return Client().post(reverse("accounts:login"), data).status_code == 302


def is_in(browser):
    return browser.get(reverse("accounts:password")).status_code == 200


def actions():
    entries = AuditEntry.objects.filter(subject_type="accounts.user")
    return list(entries.values_list("action", flat=True))
