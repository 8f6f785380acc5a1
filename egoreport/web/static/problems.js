// The list of what stands between the draft and its results.

import { button, counted, find, make } from "dom";
import { focusOn } from "focus";
import { figuresShown } from "headline";

function goTo({ key, line }) {
  const field = [...document.querySelectorAll(".field")].find(({ dataset }) => dataset.covers.split(" ").includes(key));
  if (key && !find("#inputs").inert && focusOn(field?.querySelector("[aria-describedby]").id ?? `section-${key}`)) return;
  const box = find("#toml");
  const lines = box.value.split("\n");
  const start = line > 1 ? lines.slice(0, line - 1).join("\n").length + 1 : 0;
  box.focus();
  box.setSelectionRange(start, start + (lines[line - 1]?.length ?? 0));
}

let troubled = null;

/** Whether this text has problems. Those of an earlier text stay in view until its results come. */
export const hasProblems = (text) => text === troubled;

export function showProblems(problems, text) {
  troubled = problems.length ? text : null;
  const [any, none] = [problems.length > 0, figuresShown() === null];
  find("#problems").hidden = find("#blocked").hidden = !any;
  find("#findings").hidden = find("#headline").hidden = any && none;
  const what = problems.every(({ missing }) => missing) ? `${counted(problems.length, "figure")} still to give.` : `${counted(problems.length, "problem")} to put right.`;
  find("#blocked a").textContent = what + (none ? "" : " The greyed results are from before.");
  find("#problems ul").replaceChildren(...problems.map((problem) => make("li", {}, problem.text, " ", button("Go there", () => goTo(problem), "link"))));
}
