// The form beside the results.

import { button, counted, find, keyed, write } from "dom";
import { edit } from "draft";
import { focusOn } from "focus";
import { makeAdditions, makeSection } from "sections";

const root = find("#inputs");
const showSections = keyed(find("#sections"), (section) => (section.adders ? makeAdditions : makeSection)(section, edit));

/** Show a draft. With `force`, even the field that is being typed in takes its value. */
export function show({ editable, sections, borrowed }, problems, force) {
  root.inert = !editable;
  if (!sections) return;
  showSections(sections, problems, force);
  showBorrowed(borrowed);
  showHint();
}

export const clear = () => showSections([]);

/** Put each sentence of the reading under the section that it reads. */
export function showReading(sentences) {
  for (const place of root.querySelectorAll(".reading")) {
    write(place, sentences.filter(([section]) => section === place.dataset.reads).map(([, text]) => text).join(" "));
    place.ariaBusy = "false";
  }
}

function showBorrowed(borrowed) {
  const banner = find("#borrowed");
  const keys = borrowed.map(({ key }) => key);
  banner.hidden = !keys.length;
  if (banner.dataset.keys === keys.join()) return;
  banner.dataset.keys = keys.join();
  const blanks = Object.fromEntries(keys.map((key) => [key, null]));
  banner.replaceChildren(
    `${counted(keys.length, "text")} from the sample would go into your appendix. `,
    button("Show me", () => focusOn(keys[0]), "link"),
    " ",
    button("Clear them", () => edit(blanks, { force: true, focus: "section-words" }), "link"),
  );
}

/** On a wide screen, the help of the field in hand stands at the foot of the form. */
function showHint() {
  const field = document.activeElement.closest("#inputs .field");
  write(find("#hint"), field?.querySelector(".help").textContent ?? "Select any field, and its meaning is explained here.");
}

root.addEventListener("submit", (event) => event.preventDefault());
root.addEventListener("focusin", showHint);
