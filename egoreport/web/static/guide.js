// The guided start, one step at a time.

import { showDiagram } from "diagram";
import { find, keyed, make, write } from "dom";
import { current, edit, settle } from "draft";
import { focusOn } from "focus";
import { makeSection } from "sections";

const showStep = keyed(find("#step"), (step) => makeSection(step, edit));
let at = 0;
let pressed = false; // Whether Next was pressed before this step's questions were all answered.

export function show({ steps, diagram, problems, reading }, force) {
  const step = steps[at];
  const wrong = problems.filter(({ missing }) => !missing);
  const blank = pressed ? step.waiting.filter((key) => !wrong.some((problem) => problem.key === key)) : [];
  showStep([step], [...wrong, ...blank.map((key) => ({ key, missing: true, beside: "Answer this to go on." }))], force);
  find("#steps").replaceChildren(...steps.map(({ title }, each) => make("li", { "aria-current": each === at && "step", class: each < at && "done" }, title)));
  find("#back").hidden = at === 0;
  find("#conventions").hidden = at < steps.length - 1;
  write(find("#next"), at < steps.length - 1 ? "Next" : "Work out the size");
  write(find("#said-back"), reading);
  showDiagram(diagram);
}

export const clear = () => showStep([]);

function move(to) {
  [at, pressed] = [to, false];
  show(current(), true);
  find("#step h2").focus();
  scrollTo(0, 0);
}

/** `finish` is called when the last step has all its answers. */
export function start(finish) {
  find("#back").addEventListener("click", () => move(at - 1));
  find("#guide form").addEventListener("submit", async (event) => {
    event.preventDefault();
    await settle();
    const { steps } = current();
    if (!steps) return;
    if (!steps[at].waiting.length) return at < steps.length - 1 ? move(at + 1) : finish();
    pressed = true;
    show(current(), false);
    focusOn(steps[at].waiting[0]);
  });
}
