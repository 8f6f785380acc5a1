// The keyboard's place in the page, which no redrawing may lose.

const CONTROLS = "input, select, textarea, button, summary, a[href]";
const inView = (element) => element?.isConnected && element.getClientRects().length > 0;
let lastInMain = null;

document.addEventListener("focusin", ({ target }) => target.closest("main") && (lastInMain = target));

/** Change the page. If that takes away what had the focus, the nearest control before it gets it. */
export function keepingFocus(change) {
  const held = document.activeElement;
  if (held === document.body) return change();
  const all = [...document.querySelectorAll(CONTROLS)];
  const before = held.closest("#messages") ? [lastInMain] : all.slice(0, all.indexOf(held) + 1).reverse();
  change();
  if (document.activeElement !== document.body && inView(document.activeElement)) return;
  [held, ...before, ...all].find(inView)?.focus();
}

/** Put the focus on the field with this key, or on the first one in this section. Say if there is one. */
export function focusOn(id) {
  const place = document.getElementById(id);
  const control = place?.querySelector(":checked:not(option)") ?? place?.querySelector("input, select, textarea") ?? place;
  if (!inView(control)) return false;
  control.focus();
  control.select?.();
  return true;
}
