// Draws a sheet, and keeps it in step with what others write.
import { Cell } from "./cell.js";
import { canWait, keepSendingDrafts } from "./drafts.js";
import { element, oneAtATime, report, request, words } from "./page.js";

const LOOK_EVERY = 4000;
const SHEET = location.pathname;
const sections = new Map();
let stamp = "";
let lost = null; // the answer to the last look, if it failed
let changes = 0;
let drawnAfter = 0; // how many of those changes the page has been drawn with
let actions = [];

const allCells = () => [...sections.values()].flatMap((section) => [...section.lines.values()].flatMap((line) => line.cells));
const addedRows = () => document.querySelectorAll(".line > button").length;
const isUnsaved = (cell) => cell.edits > 0 || cell.isSending;

// Why something typed is not saved, or why the page is not up to date.
function obstacle(unsaved) {
  const cause = unsaved.find((cell) => cell.trouble)?.trouble;
  const offline = unsaved.every((cell) => cell.isKept) ? words.kept : words.offline;
  if (lost?.status === 401) return unsaved.length ? words.signed_out : lost.error;
  if (lost) return canWait(lost) ? offline : lost.error;
  return cause === "offline" ? offline : words[cause];
}

function showSaving() {
  const unsaved = allCells().filter(isUnsaved);
  const why = obstacle(unsaved);
  const status = document.getElementById("saving");
  status.textContent = why ?? (unsaved.length ? words.saving : `✓ ${words.saved}`);
  status.classList.toggle("waiting", Boolean(why));
  if (!unsaved.length && document.getElementById("trouble").textContent === words.attention) report({ ok: true });
}

function onChange(saved = true) {
  showSaving();
  if (saved) return lookAnew();
}

function lookAnew() {
  changes += 1;
  stamp = "";
  return look();
}

async function act(path, body) {
  let answer = await request(`${SHEET}/${path}`, body);
  while (answer.warns) {
    answer = confirm(answer.error) ? await request(`${SHEET}/${path}`, { ...body, agreed: answer.error }) : { ok: true };
  }
  report(answer);
  await lookAnew();
  return answer;
}

function newLine(section, line, shape) {
  const cells = section.fields.map((field) => {
    const width = field.width ?? (["long", "choices", "members", "photo"].includes(field.kind) ? 12 : 6);
    const part = section.rows ? `${width * 1.5}rem` : `calc(${width / 0.12}% - .75rem)`;
    const spot = { section: section.key, row: line.row };
    return new Cell(spot, field, { editable: field.editable && !line.locked, part, onChange });
  });
  const node = element("div", { className: line.locked ? "line locked" : "line" }, ...cells.map((cell) => cell.node));
  const remove = oneAtATime(() => confirm(words.removing) && act("row", { section: section.key, row: line.row }));
  if (line.removable) node.append(element("button", { onclick: remove, title: words.remove, ariaLabel: words.remove }, "✕"));
  return { node, cells, shape };
}

function newSection(section) {
  const drawn = { lines: new Map(), list: element("div"), remark: element("small") };
  const add = async () => {
    const { row } = await act("row", { section: section.key });
    drawn.lines.get(row)?.node.querySelector("input, textarea, select")?.focus();
  };
  drawn.add = element("button", { onclick: oneAtATime(add) }, `+ ${words.add}`);
  drawn.empty = element("p", { className: "soft" }, words.empty);
  const title = element("h2", {}, section.title, drawn.remark);
  drawn.node = element("section", { id: `part-${section.key}` }, title, drawn.list, drawn.empty, drawn.add);
  document.getElementById("sections").append(drawn.node);
  return drawn;
}

