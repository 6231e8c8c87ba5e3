"""The board and its dialogs by keyboard, and the focus when part of a page is replaced."""

from playwright.sync_api import expect

from bookings.models import Booking
from scheduling.plans.versions import current_plan
from tests.accessibility.checks import (
    axe_faults,
    has_focus,
    keeps_focus,
    menu_faults,
    pop_up_faults,
    tab_faults,
)
from tests.test_permissions import DAY


def test_the_board_and_what_replaces_itself(site):
    """One test, as the world takes longer to make than each of these to run."""
    for part in (the_board, moving_a_booking, the_name_sign, a_refresh, an_htmx_swap):
        part(site, site.page)


def the_board(site, page):
    site.open("board:day", f"#booking={site.arguments['shares']}")
    expect(page.locator("#timeline [aria-selected=true] .shared")).to_be_visible()
    assert tab_faults(page) + axe_faults(page) + menu_faults(page) == []
    dialog = page.locator("#dialog")
    for opener in ("#do-move", "#do-split"):
        assert pop_up_faults(page, page.locator(opener), dialog, takes_focus=True) == []

    page.locator("#export summary").press("Enter")
    page.keyboard.press("Shift+Tab")
    expect(page.locator("#export .menu-items")).to_be_hidden()


def moving_a_booking(site, page):
    keys = page.keyboard

    def tab_to(selector):
        control = page.locator(selector)
        assert any(keys.press("Tab") or has_focus(control) for _ in range(12)), selector

    def drive_of(reference):
        return current_plan(DAY).placements.get(booking__reference=reference).pickup.drive.number

    assert drive_of("C") != drive_of("A")
    tab_to("#search-box")
    tab_to("#bookings")
    keys.press("Home")
    page.locator("#selected-booking", has_text="Cor Terug").wait_for()
    keys.press("Enter")
    assert page.evaluate("unseen(document.activeElement)") is None
    tab_to("#do-move")
    keys.press("Enter")
    keys.type("Eigen")
    keys.press("Enter")
    page.locator("#dialog [data-confirm]", has_text="Move Cor Terug to drive").wait_for()
    keys.type("The driver may wait")
    assert axe_faults(page) + tab_faults(page) == []
    page.get_by_label("Reason").press("Enter")
    page.locator("#toast").wait_for()
    site.settle()
    assert drive_of("C") == drive_of("A")
    expect(page.locator("#do-move")).to_be_focused()


def the_name_sign(site, page):
    site.open("trip:page")
    opener, sign = page.locator("[data-sign]").first, page.locator(".sign").first
    assert pop_up_faults(page, opener, sign, takes_focus=True) == []
    opener.press("Enter")
    assert tab_faults(page) == []


def a_refresh(site, page):
    def rename():
        Booking.objects.filter(reference="C").update(name="Cor Thuis")
        page.evaluate("dispatchEvent(new Event('online'))")

    site.open("desk:arrivals")
    assert keeps_focus(page, page.locator("#arrivals a[href^='tel:']").first, rename)


def an_htmx_swap(site, page):
    site.open("desk:queue")
    page.locator("button[id^=send-]").first.press("Enter")
    link = page.locator("#queue[hx-get] tbody a").last
    assert keeps_focus(page, link, lambda: None)
