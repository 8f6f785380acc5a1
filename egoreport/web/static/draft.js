// The draft: the text that was last read or typed, the changes settled since, and the latest edits.
// egoreport makes each edit, and answers with the text and with all that the page is to show of it.

import { forget, tell } from "messages";
import { post } from "requests";

let settled = { text: "", changes: {} };
let edits = [];
let accepted = []; // The edits that egoreport has made without refusing them.
let guided = false;
let draft = null;
let behind = false; // Whether there are edits that the draft does not have.
let wishes = {}; // How the next draft is to be shown.
let queue = Promise.resolve();
let listener = null;

export const current = () => draft;

/** `stale` is told of each edit at once, and `fresh` is given the draft that has them all. */
export const listen = (handlers) => (listener = handlers);

/** Run the steps that read or replace the draft one at a time, in the order that they were asked for. */
export function inTurn(topic, step) {
  queue = queue.then(step).catch((error) => tell(topic, "error", error.message));
  return queue;
}

export const settle = () => inTurn("draft", catchUp);

/** With `force`, even the field being typed in takes its value. `focus` is the id to go to then. */
export function refresh(how = {}) {
  behind = true;
  wishes = { ...wishes, ...how };
  listener.stale();
  return settle();
}

/** Make an edit, which has what was typed for each of its keys. */
export function edit(typed, how = {}) {
  // Typing on in one field, or stepping through one choice, replaces the edit before it.
  const last = edits.at(-1);
  const continues = !how.force && last && !last.apart && Object.keys(last.typed).join() === Object.keys(typed).join();
  edits = [...edits.slice(0, edits.length - continues), { typed, apart: how.force }];
  return refresh(how);
}

export function undo() {
  edits = edits.slice(0, -1);
  return refresh({ force: true });
}

/** Begin again from a text. */
export function restart(text, how = {}) {
  [settled, edits, accepted, guided] = [{ text, changes: {} }, [], [], how.guided ?? false];
  return refresh({ force: true, ...how });
}

export function leaveGuide(how) {
  guided = false;
  return refresh(how);
}

/** Bring the draft up to date with every edit, including those made while waiting. */
export async function catchUp() {
  while (behind) {
    behind = false;
    const [from, sent] = [settled, edits];
    let next;
    try {
      next = await post("draft", { ...from, edits: sent.map(({ typed }) => typed), guided });
    } catch (error) {
      behind = true;
      if (error.status !== 422 || sent === accepted) throw error;
      tell("refused", "error", error.message);
      [edits, wishes] = [accepted, { force: true }];
      continue;
    }
    if (behind) continue;
    settled = next.settled;
    accepted = edits = sent.slice(-1);
    forget("draft");
    const how = wishes;
    [draft, wishes] = [next, {}];
    listener.fresh(draft, how);
  }
}
