// Sends what is typed or pressed, and keeps the cards up to date.

import { owner, request } from "../session.js";
import { keep, read, sweep } from "./typed.js";

const ASK_EVERY = 3000;
const LOST_AFTER = 10000;

const desk = document.querySelector("main");
const [cards, feedback, lost] = ["cards", "feedback", "lost"].map((id) => document.getElementById(id));
const drawn = new WeakMap();
const PREFIX = "rappel:desk:";
const keyOf = (form) => `${PREFIX}${owner}:${form.elements.field?.value ?? "text"}`;
let heardAt = Date.now();
let version = "";
let latest = 0;

async function ask() {
  const mine = ++latest;
  try {
    const headers = version ? { "if-none-match": version } : {};
    const response = await fetch("/desk/live", { headers, signal: AbortSignal.timeout(LOST_AFTER) });
    if (response.status === 401) return location.reload();
    const text = await response.text();
    if (response.headers.has("x-rappel") && mine === latest) {
      if (response.status === 200) draw(text);
      [version, heardAt] = [response.headers.get("etag"), Date.now()];
    }
  } catch {
    // Said below, once it has gone on for long enough.
  }
  lost.hidden = Date.now() - heardAt < LOST_AFTER;
}

// A card that has not changed stays as it is, with whatever is being typed in it.
function draw(text) {
  const fresh = document.createElement("template");
  fresh.innerHTML = text;
  if (drawn.get(cards) === text) return;
  drawn.set(cards, text);
  const focused = document.activeElement;
  for (const card of fresh.content.querySelectorAll(".card")) {
    const old = document.getElementById(card.id);
    drawn.set(card, card.outerHTML);
    if (old && (drawn.get(old) ?? old.outerHTML) === card.outerHTML) card.replaceWith(old);
  }
  cards.replaceChildren(fresh.content);
  restoreTyped();
  if (focused.isConnected) focused.focus({ preventScroll: true });
  else if (focused.name === "text") nextField().focus({ preventScroll: true });
}

function restoreTyped() {
  for (const form of desk.querySelectorAll("form.typing")) form.elements.text.value ||= read(keyOf(form))?.text ?? "";
}

// Someone who was answering a question goes on with the next one.
function nextField() {
  return cards.querySelector("input[name=text]") ?? document.getElementById("text");
}

async function send(body) {
  const before = new Set(cards.querySelectorAll(".card"));
  desk.ariaBusy = "true";
  const answer = await request("/desk", body);
  if (answer.status) {
    version = "";
    await ask();
  } else {
    answer.error = desk.dataset.unsure;
  }
  desk.ariaBusy = "false";
  feedback.textContent = answer.error ?? answer.said;
  feedback.hidden = !feedback.textContent;
  feedback.classList.toggle("refused", Boolean(answer.error || answer.refused));
  [...cards.querySelectorAll(".card")].find((card) => !before.has(card))?.scrollIntoView({ block: "nearest" });
  return !answer.error && !answer.refused;
}

document.addEventListener("submit", async (event) => {
  event.preventDefault();
  // A call for help never waits behind a slow request.
  if (desk.ariaBusy === "true" && !event.submitter?.value.startsWith("m.declare:")) return;
  const form = event.target;
  const pressed = { press: event.submitter?.value, on: form.closest(".card")?.id ?? "" };
  const field = form.elements.text;
  if (!field) return send(pressed);
  const text = field.value;
  field.focus({ preventScroll: true });
  if (!(await send({ text }))) return;
  // What was typed while it was on its way stays.
  const rest = field.value.startsWith(text) ? field.value.slice(text.length) : field.value;
  keep(keyOf(form), rest);
  for (const other of desk.querySelectorAll("form.typing")) {
    if (keyOf(other) === keyOf(form)) other.elements.text.value = rest;
  }
});

document.addEventListener("input", ({ target }) => keep(keyOf(target.form), target.value));
sweep(PREFIX);
restoreTyped();

document.querySelector("textarea").addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
  event.preventDefault();
  event.target.form.requestSubmit();
});

// The board's "Send a callout" leads here. It only opens the questions.
if (location.hash === "#callout") {
  history.replaceState(null, "", location.pathname);
  document.getElementById("callout")?.click();
}
for (;;) {
  await new Promise((resolve) => setTimeout(resolve, ASK_EVERY));
  await ask();
}
