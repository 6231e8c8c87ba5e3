// Judges each press of Tab: where the focus went, and whether it can be seen there.
() => {
  const CONTROLS = "a[href], button, input, select, textarea, summary, [tabindex]:not([tabindex='-1'])";
  const scope = document.querySelector("dialog:modal") ?? document;
  const named = (node) => node.outerHTML.replace(/\s+/g, " ").slice(0, 110);
  const group = (node) => (node.type === "radio" ? [...document.getElementsByName(node.name)] : [node]);
  const usable = (node) => !node.matches(":disabled") && !node.closest("[inert]") && node.checkVisibility({ visibilityProperty: true });
  const follows = (node, other) => Boolean(other.compareDocumentPosition(node) & Node.DOCUMENT_POSITION_FOLLOWING);
  let at = null;
  // Asked anew each time, because a map is drawn only when it comes near.
  const ahead = () => [...scope.querySelectorAll(CONTROLS)].filter((node) =>
    (!at || follows(node, at)) && usable(node) && node === (group(node).find((one) => one.checked) ?? group(node)[0]));

  const [first] = ahead();

  function opening(node) {
    const open = { left: 0, top: 0, right: innerWidth, bottom: innerHeight };
    for (let part = node.parentElement; part !== document.body && part; part = part.parentElement) {
      if (getComputedStyle(part).overflow === "visible") continue;
      const box = part.getBoundingClientRect();
      for (const side of ["left", "top"]) open[side] = Math.max(open[side], box[side]);
      for (const side of ["right", "bottom"]) open[side] = Math.min(open[side], box[side]);
    }
    return open;
  }

  // The outline may be on the control, on its label, or on what it holds or is held by.
  window.unseen = (control) => {
    const outlined = (node) => node && getComputedStyle(node).outlineStyle !== "none" && parseFloat(getComputedStyle(node).outlineWidth) > 0;
    const node = [control, ...(control.labels ?? []), control.firstElementChild, control.parentElement]
      .find((one) => outlined(one) && one.getBoundingClientRect().width > 4);
    if (!node) return "no outline";
    const { outlineColor, outlineOffset, outlineStyle } = getComputedStyle(node);
    const [box, open, out] = [node.getBoundingClientRect(), opening(node), parseFloat(outlineOffset) + 1];
    // The browser's own outline has two colours.
    if (outlineStyle !== "auto" && contrast(outlineColor, out > 0 ? node.parentElement : node) < 3) return "a faint outline";
    const sides = [box.left - out >= open.left, box.top - out >= open.top, box.right + out <= open.right, box.bottom + out <= open.bottom];
    if (sides.filter(Boolean).length < 2) return "its outline is cut off";
    const shows = [...node.getClientRects()].some((line) => [0.1, 0.5, 0.9].some((share) => {
      const between = (from, to) => Math.max(line[from], open[from]) * (1 - share) + Math.min(line[to], open[to]) * share;
      const top = document.elementFromPoint(between("left", "right"), between("top", "bottom"));
      return node.contains(top) || top === control;
    }));
    return shows ? null : "covered or out of sight";
  };

  window.tabbing?.stop.abort();
  window.tabbing = { faults: [], stops: 0, left: false, stop: new AbortController() };
  tabbing.toGo = () => (tabbing.left || !document.hasFocus() || (at && !at.matches("main") && document.activeElement === document.body) ? 0 : ahead().length || 1);
  tabbing.missed = () => ahead().map((node) => `Tab does not reach ${named(node)}`);
  // The next stop must then be the first of the content.
  tabbing.skipped = () => Boolean((at = document.querySelector("main:target")));
  addEventListener("keyup", ({ key }) => {
    const now = document.activeElement;
    // A date has a stop for each of its parts.
    if (key !== "Tab" || now === at || tabbing.left) return;
    if (now === document.body || (at && !follows(now, at))) {
      // After the last control comes the browser's own bar or, without one, the first again.
      if (now !== document.body && now !== first) tabbing.faults.push(`Tab goes back to ${named(now)}`);
      return (tabbing.left = true);
    }
    for (const node of ahead()) if (follows(now, node)) tabbing.faults.push(`Tab skips ${named(node)}`);
    if (unseen(now)) tabbing.faults.push(`focus cannot be seen (${unseen(now)}) on ${named(now)}`);
    at = now;
    tabbing.stops += 1;
  }, { capture: true, signal: tabbing.stop.signal });

  const top = Object.assign(document.createElement("span"), { tabIndex: -1 });
  (scope.body ?? scope).prepend(top);
  top.focus();
  top.addEventListener("blur", () => setTimeout(() => top.remove()));
}
