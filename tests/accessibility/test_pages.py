"""Axe, contrast, Tab and the menus: on the main pages of each role, and on all when thorough."""

import pytest
from django.test import Client

from tests.accessibility.checks import axe_faults, menu_faults, tab_faults
from tests.test_permissions import DAY, ROUTES, is_api, rolled_back

PERIOD = f"?first={DAY}&last={DAY}"
# What fills a page. The board is in test_keyboard.py.
FILLED = {
    "board:day": "#booking=A",
    "board:version": "#drive=1",
    "desk:lookup": "?q=Klant",
    **{f"insight:{name}": PERIOD for name in ("savings", "service", "discounts", "demand")},
}
MAIN = [
    "accounts:login",
    "board:days",
    "bookings:list",
    "bookings:add",
    "bookings:import",
    "desk:day",
    "desk:queue",
    "desk:lookup",
    "portal:day",
    "trip:page",
    "customer:page",
    "statements:mine_month",
    "insight:savings",
    "insight:lab_new",
    "setup:broker",
]
# Tab draws a frame for each stop, so the other pages get it only when thorough.
TABBED = {"accounts:login", "bookings:add", "trip:page", "customer:page"}


def faults(page, label, keys=True):
    found = axe_faults(page)
    if keys:
        # The top bar is the same on all, and is gone through with the board.
        found += tab_faults(page, skip=True) + menu_faults(page, "main .menu")
    return [f"{label}: {' '.join(fault.split())}" for fault in found]


@pytest.mark.slow
def test_the_main_pages(site):
    found = []
    for name in MAIN:
        site.open(name, FILLED.get(name, ""))
        found += faults(site.page, name, keys=name in TABBED)
    assert not found, "\n".join(found)


@pytest.mark.thorough
def test_every_page_unfolded_also_on_a_phone(site):
    def is_page(name):
        client, path = site.address(name)
        response = rolled_back((client or Client()).get, path + FILLED.get(name, ""))
        return (
            response.status_code == 200 and b"<!doctype html>" in response.getvalue()[:99].lower()
        )

    # The API's one page is Swagger UI, whose markup is not ours to mend.
    names = [name for name in ROUTES if not is_api(name) and is_page(name)]
    assert set(MAIN) < set(names)
    page, found = site.page, []
    for name in names:
        page.set_viewport_size({"width": 390, "height": 720})
        site.open(name, FILLED.get(name, ""))
        page.evaluate("document.querySelectorAll('details:not(.menu)').forEach((d) => d.open = 1)")
        for width in (390, 1280):
            page.set_viewport_size({"width": width, "height": 720})
            site.settle()
            found += faults(page, f"{name} at {width} px")
    assert not found, "\n".join(found)
