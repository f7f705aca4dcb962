// Keeps the board in step with Rappel, and says so when it cannot.

const ASK_EVERY = 2000;
const LOST_AFTER = 8000;
const TURN_PAGES_EVERY = 7000;
const NEXT_OPERATION_EVERY = 3 * TURN_PAGES_EVERY;

const [screen, live, lost] = ["screen", "live", "lost"].map((id) => document.getElementById(id));
const french = document.documentElement.lang === "fr";
const query = new URLSearchParams(location.search);
// Nobody can press anything on a wall, so it goes round the operations unless its address names one.
const goesRound = screen.classList.contains("wall") && !query.get("operation");
const hours = new Intl.DateTimeFormat("en-GB", { timeStyle: "medium", timeZone: screen.dataset.zone });
const drawn = new WeakMap(); // each part as it came, before its clocks began to run
let ahead = screen.dataset.now * 1000 - Date.now(); // Rappel's clock rules, not this screen's
let heardAt = Date.now();
let version = "";
let latest = 0;

async function ask() {
  const mine = ++latest;
  try {
    const response = await fetch(`${location.pathname}/live?${query}`, {
      headers: version ? { "if-none-match": version } : {},
      signal: AbortSignal.timeout(LOST_AFTER),
    });
    if ([401, 403].includes(response.status)) return end((await response.json()).error);
    if (!response.headers.has("x-now")) return; // a proxy's error page, or a hotel's sign-in page
    const text = await response.text();
    if (mine !== latest) return;
    if (response.status === 200) draw(text);
    stay();
    version = response.headers.get("etag");
    ahead = response.headers.get("x-now") * 1000 - Date.now();
    heardAt = Date.now();
    document.getElementById("telegram").hidden = response.headers.get("x-telegram") !== "down";
    tick();
  } catch {
    // `tick` raises the alarm once this has gone on for long enough.
  }
}

function end(why) {
  const notice = Object.assign(document.createElement("p"), { className: "notice", role: "alert" });
  notice.textContent = why;
  screen.replaceWith(notice);
}

function draw(text) {
  const fresh = document.createElement("template");
  fresh.innerHTML = text;
  const layout = (root) => [...root.querySelectorAll("[data-part]")].map((part) => part.id).join();
  const parts = [...fresh.content.querySelectorAll("[data-part]")];
  for (const part of parts) drawn.set(part, part.outerHTML);
  if (layout(fresh.content) !== layout(live)) return live.replaceChildren(fresh.content);
  for (const part of parts) {
    const old = document.getElementById(part.id);
    if (drawn.get(old) === drawn.get(part)) continue;
    const scrolled = old.querySelector(".pages")?.scrollTop;
    old.replaceWith(part);
    if (scrolled) part.querySelector(".pages")?.scrollTo({ top: scrolled, behavior: "instant" });
  }
}

function timeOfDay(moment) {
  const [hour, minute] = hours.format(moment + ahead).split(":");
  return french ? `${Number(hour)} h ${minute}` : `${hour}:${minute}`;
}

function stopwatch(seconds) {
  const whole = Math.max(0, Math.floor(seconds));
  const two = (number) => String(Math.floor(number) % 60).padStart(2, "0");
  return whole < 3600 ? `${Math.floor(whole / 60)}:${two(whole)}` : `${Math.floor(whole / 3600)}:${two(whole / 60)}:${two(whole)}`;
}

function write(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

function tick() {
  if (!screen.isConnected) return;
  const now = (Date.now() + ahead) / 1000;
  const isLost = Date.now() - heardAt > LOST_AFTER;
  for (const clock of live.querySelectorAll("[data-since]")) write(clock, stopwatch(now - clock.dataset.since));
  for (const clock of live.querySelectorAll("[data-until]")) write(clock, stopwatch(clock.dataset.until - now));
  write(document.getElementById("clock"), timeOfDay(Date.now()));
  write(lost.querySelector("time"), timeOfDay(heardAt));
  lost.hidden = !isLost;
  document.getElementById("pulse").hidden = isLost;
  screen.classList.toggle("lost", isLost);
  for (const list of live.querySelectorAll(".pages")) {
    list.classList.toggle("more", list.scrollTop + list.clientHeight < list.scrollHeight - 4);
  }
}

// A list too long for its panel shows itself a page at a time, unless someone is reading it.
function turnPages() {
  for (const list of live.querySelectorAll(".pages:not(:hover)")) {
    list.scrollTo({ top: list.classList.contains("more") ? list.scrollTop + list.clientHeight * 0.8 : 0 });
  }
}

// The board stays on its operation when another opens, at a reload and in the other language.
function stay() {
  const { shown } = document.getElementById("heading").dataset;
  if (shown && !query.get("operation")) query.set("shown", shown);
  else query.delete("shown");
  if (query.toString() !== location.search.slice(1)) history.replaceState(null, "", `?${query}`);
  const other = document.getElementById("language");
  other.search = new URLSearchParams({ ...Object.fromEntries(query), lang: other.lang });
}

// `as` is "operation" for one that was asked for, and "shown" for one that may give way to a MAYDAY.
function show(number, as) {
  query.set(as, number);
  version = "";
  ask();
}

function nextOperation() {
  const tabs = [...live.querySelectorAll("a[data-operation]")];
  const next = tabs[(tabs.findIndex((tab) => tab.ariaCurrent) + 1) % tabs.length];
  if (next) show(next.dataset.operation, "shown");
}

live.addEventListener("click", (event) => {
  const number = event.target.closest("a")?.dataset.operation;
  if (!number) return;
  event.preventDefault();
  show(number, "operation");
});

const stayAwake = () => navigator.wakeLock?.request().catch(() => {});
document.addEventListener("visibilitychange", stayAwake);
stayAwake();
stay();
tick();
setInterval(tick, 1000);
setInterval(turnPages, TURN_PAGES_EVERY);
if (goesRound) setInterval(nextOperation, NEXT_OPERATION_EVERY);
while (screen.isConnected) {
  await ask();
  await new Promise((resolve) => setTimeout(resolve, ASK_EVERY));
}
