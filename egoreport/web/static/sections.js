// A titled group of fields, in the form or the guide, and the buttons that add more.

import { keyed, make, write } from "dom";
import { makeField, showProblems } from "fields";

/** Return a function that shows buttons, each of which makes one edit. */
function buttons(parent, kind, edit) {
  const create = (tool) => {
    const name = tool.about && `${tool.label} ${tool.about}`;
    const click = () => edit(tool.edit, { force: true, focus: tool.focus });
    return { element: make("button", { type: "button", class: kind, "aria-label": name, click }, tool.label) };
  };
  return keyed(parent, create, JSON.stringify);
}

export function makeSection({ id }, edit) {
  const [title, tools] = [make("h2", { tabindex: -1 }), make("span", { class: "tools" })];
  const [help, problem] = [make("p", { class: "about" }), make("div", { class: "problem" })];
  const grid = make("div", { class: "fields" });
  const reading = make("p", { class: "reading", "data-reads": id });
  const showFields = keyed(grid, (field) => makeField(field, edit), (field) => `${field.id} ${field.control}`);
  const showTools = buttons(tools, "link", edit);

  function show(section, problems, force) {
    write(title, section.title);
    write(help, section.help);
    showTools(section.tools);
    showFields(section.fields, problems, force);
    showProblems(problem, problems.filter(({ key }) => section.covers?.includes(key)), edit);
  }
  return { element: make("section", { id: `section-${id}` }, title, help, problem, grid, tools, reading), show };
}

export function makeAdditions({ title }, edit) {
  const [named, others] = [make("div", { class: "adders" }), make("div", { class: "adders" })];
  const [showNamed, showOthers] = [buttons(named, "add", edit), buttons(others, "add", edit)];
  const pilot = make("button", { type: "button", class: "link", "data-opens": "pilot" }, "Take figures from pilot data");
  const rest = make("details", {}, make("summary", {}, "Other settings"), others);
  const element = make("section", { id: "additions" }, make("h2", {}, title), make("span", { class: "tools" }, pilot), named, rest);
  return { element, show: (now) => (showNamed(now.adders), showOthers(now.others)) };
}
