"""Each check fails on a page that has its fault."""

from tests.accessibility.checks import axe_faults, keeps_focus, menu_faults, tab_faults

BAD = """<header><nav><a href="#nowhere">Skip</a></nav></header><main id="content">
  <input><p style="color: #999">Pale</p>
  <p style="color: #999; background-image: linear-gradient(#fff, #eee)">Undecided</p>
  <i class="icon" style="background: #ddd">&nbsp;</i>
  <button tabindex="-1">Skipped</button>
  <button style="outline: none">Bare</button>
  <button style="outline: 2px solid #eee">Faint</button>
  <p style="display: grid; overflow: hidden"><button style="outline-offset: 2px">Cut</button></p>
  <p style="position: relative"><button>Covered</button><b style="position: absolute; inset: 0"></b>
  </p><details class="menu"><summary>Stays</summary><p class="menu-items">Text</p></details>
  <details class="menu" onkeydown="if (event.key === 'Escape') this.open = false">
    <summary>Drops</summary><p class="menu-items"><button>Item</button></p></details>
  <button id="trap" onkeydown="event.preventDefault()">Trap</button><button>Beyond</button>
</main>"""
EXPECTED = [
    ("label:", "<input"),
    ("color-contrast:", "Pale"),
    ("under 4.5", "Undecided"),
    ("under 3", ".icon"),
    ("does not skip", "content"),
    ("Tab skips", "Skipped"),
    ("no outline", "Bare"),
    ("faint outline", "Faint"),
    ("cut off", "Cut"),
    ("covered", "Covered"),
    ("Tab is", "trapped"),
    ("does not reach", "Beyond"),
    ("takes no focus", "Stays"),
    ("stays open", "Stays"),
    ("give the focus back", "Drops"),
]


def test_each_check_can_fail(page):
    page.set_content(BAD)
    found = axe_faults(page) + tab_faults(page, skip=True) + tab_faults(page) + menu_faults(page)
    assert [pair for pair in EXPECTED if not any(all(w in f for w in pair) for f in found)] == []
    trap = page.locator("#trap")
    assert not keeps_focus(page, trap, lambda: trap.evaluate("n => { n.outerHTML += '' }"))
