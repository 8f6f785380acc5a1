// Joins the parts: each new draft goes to the guide, or to the form and the results.

import { button, find, make } from "dom";
import { downloadReport, handOver } from "downloads";
import * as draft from "draft";
import * as file from "file";
import { focusOn, keepingFocus } from "focus";
import * as form from "form";
import * as guide from "guide";
import { markSaved } from "headline";
import { forget, tell } from "messages";
import "pilot";
import { showProblems } from "problems";
import * as question from "question";
import { post } from "requests";
import * as results from "results";

const start = JSON.parse(find("#start").textContent);
const box = find("#toml");

function turnTo(id) {
  for (const main of document.querySelectorAll("main")) main.hidden = main.id !== id;
  find("#actions").hidden = find("#another").hidden = find(".skip").hidden = id !== "editor";
}

function showEditor(next, force) {
  if (box.value !== next.text) box.value = next.text;
  box.rows = Math.min(next.text.split("\n").length + 1, 200);
  const showInputs = (problems, forced) => [form, question].forEach((part) => part.show(next, problems, forced));
  showInputs(next.problems, force);
  if (next.problems.length) return showProblems(next.problems, next.text);
  const onProblems = (problems) =>
    keepingFocus(() => {
      if (problems.length) showInputs(problems, false);
      showProblems(problems, next.text);
    });
  results.follow(next.text, !file.unsaved(), onProblems).catch((error) => {
    if (error.name !== "AbortError") tell("draft", "error", error.message);
  });
}

function showNote({ text, as_typed }) {
  const unconvert = as_typed && button("Keep the numbers that I typed", () => draft.edit(as_typed, { force: true }), "link");
  tell("note", "info", text, "\n", button("Undo", draft.undo, "link"), unconvert);
}

function show(next, { force, focus }) {
  keepingFocus(() => {
    turnTo(next.steps ? "guide" : "editor");
    (next.steps ? form : guide).clear();
    next.steps ? guide.show(next, force) : showEditor(next, force);
    file.showState();
    if (focus) focusOn(focus) || document.getElementById(focus)?.focus();
  });
  next.note ? showNote(next.note) : forget("note");
}

async function download(source) {
  const kind = source.dataset.download;
  if (kind === "toml") return handOver(start.name, box.value);
  await draft.catchUp();
  file.refuseProblems("No report");
  if (source.ariaBusy === "true") return;
  source.ariaBusy = "true";
  const { text, borrowed } = draft.current();
  const doubts = borrowed.length ? [`These are still the sample's words: ${borrowed.map(({ label }) => label).join("; ")}.`] : [];
  downloadReport(kind, `${file.stem}-report.${kind}`, text, doubts).finally(() => (source.ariaBusy = "false"));
}

async function startAnother() {
  const address = new URL(location);
  address.searchParams.set("study", (await post("another", {})).study);
  location.assign(address);
}

const save = () => draft.inTurn("save", async () => (await file.save()) && markSaved());
const on = (selector, act) => find(selector).addEventListener("click", act);

draft.listen({ stale: results.stop, fresh: show });
guide.start(() => draft.leaveGuide({ focus: "summary" }));
find("#samples ul").append(
  ...start.samples.map(({ kind, title, about, text }) => {
    const click = () => (!file.unsaved() || confirm("Replace your answers with this sample?")) && draft.restart(text, { focus: "summary" });
    return make("li", {}, make("button", { click }, make("small", {}, kind), make("b", {}, title), make("span", {}, about)));
  }),
);
on("#to-samples", () => (turnTo("samples"), find("#samples h2").focus()));
on("#to-guide", () => (turnTo("guide"), find("#step h2").focus()));
on("#save", save);
on("#discard", file.discard);
on("#another", () => draft.inTurn("save", startAnother));
box.addEventListener("input", () => draft.restart(box.value, { force: false }));
for (const source of document.querySelectorAll("[data-download]")) {
  source.addEventListener("click", () => draft.inTurn("save", () => download(source)));
}
addEventListener("keydown", (event) => {
  if (event.key !== "s" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  save();
});
addEventListener("beforeunload", (event) => file.unsaved() && event.preventDefault());
file.watch();
