// Keeping the keyboard's place when part of a page is replaced.
const CONTROLS = "a[href], button, summary, input, select, textarea, [tabindex]";

// Buttons with the same words differ in their form or their command.
const likeness = (node) =>
  [node.tagName, node.getAttribute("href"), node.form?.getAttribute("action"), node.dataset.command, node.name, node.textContent].join();

// Call it before the change, and what it returns afterwards. That says whether anything has the focus.
export function holdFocus() {
  const held = document.activeElement;
  if (held === document.body) return () => false;
  const wanted = likeness(held);
  const alike = () => [...document.querySelectorAll(CONTROLS)].filter((node) => likeness(node) === wanted);
  const place = alike().indexOf(held);
  return () => {
    if (!held.isConnected && document.activeElement === document.body) {
      (held.id ? document.getElementById(held.id) : alike()[place])?.focus({ preventScroll: true });
    }
    return document.activeElement !== document.body;
  };
}
