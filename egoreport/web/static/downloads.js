// The buttons that give the report and the study file.

import { button, counted, make, progress } from "dom";
import { forget, tell } from "messages";
import { events } from "requests";

export function handOver(name, content) {
  const address = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  make("a", { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}

/** Build a report of the text, with progress and a way to stop, and hand it over. */
export async function downloadReport(kind, name, text, doubts) {
  const building = new AbortController();
  const status = make("span", {}, ...progress({ task: "Starting" }));
  tell(kind, "info", make("b", {}, name), " ", status, " ", button("Stop", () => building.abort(), "link"));
  try {
    for await (const event of events(`download/${kind}`, { text }, building.signal)) {
      if (event.progress) status.replaceChildren(...progress(event.progress));
      if (!event.file) continue;
      const { content, remarks, missing } = event.file;
      handOver(name, Uint8Array.from(atob(content), (letter) => letter.charCodeAt(0)));
      const notes = [...doubts, ...remarks, ...missing.map((item) => `Missing: ${item}`)];
      const list = make("ul", {}, ...notes.map((note) => make("li", {}, note)));
      const more = make("details", { open: doubts.length > 0 }, make("summary", {}, `${counted(notes.length, "point")} to check before you send it`), list);
      tell(kind, "done", `${name} is in your downloads.`, notes.length && more);
    }
  } catch (error) {
    if (building.signal.aborted) forget(kind);
    else tell(kind, "error", error.message);
  }
}
