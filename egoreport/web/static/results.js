// The results of the draft. Whatever is not yet of the draft as it stands is greyed.

import { keptText, showComparison } from "beside";
import { button, counted, find, make, progress } from "dom";
import { edit } from "draft";
import { showFigure } from "figures";
import { focusOn, keepingFocus } from "focus";
import { showReading } from "form";
import { showHeadline } from "headline";
import { asked } from "question";
import { events } from "requests";

const PARTS = "#headline, #inputs .reading, #beside, #remarks, #words, #tests, #figures figure";
let running = new AbortController();

export function stop() {
  running.abort();
  find("#findings").dataset.finished = false;
  find("#working").replaceChildren();
  for (const element of document.querySelectorAll(PARTS)) element.ariaBusy = "true";
}

function showRemark({ kind, text, ways }) {
  const buttons = ways.flatMap((way) => [" ", button(way.label, () => focusOn(way.focus) || edit(way.edit, { force: true, focus: way.focus }), "link")]);
  return make("li", { class: kind === "Warning" ? "warning" : "notice" }, make("b", {}, `${kind}. `), text, ...buttons);
}

function showResult({ remarks, text }) {
  const warnings = remarks.filter(({ kind }) => kind === "Warning");
  keepingFocus(() => find("#remarks").replaceChildren(...remarks.map(showRemark)));
  find("#remarked").textContent = warnings.length ? counted(warnings.length, "warning") : "Statement";
  find("#remarked").classList.toggle("warned", warnings.length > 0);
  find("#tests pre").textContent = text;
  find("#remarks").ariaBusy = find("#tests").ariaBusy = "false";
}

function showStatement({ statement, plain_words, notes }) {
  find("#statement").replaceChildren(...statement.split("\n\n").map((paragraph) => make("p", {}, paragraph)));
  find("#plain-words").textContent = plain_words;
  find("#notes").replaceChildren(...notes.map((note) => make("li", { class: "notice" }, note)));
  find("#words").ariaBusy = "false";
}

/** Work out a study's text and show each part as it comes. `onProblems` is told if it has any. */
export async function follow(text, isSaved, onProblems) {
  stop();
  const { signal } = (running = new AbortController());
  const [started, question] = [performance.now(), asked()];
  let figures = 0;
  let pending = false;
  for await (const event of events("results", { text, kept: keptText(), detect: question === "detect" }, signal)) {
    if (event.problems) onProblems(event.problems);
    if (event.headline) {
      showHeadline(event.headline, question, isSaved);
      if (!pending) onProblems([]);
    }
    pending = event.pending ?? pending;
    if (event.reading) showReading(event.reading);
    if (event.result) showResult(event.result);
    if (event.comparison) showComparison(event.comparison);
    if (event.statement) showStatement(event.statement);
    if (event.figure) showFigure(event.figure, figures++);
    if (event.drawn) [...find("#figures").children].slice(figures).forEach((figure) => figure.remove());
    const slow = event.progress && performance.now() - started > 400;
    find("#working").replaceChildren(...(slow ? progress(event.progress) : pending ? ["The simulation check is still to come."] : []));
  }
  find("#working").replaceChildren();
  find("#findings").dataset.finished = true;
}
