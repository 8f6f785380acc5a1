// The pilot panel. The page holds the file's bytes while the panel is open, and sends them with each choice.

import { find, keyed, make, progress, table } from "dom";
import { current, edit, settle } from "draft";
import { makeField } from "fields";
import { keepingFocus } from "focus";
import { tell } from "messages";
import { post, upload } from "requests";

const { most_bytes } = JSON.parse(find("#start").textContent);
const [dialog, chooser, shown] = [find("#pilot"), find("#pilot-file"), find("#pilot-found")];
const [showUsual, showOthers] = [...dialog.querySelectorAll(".fields")].map((grid) => keyed(grid, (field) => makeField(field, choose), (field) => field.id + field.control));
let [bytes, chosen, found, usual] = [null, {}, null, new Set()];
let reading = new AbortController();

function choose(typed) {
  const [[id, value]] = Object.entries(typed);
  const option = id.replace("pilot-", "");
  if (option === "sheet") chosen = {};
  if (option.endsWith("+")) chosen[option.slice(0, -1)] = document.getElementById(id.slice(0, -1)).value;
  chosen[option] = value;
  read(300);
}

function showFound({ table: { title, head, rows }, remarks, parts, printout }) {
  const part = ({ id, label, lines }) => make("label", { class: "part" }, make("input", { type: "checkbox", value: id, checked: true }), make("span", {}, make("b", {}, label), " ", ...lines.map((line) => make("small", {}, line))));
  shown.replaceChildren(
    make("h3", {}, title),
    table(head, rows),
    make("ul", { class: "remarks" }, ...remarks.map(([kind, text]) => make("li", { class: kind.toLowerCase() }, make("b", {}, `${kind}. `), text))),
    make("details", {}, make("summary", {}, "Everything that was estimated"), make("pre", { tabindex: 0 }, printout)),
  );
  find("#pilot-parts").replaceChildren(make("fieldset", {}, make("legend", {}, "Estimates to take, with their source"), ...parts.map(part)));
}

function clearFound(...content) {
  reading.abort();
  find("#pilot-take").hidden = true;
  find("#pilot-error").textContent = "";
  find("#pilot-parts").replaceChildren();
  shown.replaceChildren(...content);
}

async function read(pause = 0) {
  clearFound(make("p", {}, ...progress({ task: "Reading" })));
  const { signal } = (reading = new AbortController());
  find("#pilot-body").hidden = false;
  try {
    await new Promise((resolve) => setTimeout(resolve, pause));
    const panel = await upload("pilot", { text: current().text, name: chooser.files[0].name, chosen }, bytes, signal);
    // A list stays where it first appeared, so that it does not move while it is being used.
    for (const field of panel.fields) if (field.usual) usual.add(field.id);
    keepingFocus(() => {
      showUsual(panel.fields.filter(({ id }) => usual.has(id)), [], false);
      showOthers(panel.fields.filter(({ id }) => !usual.has(id)), [], false);
    });
    if (panel.error) return shown.replaceChildren(make("p", { class: "problem" }, panel.error));
    found = panel.found;
    showFound(panel);
    find("#pilot-take").hidden = false;
  } catch (error) {
    if (!signal.aborted) refuse(error);
  }
}

function refuse(error) {
  clearFound();
  find("#pilot-body").hidden = usual.size === 0;
  find("#pilot-error").textContent = error.message;
}

function forgetFile() {
  [bytes, chosen, found, usual] = [null, {}, null, new Set()];
  clearFound();
  showUsual([]);
  showOthers([]);
  find("#pilot-body").hidden = true;
}

async function take() {
  const taken = [...dialog.querySelectorAll(".part :checked")].map(({ value }) => value);
  const answer = await post("pilot/take", { text: current().text, found, taken });
  dialog.close();
  if (!taken.length) return;
  await edit(answer.edit, { force: true });
  if (!current().note) tell("note", "done", "The pilot's estimates and their source are now in the study.");
}

chooser.addEventListener("change", async () => {
  forgetFile();
  if (!chooser.files.length) return;
  // One byte past the limit is enough for egoreport to refuse the file.
  bytes = await chooser.files[0].slice(0, most_bytes + 1).arrayBuffer().catch(refuse);
  if (bytes) read();
});
dialog.addEventListener("close", () => {
  chooser.value = "";
  forgetFile();
});
find("#pilot-take").addEventListener("click", () => take().catch(refuse));
find("#pilot-close").addEventListener("click", () => dialog.close());
document.addEventListener("click", ({ target }) => target.dataset.opens === "pilot" && settle().then(() => dialog.showModal()));