function drawSection(section) {
  if (!sections.has(section.key)) sections.set(section.key, newSection(section));
  const drawn = sections.get(section.key);
  const shape = JSON.stringify(section.fields.map((field) => [field.key, field.editable]));
  for (const [row, line] of drawn.lines) {
    const stays = line.shape === shape && section.lines.some((one) => one.row === row);
    if (!stays && !line.cells.some(isUnsaved)) drawn.lines.delete(row) && line.node.remove();
  }
  // Rows do not change places under someone's fingers.
  const isInUse = drawn.list.contains(document.activeElement);
  section.lines.forEach((line, place) => {
    if (!drawn.lines.has(line.row)) drawn.lines.set(line.row, newLine(section, line, shape));
    const { node, cells, shape: own } = drawn.lines.get(line.row);
    const there = drawn.list.children[place] ?? null;
    if (!node.isConnected || (!isInUse && node !== there)) drawn.list.insertBefore(node, there);
    if (own === shape) cells.forEach((cell, at) => cell.show(line.cells[at], section.fields[at]));
  });
  drawn.remark.textContent = section.remark;
  drawn.add.hidden = !section.can_add;
  drawn.empty.hidden = section.lines.length > 0 || section.can_add;
}

// The action as it stands once its reader's own answers are saved. Nobody signs what another wrote meanwhile.
async function afterSaving(action) {
  if (drawnAfter === changes && !allCells().some(isUnsaved)) return action;
  const versions = new Map(allCells().map((cell) => [cell, cell.version]));
  const settle = async (cell) => {
    await cell.settle();
    versions.set(cell, cell.version);
  };
  const rows = addedRows();
  await Promise.all(allCells().filter(isUnsaved).map(settle));
  const unsaved = allCells().find(isUnsaved);
  if (unsaved) {
    report({ ok: false, error: words.attention });
    return unsaved.node.scrollIntoView({ block: "center" });
  }
  do await lookAnew();
  while (!lost && drawnAfter !== changes);
  const isAsSeen = rows === addedRows() && [...versions].every(([cell, version]) => cell.version === version);
  const fresh = !lost && isAsSeen && actions.find((one) => one.key === action.key);
  if (!fresh) report(lost ?? { ok: false, error: words.changed });
  return fresh;
}

async function perform(key) {
  const action = await afterSaving(actions.find((one) => one.key === key));
  const name = action?.asks ? prompt(action.asks) : undefined;
  if (action && name !== null) await act(action.to, { ...action.body, name });
}

// A button that is still offered stays in the page, or a press that began on it would be lost.
function drawActions() {
  const list = document.getElementById("actions");
  for (const button of [...list.children]) if (!actions.some((one) => one.key === button.name)) button.remove();
  actions.forEach(({ key, label }, place) => {
    const onmousedown = (event) => event.preventDefault(); // leaving a field may move the button
    const button = list.children.namedItem(key) ?? element("button", { className: "main", name: key, onmousedown, onclick: oneAtATime(() => perform(key)) });
    if (button.textContent !== label) button.textContent = label;
    if (list.children[place] !== button) list.insertBefore(button, list.children[place] ?? null);
  });
}

async function look() {
  const before = changes;
  const state = await request(`${SHEET}/state?stamp=${stamp}`);
  if (before !== changes) return; // it is out of date, and a newer look is on its way
  lost = state.ok ? null : state;
  if (state.sections) {
    [stamp, actions, drawnAfter] = [state.stamp, state.actions, before];
    for (const [key, drawn] of sections) {
      if (!state.sections.some((one) => one.key === key)) sections.delete(key) && drawn.node.remove();
    }
    state.sections.forEach(drawSection);
    document.getElementById("standing").textContent = state.standing;
    document.getElementById("signatures").replaceChildren(...state.signatures.map((line) => element("li", {}, line)));
    Object.assign(document.getElementById("revision"), { textContent: state.revision, hidden: !state.revision });
    drawActions();
  }
  showSaving();
}

async function keepLooking() {
  if (!document.hidden) await look();
  setTimeout(keepLooking, LOOK_EVERY);
}

addEventListener("beforeunload", (event) => allCells().some((cell) => isUnsaved(cell) && !cell.isKept) && event.preventDefault());
// A phone may never come back to this page.
const saveAll = () => allCells().forEach((cell) => cell.edits === cell.refused || cell.save());
document.addEventListener("visibilitychange", () => (document.hidden ? saveAll() : look()));
addEventListener("pagehide", saveAll);
await look(); // first, so that each cell takes up its own draft
keepSendingDrafts();
setTimeout(keepLooking, LOOK_EVERY);
