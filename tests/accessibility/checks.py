"""Each check gives a list of what is wrong with the page as it stands."""

from pathlib import Path

from axe_playwright_python.base import AXE_SCRIPT

COLOURS, TABBING = (Path(__file__).with_name(f"{n}.js").read_text() for n in ("colours", "tabbing"))
TAGS = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa", "best-practice"]
RUN_AXE = """async (tags) => {
  const options = { runOnly: tags, preload: false, selectors: false, elementRef: true };
  options.resultTypes = ["violations", "incomplete"];
  const { violations, incomplete } = await axe.run(options);
  const nodes = (rules) => rules.flatMap(({ id, nodes }) => nodes.map((node) => ({ id, ...node })));
  const told = (node) => `${node.id}: ${node.html.slice(0, 130)} ${node.failureSummary}`;
  const undecided = nodes(incomplete).filter(({ id }) => id === "color-contrast");
  return {
    violations: nodes(violations).map(told),
    texts: undecided.map(({ html, element }) => [html.slice(0, 130), textContrast(element)]),
    marks: markContrasts(),
  };
}"""
# Of a date and time: its five parts and its picker.
MOST_STOPS_IN_A_CONTROL = 7


def axe_faults(page):
    """Axe's own, and the contrast of the texts that it cannot judge and of bars and lines."""
    # `evaluate` is not subject to the page's content security policy, which stays on.
    if not page.evaluate(f"({COLOURS})(), 'axe' in window"):
        page.evaluate(AXE_SCRIPT)
    found = page.evaluate(RUN_AXE, TAGS)
    return found["violations"] + [
        f"contrast of {ratio:.2f}, under {least}: {what}"
        for kind, least in (("texts", 4.5), ("marks", 3))
        for what, ratio in dict(found[kind]).items()
        if ratio < least
    ]


def tab_faults(page, skip=False):
    """Tabs through the page or its open dialog. With `skip`, it takes the link past the top bar."""
    page.evaluate(f"({COLOURS})(); ({TABBING})()")
    if skip and page.evaluate("Boolean(document.querySelector('header nav'))"):
        page.keyboard.press("Tab")
        page.keyboard.press("Enter")
        if not page.evaluate("tabbing.skipped()"):
            return ["the first link does not skip to the content"]
    stops = stuck = 0
    while stuck < MOST_STOPS_IN_A_CONTROL and (to_go := page.evaluate("tabbing.toGo()")):
        for _ in range(to_go):
            page.keyboard.press("Tab")
        before, stops = stops, page.evaluate("tabbing.stops")
        stuck = stuck + to_go if stops == before else 0
    faults = page.evaluate("[...tabbing.faults, ...tabbing.missed()]")
    return faults + (["Tab is trapped"] if stuck >= MOST_STOPS_IN_A_CONTROL else [])


def pop_up_faults(page, opener, pop_up, takes_focus=False):
    """Enter opens it, the focus goes in, and Escape closes it and gives the focus back."""
    name = " ".join(opener.text_content().split())
    opener.press("Enter")
    pop_up.wait_for()
    if not takes_focus:
        page.keyboard.press("Tab")
    faults = [] if pop_up.evaluate("n => n.matches(':focus-within')") else ["takes no focus"]
    page.keyboard.press("Escape")
    # A dialog's `close` event comes with the next frame.
    page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")
    if pop_up.is_visible():
        faults.append("stays open on Escape")
    elif not has_focus(opener):
        faults.append("does not give the focus back")
    return [f"“{name}” {fault}" for fault in faults]


def menu_faults(page, menus="details.menu"):
    return [
        fault
        for menu in page.locator(menus).filter(visible=True).all()
        for fault in pop_up_faults(page, menu.locator("> summary"), menu.locator("> .menu-items"))
    ]


def has_focus(control):
    return control.evaluate("node => node === document.activeElement")


def keeps_focus(page, control, change):
    """Whether its successor has the focus once `change` has replaced it."""
    control.focus()
    old = control.element_handle()
    change()
    page.wait_for_function("node => !node.isConnected", arg=old)
    return has_focus(control)
