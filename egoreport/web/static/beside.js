// Side by side: a design that is kept, against the one being edited.

import { find, make, table } from "dom";
import { current, refresh, restart } from "draft";
import { figuresShown } from "headline";

let kept = null;

export const keptText = () => kept;

const told = ({ label, old, new: now }) => make("span", {}, `${label}: ${old} → `, make("b", {}, now));

export function showComparison({ figures, unit, rows }) {
  const designs = table(["Design", "Kept", "Now"], figures.map(({ label, old, new: now }) => [label, old, now]));
  const steps = table(["Each change, in turn", "Adds", unit, "Power"], rows.map((row) => [row.changes.map(told), row.added, row.networks, row.power]));
  find("#designs").replaceChildren(...(rows.length ? [designs, steps] : []));
  find("#unchanged").hidden = rows.length > 0;
  find("#beside").ariaBusy = "false";
}

function keep(text) {
  kept = text;
  find("#beside").hidden = text === null;
  find("#keeping").hidden = text !== null;
  showComparison({ figures: [], rows: [] });
  find(text === null ? "#keep" : "#beside h2").focus();
  refresh();
}

// Only a design whose results are in view can be kept.
const keepThis = () => figuresShown() && find("#problems").hidden && keep(current().text);
find("#keep").addEventListener("click", keepThis);
find("#keep-again").addEventListener("click", keepThis);
find("#release").addEventListener("click", () => keep(null));
find("#restore").addEventListener("click", () => restart(kept));
