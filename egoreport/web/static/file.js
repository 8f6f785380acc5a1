// The study file: saving the draft to it, and noticing when an editor changes it.

import { button, find, write } from "dom";
import { handOver } from "downloads";
import { catchUp, current, edit, inTurn, restart } from "draft";
import { forget, tell } from "messages";
import { hasProblems } from "problems";
import { get, post } from "requests";

const { name, blank } = JSON.parse(find("#start").textContent);
export const stem = name.replace(/\.toml$/i, "");
let file = { revision: "", text: "", repairs: [], values: {} };

export const unsaved = () => current() !== null && current().text !== (file.text || blank);
export const discard = () => confirm("Discard your unsaved edits?") && restart(file.text);

export function showState() {
  const saveable = unsaved() || file.repairs.length > 0;
  if (current()?.text === file.text) file.values = current().values ?? {};
  write(find("#state"), !file.text ? "Not saved yet" : unsaved() ? "Unsaved edits" : saveable ? "Repairs to save" : "Saved");
  find("#state").className = saveable ? "unsaved" : "";
  find("#save").classList.toggle("main", saveable);
  find("#discard").hidden = !(unsaved() && file.text);
}

/** Take the file as it now is. Edits that were not saved are offered again, on top of it. */
function load(version) {
  const [mine, before, opening] = [unsaved() && current(), file, !file.revision];
  // An editor may empty the file for a moment as it saves, and edits are still edits of the last text.
  file = { ...version, values: version.text ? {} : before.values };
  forget("repairs");
  if (!file.text) {
    if (opening) return void restart(blank, { guided: true });
    tell("changed", "warning", `${name} is gone or empty. Save writes the study that is shown.`);
    return showState();
  }
  if (file.repairs.length) {
    tell("repairs", "warning", `${name} needed repairs to be read: ${file.repairs.join(", and ")}. Save writes it repaired.`);
  }
  restart(file.text);
  if (opening) return;
  const news = `${name} was changed in an editor, and the page now shows that version. `;
  if (!mine) return find("#message-changed.warning") || tell("changed", "info", news);
  const values = mine.values ?? before.values;
  const keys = Object.keys({ ...before.values, ...values }).filter((key) => before.values[key] !== values[key]);
  const again = () => {
    forget("changed");
    edit(Object.fromEntries(keys.map((key) => [key, values[key] ?? ""])), { force: true });
  };
  const keep = () => handOver(`${stem}-unsaved.toml`, mine.text);
  tell("changed", "warning", news, "Your edits here were not saved. ", keys.length && button("Make them again", again, "link"), " ", button("Download my version", keep, "link"));
}

async function check() {
  const version = await get("file", { known: file.revision });
  forget("file");
  if (!version.revision) return;
  await catchUp();
  load(version);
}

export async function watch() {
  await inTurn("file", check);
  setTimeout(watch, 700);
}

export function refuseProblems(doing) {
  forget("save");
  if (current().steps) throw new Error(`${doing}: answer the questions first.`);
  if (!hasProblems(current().text)) return;
  find("#problems").focus();
  throw new Error(`${doing}: the study has problems to put right first. The TOML button gives it as it stands.`);
}

/** Write the draft, and say whether that was done. */
export async function save() {
  await catchUp();
  // With nothing to write, keep any offer of the edits that an editor's change has just displaced.
  if (!(unsaved() || file.repairs.length)) return false;
  refuseProblems("Not saved");
  const { text, values } = current();
  let version;
  try {
    version = await post("save", { text, revision: file.revision });
  } catch (error) {
    if (error.status !== 409) throw error;
    await check();
    return false;
  }
  const repaired = file.repairs.length > 0 || version.text !== text;
  file = { ...version, values };
  ["repairs", "changed"].forEach(forget);
  if (repaired) tell("repairs", "done", `${name} was saved with its repairs, as plain TOML.`);
  if (version.text !== text) restart(version.text);
  showState();
  return true;
}
