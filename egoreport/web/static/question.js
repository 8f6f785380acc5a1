// The switch between the three questions. Two of them fix the number of networks.

import { find, keyed } from "dom";
import { current, edit, refresh } from "draft";
import { makeField } from "fields";
import { networksShown } from "headline";

const radios = [...document.querySelectorAll('[name="question"]')];
const showSize = keyed(find("#size"), (field) => makeField(field, edit));
let ofFixedSize = "power";

export const asked = () => (current().fixed ? ofFixedSize : "size");

export function show({ size, fixed, editable }, problems, force) {
  find("#question").inert = !editable;
  for (const radio of radios) radio.checked = radio.value === asked();
  showSize(fixed ? [size] : [], problems, force);
}

function choose({ target: { value } }) {
  const { size, fixed } = current();
  if (value === "size") return edit({ [size.id]: null }, { force: true });
  ofFixedSize = value;
  fixed ? refresh() : edit({ [size.id]: String(networksShown() ?? "") }, { force: true });
}

for (const radio of radios) radio.addEventListener("change", choose);
