// Keeps the page in step with the room, and drives the guide.

import { setText, words } from "./page.js";
import { Stage } from "./stage.js";

const POLL_MILLISECONDS = 500;
const TROUBLE_MILLISECONDS = 5000;
const language = document.documentElement.lang;
const byId = (id) => document.getElementById(id);
const stage = new Stage(act);
let state = null;
let pending = 1; // the first load
let asked = 0;
let answered = 0;

function complain(text) {
  setText(byId("trouble"), text);
  byId("trouble").hidden = !text;
}

function complainBriefly(text) {
  complain(text);
  setTimeout(() => complain(""), TROUBLE_MILLISECONDS);
}

function countPending(change) {
  pending += change;
  document.body.ariaBusy = pending > 0;
}

async function refresh() {
  const turn = ++asked;
  let news;
  try {
    const response = await fetch(`/api/state?lang=${language}&known=${state?.revision ?? ""}`);
    news = await response.json();
  } catch {
    return complain(words.offline);
  }
  if (byId("trouble").textContent === words.offline) complain("");
  if (turn < answered) return; // overtaken by a later answer
  answered = turn;
  setText(byId("time"), news.time);
  if (!news.phones) return;
  state = news;
  drawGuide(state.guide);
  stage.update(state);
}

// Gives the room's answer, or nothing if it refused.
async function act(path, body, onRefusal = complainBriefly) {
  const isFile = body instanceof Blob;
  countPending(1);
  try {
    const response = await fetch(`${path}?lang=${language}`, {
      method: "POST",
      headers: { "Content-Type": isFile ? "application/octet-stream" : "application/json" },
      body: isFile ? body : JSON.stringify(body),
    });
    const answer = await response.json();
    if (response.ok) return answer;
    onRefusal(answer.error);
  } catch {
    complain(words.offline);
  } finally {
    await refresh();
    countPending(-1);
  }
}

function drawGuide(guide) {
  setText(byId("counter"), guide.counter);
  setText(byId("step-title"), guide.title);
  setText(byId("step-why"), guide.why);
  Object.assign(byId("progress"), { max: guide.steps, value: guide.position });
  const afterwards = guide.last ? words.start_over : words.next_chapter;
  setText(byId("onward"), guide.finished ? afterwards : guide.adrift ? words.pass_over : words.play);
  byId("adrift").hidden = byId("restart-chapter").hidden = !guide.adrift;
  byId("free-play").hidden = !(guide.finished && guide.last);
  byId("or-yourself").hidden = guide.finished || guide.adrift;
  for (const button of document.querySelectorAll(".chapters button")) {
    button.ariaCurrent = Number(button.dataset.chapter) === guide.chapter ? "step" : null;
  }
  for (const button of document.querySelectorAll("[data-skip]")) {
    button.classList.toggle("cued", Number(button.dataset.skip) === guide.cue?.seconds);
  }
}

async function openChapter(chapter) {
  document.body.classList.add("opening");
  await act("/api/chapter", { chapter });
  document.body.classList.remove("opening");
}

function goOnward({ finished, last, adrift, chapter, position }) {
  if (finished) openChapter(last ? 0 : chapter + 1);
  else act(adrift ? "/api/guide/pass" : "/api/guide/play", { position });
}

document.addEventListener("click", (event) => {
  const button = event.target.closest("button");
  if (button?.id === "fold") button.ariaExpanded = !document.body.classList.toggle("folded");
  if (!button || !state || pending) return;
  const { skip, chapter } = button.dataset;
  if (skip) act("/api/skip", { seconds: Number(skip) });
  if (chapter) openChapter(Number(chapter));
  if (button.id === "restart-chapter") openChapter(state.guide.chapter);
  if (button.id === "onward") goOnward(state.guide);
});

await refresh();
// Most phones speak the visitor's language, which can be changed for free until someone has played.
if (state?.untouched && state.language !== language) await openChapter(state.guide.chapter);
countPending(-1);
for (;;) {
  await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
  await refresh();
}
