"""Navigation, forms and error pages, which all pages share."""

import re
from pathlib import Path

import pytest
from django import forms
from django.conf import settings
from django.test import Client
from django.urls import reverse
from django.views.defaults import server_error

from tests.pages import HOSTILE, client_for, text
from tinkerplan.broker.models import Broker

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize(
    ("role", "links"),
    [
        (
            "admin",
            ["Days", "Service desk", "Bookings", "Import", "Carriers", "Insight", "Settings"],
        ),
        ("planner", ["Days", "Service desk", "Bookings", "Import", "Carriers", "Insight"]),
        ("service", ["Service desk", "Bookings", "Import"]),
        ("carrier", ["My drives", "Drivers", "Availability", "Statement"]),
    ],
)
def test_navigation_by_role(role, links):
    page = client_for(role).get(reverse("accounts:password")).content.decode()
    nav = re.search(r'(?s)<nav aria-label="Main">.*?</nav>', page)[0]
    assert re.findall(r'href="/[^>]*>([^<]+)</a>', nav) == links


def test_demo_is_marked():
    client, marker = client_for("planner"), "Demo: all data is made up"
    assert marker not in text(client.get(reverse("board:days")))
    Broker.objects.update(is_demo=True)
    assert marker in text(client.get(reverse("board:days")))
    assert marker in text(Client().get(reverse("accounts:login")))


def test_error_pages(rf):
    client = client_for("service")
    assert "No access" in text(client.get(reverse("board:days")))
    assert "Page not found" in text(client.get("/nowhere/"))
    expired = Client(enforce_csrf_checks=True).post(reverse("accounts:login"))
    assert "This form has expired" in text(expired)
    assert "Something went wrong" in text(server_error(rf.get("/")))


def test_form_shows_label_help_and_error_as_text():
    class Form(forms.Form):
        seats = forms.IntegerField(help_text=HOSTILE)
        active = forms.BooleanField(required=False)
        token = forms.CharField(widget=forms.HiddenInput, required=False)

    page = str(Form({"seats": "many"}))
    assert '<label for="id_seats">Seats</label>' in page
    assert '<label for="id_active">Active</label>' in page
    assert "Enter a whole number." in page
    assert 'name="token"' in page
    assert "&lt;img" in page
    assert "<img" not in page


def test_templates_have_no_inline_script_or_style():
    inline = re.compile(r"""<script(?![^>]*\bsrc=)|<style|\sstyle=|\son[a-z]+=["']""")
    templates = list(Path(settings.TEMPLATES[0]["DIRS"][0]).rglob("*.html"))
    assert templates
    assert [path for path in templates if inline.search(path.read_text("utf-8"))] == []
