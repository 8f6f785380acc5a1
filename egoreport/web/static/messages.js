// Messages that float over the page, one for each topic.

import { find, make } from "dom";
import { keepingFocus } from "focus";

/** Show a message, in place of the last one on its topic. */
export function tell(topic, kind, ...content) {
  const close = make("button", { class: "close", "aria-label": "Dismiss", click: () => forget(topic) }, "×");
  const message = make("div", { id: `message-${topic}`, class: `message ${kind}` }, make("div", {}, ...content), close);
  const last = find(`#message-${topic}`);
  if (!last) find("#messages").append(message);
  else if (last.textContent !== message.textContent) keepingFocus(() => last.replaceWith(message));
}

export function forget(topic) {
  const message = find(`#message-${topic}`);
  if (message) keepingFocus(() => message.remove());
}
