// The link's page works without this. With it, typed words are kept, and a lost signal is said in place.

import { erase, keep, read, sweep } from "./typed.js";

const PREFIX = "rappel:link:";
const PATIENCE = 30000;

const page = () => document.querySelector("main");
const owner = () => `${PREFIX}${page().dataset.member}:`;
const keyOf = (field) => `${owner()}${page().dataset.generation}:${field}`;
const boxes = () => [...document.querySelectorAll("form.typing")].map((form) => form.elements);
let latest = 0;

// An entry lists the links under which it was shown, so that any of them erases it once dead.
function save({ field, text }) {
  const marks = new Set([...(read(keyOf(field.value))?.marks ?? []), page().dataset.mark]);
  keep(keyOf(field.value), text.value, { marks: [...marks] });
}

function start() {
  const { member, mark } = page().dataset;
  if (!member) return sweep(PREFIX, (_key, entry) => entry.marks?.includes(mark));
  sweep(PREFIX, (key) => key.startsWith(owner()) && !key.startsWith(keyOf("")));
  for (const box of boxes()) {
    box.text.value ||= read(keyOf(box.field.value))?.text ?? "";
    save(box);
  }
}

function say(words) {
  const feedback = document.getElementById("feedback");
  Object.assign(feedback, { textContent: words, hidden: false, className: "feedback refused" });
  feedback.scrollIntoView({ block: "nearest" });
}

async function load(body) {
  const [mine, shown] = [++latest, page()];
  const typed = new Map(boxes().map(({ field, text }) => [field.value, text.value]));
  shown.ariaBusy = "true";
  let fresh;
  try {
    const options = { method: body ? "POST" : "GET", body, headers: { accept: "text/html" } };
    const response = await fetch(location.pathname, { ...options, signal: AbortSignal.timeout(PATIENCE) });
    fresh = new DOMParser().parseFromString(await response.text(), "text/html").querySelector("main[data-mark]");
  } catch {
    // Said below, like a proxy's error page.
  }
  const sent = fresh?.dataset.sent;
  if (sent && read(keyOf(sent))?.text === typed.get(sent)) erase(keyOf(sent));
  if (mine !== latest) return;
  shown.ariaBusy = "false";
  if (!fresh) return say(body ? shown.dataset.unsure : shown.dataset.noNews);
  shown.replaceWith(fresh);
  scrollTo(0, 0);
  start();
}

document.addEventListener("input", (event) => {
  if (event.target.name === "text") save(event.target.form.elements);
});

document.addEventListener("submit", (event) => {
  event.preventDefault();
  const body = new URLSearchParams(new FormData(event.target));
  const press = event.submitter?.value;
  if (press) body.set("press", press);
  // A call for help never waits behind a slow request.
  if (page().ariaBusy !== "true" || press?.startsWith("m.declare:")) load(body);
});

document.addEventListener("click", (event) => {
  if (event.target.id !== "refresh") return;
  event.preventDefault();
  if (page().ariaBusy !== "true") load();
});

// The form went before this script had loaded.
if (page().dataset.sent) erase(keyOf(page().dataset.sent));
start();
