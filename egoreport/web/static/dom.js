// Elements are made here, from text alone, so nothing in a study can become markup.

export const find = (selector) => document.querySelector(selector);

export function make(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...children.filter(Boolean));
  return element;
}

export const button = (label, click, kind = "") => make("button", { type: "button", class: kind, click }, label);

export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

export const progress = ({ task, done, total }) => [
  make("progress", { "aria-label": task, max: total, value: done || null }),
  ` ${task}…`,
];

/** Return a table. The first cell of each row is its heading, and a cell is a text or a list of nodes. */
export function table(titles, rows) {
  const cell = (content, at) => make(at ? "td" : "th", { scope: !at && "row" }, ...[content].flat());
  const head = make("tr", {}, ...titles.map((title) => make("th", { scope: "col" }, title)));
  return make("table", {}, make("thead", {}, head), make("tbody", {}, ...rows.map((row) => make("tr", {}, ...row.map(cell)))));
}

/** Set an element's text, without making a screen reader hear the same words again. */
export function write(element, text = "") {
  if (element.textContent !== text) element.textContent = text;
}

/** Return a function that keeps a parent's children in step with a list, without remaking any that stay. */
export function keyed(parent, create, keyOf = (item) => item.id) {
  const parts = new Map();
  return (items, ...rest) => {
    const keys = items.map(keyOf);
    for (const [key, part] of parts) {
      if (keys.includes(key)) continue;
      part.element.remove();
      parts.delete(key);
    }
    items.forEach((item, at) => {
      if (!parts.has(keys[at])) parts.set(keys[at], create(item));
      const { element, show } = parts.get(keys[at]);
      if (parent.children[at] !== element) parent.insertBefore(element, parent.children[at] ?? null);
      show?.(item, ...rest);
    });
  };
}
