// Draws a sheet, and keeps it in step with what others write.
import { Cell } from "./cell.js";
import { element, report, request, words } from "./page.js";

const LOOK_EVERY = 4000;
const SHEET = location.pathname;
const sections = new Map();
let stamp = "";
let lost = null; // why the last look failed
let changes = 0;

const allCells = () => [...sections.values()].flatMap((section) => [...section.lines.values()].flatMap((line) => line.cells));
const isUnsaved = (cell) => cell.edits > 0 || cell.isSending;

function showSaving() {
  const unsaved = allCells().filter(isUnsaved);
  const trouble = unsaved.find((cell) => cell.trouble)?.trouble;
  const status = document.getElementById("saving");
  status.textContent = lost ?? (trouble ? words[trouble] : unsaved.length ? words.saving : `✓ ${words.saved}`);
  status.classList.toggle("waiting", Boolean(lost || trouble));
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
  const answer = await request(`${SHEET}/${path}`, body);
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
  const remove = () => confirm(words.removing) && act("row", { section: section.key, row: line.row });
  if (line.removable) node.append(element("button", { onclick: remove, title: words.remove, ariaLabel: words.remove }, "✕"));
  return { node, cells, shape };
}

function newSection(section) {
  const drawn = { lines: new Map(), list: element("div"), remark: element("small") };
  const add = async () => {
    const { row } = await act("row", { section: section.key });
    drawn.lines.get(row)?.node.querySelector("input, textarea, select")?.focus();
  };
  drawn.add = element("button", { onclick: add }, `+ ${words.add}`);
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

function actionButton(action) {
  const onclick = () => {
    if (allCells().some(isUnsaved)) return report({ ok: false, error: words.attention });
    const name = action.asks ? prompt(action.asks) : undefined;
    if (name !== null) act(action.to, { ...action.body, name });
  };
  return element("button", { className: "main", onclick }, action.label);
}

async function look() {
  const before = changes;
  const state = await request(`${SHEET}/state?stamp=${stamp}`);
  if (before !== changes) return; // it is out of date, and a newer look is on its way
  lost = state.ok ? null : state.error;
  if (state.sections) {
    stamp = state.stamp;
    for (const [key, drawn] of sections) {
      if (!state.sections.some((one) => one.key === key)) sections.delete(key) && drawn.node.remove();
    }
    state.sections.forEach(drawSection);
    document.getElementById("standing").textContent = state.standing;
    document.getElementById("signatures").replaceChildren(...state.signatures.map((line) => element("li", {}, line)));
    document.getElementById("actions").replaceChildren(...state.actions.map(actionButton));
  }
  showSaving();
}

async function keepLooking() {
  if (!document.hidden) await look();
  setTimeout(keepLooking, LOOK_EVERY);
}

addEventListener("beforeunload", (event) => allCells().some(isUnsaved) && event.preventDefault());
// A phone may never come back to this page.
document.addEventListener("visibilitychange", () => (document.hidden ? allCells().forEach((cell) => cell.save()) : look()));
keepLooking();
