from html.parser import HTMLParser

import pytest

from tests.factories import make_user


@pytest.fixture
def admin(db, client):
    user = make_user("admin")
    client.force_login(user)
    return user


class FormValues(HTMLParser):
    """What a browser would send for the inputs of a page, left as they are."""

    def __init__(self, html):
        super().__init__()
        self.values = {}
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        if tag == "select":
            self.select = attrs["name"]
        elif tag == "option" and "selected" in attrs:
            self.values[self.select] = attrs["value"]
        elif tag == "input" and attrs.get("type") == "checkbox":
            if "checked" in attrs:
                self.values[attrs["name"]] = "on"
        elif tag == "input" and "disabled" not in attrs:
            self.values[attrs["name"]] = attrs.get("value", "")


@pytest.fixture
def submit(admin, client):
    """Open a form, change these fields (None unticks a box) and save it."""

    def submit(url, **changes):
        values = FormValues(client.get(url).text).values | changes
        return client.post(url, {key: value for key, value in values.items() if value is not None})

    return submit
