// One key of the study file as a labelled control, with its help and its problems.

import { button, keyed, make, write } from "dom";

function box({ id, control }, edit) {
  const prose = control === "text";
  const input = make(prose ? "textarea" : "input", {
    id,
    rows: prose && 1,
    spellcheck: String(prose),
    autocapitalize: !prose && "off",
    input: () => edit({ [id]: input.value }),
  });
  function show({ value, placeholder }, force) {
    // What is being typed is left alone, since the file's spelling of it may differ.
    if (force || document.activeElement !== input || !document.hasFocus()) {
      if (input.value !== value) input.value = value;
    }
    input.placeholder = placeholder ?? "";
  }
  return { input, show };
}

function list({ id }, edit) {
  const input = make("select", { id, change: () => edit({ [id]: input.value }) });
  const showOptions = keyed(input, ({ value, label }) => ({ element: new Option(label, value) }), JSON.stringify);
  function show({ options, value }) {
    showOptions(options.map(({ value, label }) => ({ value, label })));
    input.value = value;
  }
  return { input, show };
}

function cards({ id }, edit) {
  const input = make("div", { id, role: "radiogroup", "aria-labelledby": `${id}-label` });
  const card = (option) => {
    const radio = make("input", { type: "radio", name: id, change: () => edit(option.edit ?? { [id]: option.value }) });
    const [title, about] = [make("b"), make("small")];
    const show = (now, chosen) => {
      write(title, now.label);
      write(about, now.about);
      radio.checked = now.value === chosen;
    };
    return { element: make("label", {}, radio, make("span", {}, title, " ", about)), show };
  };
  const showCards = keyed(input, card, (option) => option.value);
  return { input, show: ({ options, value }) => showCards(options, value) };
}

export function makeField(field, edit) {
  const { id, control } = field;
  const { input, show: showValue } = ({ cards, list }[control] ?? box)(field, edit);
  const label = make("label", { id: `${id}-label`, for: control !== "cards" && id });
  const help = make("p", { id: `${id}-help`, class: "help" });
  const tag = make("span", { id: `${id}-tag`, class: "tag" });
  const key = make("p", { class: "key" }, make("code", {}, field.key ?? id.replace(/^other_outcomes\.\d+\./, "")), tag);
  const problem = make("div", { id: `${id}-problem`, class: "problem", "aria-live": "polite" });
  const element = make("div", { class: `field ${control}` }, label, help, input, key, problem);
  input.setAttribute("aria-describedby", `${id}-problem ${id}-tag ${id}-help`);

  function show(now, problems, force) {
    const own = problems.filter(({ key }) => now.covers.includes(key));
    element.dataset.covers = now.covers.join(" ");
    write(label, now.label);
    write(help, now.help);
    write(tag, now.tag);
    element.classList.toggle("borrowed", Boolean(now.borrowed));
    element.classList.toggle("troubled", own.some(({ missing }) => !missing));
    input.setAttribute("aria-invalid", own.length > 0);
    showValue(now, force);
    showProblems(problem, own.map((each) => ({ ...each, text: each.beside })), edit);
  }
  return { element, show };
}

export function showProblems(place, problems, edit) {
  const parts = problems.map(({ text, remove }) => make("p", {}, text, " ", remove && button("Remove it", () => edit(remove, { force: true }), "link")));
  if (place.textContent !== parts.map((part) => part.textContent).join("")) place.replaceChildren(...parts);
}
