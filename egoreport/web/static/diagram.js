// The trial as the guide has understood it so far: one network in each arm.

import { find, make } from "dom";

const MOST_DRAWN = 7;

function shape(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

function person(x, y, role, { treated, measured }) {
  const kind = treated.includes(role) ? "person treated" : "person";
  const body = role === "index" ? shape("rect", { x: x - 11, y: y - 11, width: 22, height: 22, rx: 4, class: kind }) : shape("circle", { cx: x, cy: y, r: 8.5, class: kind });
  const ring = shape("circle", { cx: x, cy: y, r: role === "index" ? 19 : 12.5, class: "measured" });
  return measured.includes(role) ? [ring, body] : [body];
}

function arm(title, trial) {
  const count = Math.min(Math.max(Math.round(trial.members ?? 3), 1), MOST_DRAWN);
  const xs = Array.from({ length: count }, (_, at) => 100 + (at - (count - 1) / 2) * Math.min(52, 166 / Math.max(count - 1, 1)));
  const picture = shape(
    "svg",
    { viewBox: "0 0 200 112", "aria-hidden": true, class: trial.members ? "" : "uncounted" },
    ...xs.map((x) => shape("line", { x1: 100, y1: 24, x2: x, y2: 94 })),
    ...person(100, 24, "index", trial),
    ...xs.flatMap((x) => person(x, 94, "member", trial)),
  );
  return make("div", { class: "arm" }, make("b", {}, title), make("span", {}, trial.index), picture, make("span", {}, trial.counted));
}

export function showDiagram(trial) {
  const keys = [
    trial.treated.length > 0 && make("span", {}, make("i", { class: "treated" }), trial.who_is_treated),
    trial.measured.length > 0 && make("span", {}, make("i", { class: "measured" }), trial.who_is_measured),
  ];
  find("#diagram").replaceChildren(
    make("p", {}, trial.randomised),
    arm("Intervention", trial),
    arm("Control", { ...trial, treated: [] }),
    make("figcaption", {}, ...keys),
  );
}
