// The three figures at the head of the results, led by the one that answers the question.

import { find, make } from "dom";

const ORDER = { size: ["networks", "participants", "power"], power: ["power", "networks", "participants"], detect: ["detectable", "participants"] };
let figures = null;
let saved = null; // The networks of the file as it was last read or saved.

export const figuresShown = () => figures;
export const networksShown = () => figures?.[0].number ?? null;

/** Take the enrolment in view as the one that later edits are measured from. */
export function markSaved() {
  saved = find("#headline").ariaBusy === "true" ? null : networksShown();
  find("#change")?.remove();
}

export function showHeadline(headline, question, isSaved) {
  figures = headline;
  if (isSaved) saved = networksShown();
  const change = saved === null || question !== "size" ? 0 : networksShown() - saved;
  const since = change && make("span", { id: "change" }, `${change > 0 ? "+" : "−"}${Math.abs(change).toLocaleString("en")} since saving`);
  const shown = ORDER[question].flatMap((name) => headline.filter((figure) => figure.name === name)).slice(0, question === "detect" ? 2 : 3);
  find("#headline").replaceChildren(
    ...shown.map(({ name, value, label, short }) =>
      make("div", { class: `${name} ${short ? "short" : ""}` }, make("dt", {}, label), make("dd", {}, make("b", { "data-figure": name }, value), name === "networks" && since)),
    ),
  );
  find("#headline").ariaBusy = "false";
}
