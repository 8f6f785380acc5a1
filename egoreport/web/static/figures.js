// The report's figures, in the report's own typeface. In a wider one, their titles would be clipped.

import { find, make } from "dom";
import { bytes } from "requests";

const FACES = { regular: {}, bold: { weight: "bold" }, italic: { style: "italic" } };
let faces = null;

const load = async ([name, descriptors]) => document.fonts.add(new FontFace("Report Serif", await bytes(`font/${name}`), descriptors));

export function showFigure({ name, svg, alt, caption }, at) {
  faces ??= Promise.allSettled(Object.entries(FACES).map(load));
  const picture = new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
  picture.setAttribute("role", "img");
  picture.setAttribute("aria-label", alt);
  const figure = make("figure", { id: `figure-${name}` }, picture, make("figcaption", {}, caption));
  const last = find("#figures").children[at];
  last ? last.replaceWith(figure) : find("#figures").append(figure);
}
