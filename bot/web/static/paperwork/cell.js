// One answer: its control, and its saving. What was typed is never replaced until it is saved or given up.
import { canWait, Draft } from "./drafts.js";
import { element, request, words } from "./page.js";

const PAUSE_IN_TYPING = 700;
const RETRY_AFTER = 3000;
const SHEET = location.pathname;
const LEAST_REM = { count: 6, number: 6, duration: 6, tick: 6, long: 16 };
let made = 0;

export class Cell {
  edits = 0; // those not yet saved
  isSending = false;
  isKept = true; // on the device
  trouble = null; // the key of the words that say why it is not saved
  #draft = null;
  #sending = null;
  refused = null; // how many edits the server last refused

  constructor(spot, field, { editable, part, onChange }) {
    Object.assign(this, { spot, field, editable, onChange, id: `cell-${++made}` });
    this.control = this.#control();
    this.control.setAttribute("aria-labelledby", this.id);
    this.problem = element("p", { className: "trouble", hidden: true, role: "alert" });
    const label = element("span", { className: "label", id: this.id }, field.label);
    this.node = element("div", { className: "cell" }, label, this.control, this.problem);
    this.node.dataset.field = field.key;
    const sizes = { share: field.width ?? 6, part, least: `${LEAST_REM[field.kind] ?? 10}rem` };
    for (const [name, value] of Object.entries(sizes)) this.node.style.setProperty(`--${name}`, value);
  }

  get isText() {
    return "selectionStart" in this.control;
  }

  get isProse() {
    return ["words", "long"].includes(this.field.kind);
  }

  #control() {
    const { kind } = this.field;
    if (kind === "photo") return element("div", { className: "photos", role: "group" });
    if (!this.editable) return element("div", { className: "known" });
    const onchange = () => this.#edited(0, { picked: this.#picked() });
    if (kind === "choice" || kind === "member") return element("select", { onchange });
    if (["choices", "members", "tick"].includes(kind)) return element("div", { className: "options", role: "group", onchange });
    const control = kind === "long" ? element("textarea") : element("input", { type: "text", autocomplete: "off" });
    if (kind === "count" || kind === "number") control.inputMode = "decimal";
    // Half a time or half a position would be misread, so those wait until the field is left.
    control.oninput = () => this.#edited(this.isProse ? PAUSE_IN_TYPING : null, { text: control.value });
    // Sending a refused answer again would redraw its buttons under the finger that is pressing one.
    control.onchange = control.onblur = () => this.edits === this.refused || this.save();
    return control;
  }

  show(cell, field) {
    if (this.edits || this.isSending) return;
    // Its own words come back trimmed, which would eat the space just typed.
    const isBeingTyped = this.isProse && cell.version === this.version && document.activeElement === this.control;
    this.version = cell.version;
    if (field.kind === "photo") this.#showPhotos(cell.photos ?? []);
    else if (!this.editable) this.control.textContent = cell.text || "–";
    else if (!this.isText) this.#showOptions(cell, field);
    else if (!isBeingTyped && this.control.value !== cell.text) this.control.value = cell.text;
    if (this.editable && field.kind !== "photo" && !this.#draft) this.#resume();
  }

  // Takes up what was typed here before a reload, or in a tab that was closed.
  #resume() {
    this.#draft = Draft.begin({ ...this.spot, field: this.field.key }, this.field.label);
    if (!this.#draft.value) return;
    this.version = this.#draft.version;
    this.#put(this.#draft.value);
  }

  #put(value) {
    if (this.isText) this.control.value = value.text;
    else this.#tick(value.picked);
    this.#edited(0, value);
  }

  #showOptions(cell, field) {
    const extra = (cell.options ?? []).filter((one) => !field.options.some((other) => other.value === one.value));
    const options = field.kind === "tick" ? [{ value: true, label: "" }] : [...field.options, ...extra];
    const isList = this.control.tagName === "SELECT";
    if (JSON.stringify(options) !== JSON.stringify(this.options)) {
      const box = (one) => element("input", { type: "checkbox", ariaLabel: one.label || field.label });
      const item = (one) => (isList ? new Option(one.label) : element("label", {}, box(one), one.label));
      this.control.replaceChildren(...(isList ? [new Option("")] : []), ...options.map(item));
    }
    this.options = options;
    if (isList) this.control.options[0].text = cell.picked.length ? "" : cell.text;
    this.#tick(cell.picked);
  }

  #tick(picked) {
    const state = this.control.tagName === "SELECT" ? "selected" : "checked";
    this.#boxes().forEach((box, at) => (box[state] = picked.includes(this.options[at].value)));
  }

  #picked() {
    const boxes = this.#boxes();
    return this.options.filter((one, at) => boxes[at].checked || boxes[at].selected).map((one) => one.value);
  }

  #boxes() {
    return [...this.control.querySelectorAll("option:not(:first-child), input")];
  }

  #showPhotos(photos) {
    if (String(photos) === this.photos) return;
    this.photos = String(photos);
    const path = `${SHEET}/${this.spot.section}/${this.field.key}`;
    const change = async (to, body) => {
      this.isSending = true;
      this.onChange(false);
      const answer = await (this.#sending = request(to, body));
      this.isSending = false;
      this.#explain(answer.ok ? null : answer.error);
      this.onChange();
    };
    const figure = (id) => {
      const onclick = () => confirm(words.removing) && change(`${path}/${id}/removal`, {});
      const picture = element("img", { src: `${SHEET}/photos/${id}`, alt: this.field.label });
      return element("figure", {}, picture, ...(this.editable ? [element("button", { onclick }, words.drop)] : []));
    };
    const chooser = element("input", { type: "file", accept: "image/jpeg,image/png,image/webp" });
    chooser.onchange = async () => {
      if (chooser.files[0]) await change(`/uploads${path}`, chooser.files[0]);
      chooser.value = "";
    };
    const add = element("label", { className: "button" }, chooser, words.photo);
    this.control.replaceChildren(...photos.map(figure), ...(this.editable ? [add] : []));
  }

  #edited(wait, value) {
    const ticked = this.options?.filter((one) => value.picked.includes(one.value)).map((one) => one.label || "✓");
    this.edits += 1;
    this.isKept = Object.assign(this.#draft, { value, ticked: ticked?.join(", "), version: this.version, isDue: false }).store();
    clearTimeout(this.timer);
    if (wait !== null) this.timer = setTimeout(() => this.save(), wait);
    this.onChange(false);
  }

  // Saves it now, after whatever is already on its way.
  async settle() {
    while (this.isSending) await this.#sending;
    if (this.edits !== this.refused) await this.save();
  }

  save(reading = null) {
    clearTimeout(this.timer);
    if (!this.edits) return;
    this.#draft.markAsSent();
    if (!this.isSending) this.#sending = this.#send(reading);
    return this.#sending;
  }

  async #send(reading) {
    const edits = this.edits;
    this.isSending = true;
    const answer = await this.#draft.send(reading);
    this.isSending = false;
    const isRefused = !answer.ok && !canWait(answer);
    this.trouble = answer.ok ? null : isRefused ? "attention" : answer.status === 401 ? "signed_out" : "offline";
    this.refused = isRefused ? edits : null;
    if (answer.ok) this.#saved(edits, answer.version);
    this.#explain(isRefused ? answer.error : null, ...(isRefused ? this.#ways(answer) : []));
    if (canWait(answer)) this.timer = setTimeout(() => this.save(reading), RETRY_AFTER);
    else if (this.edits > (answer.ok ? 0 : edits)) this.timer = setTimeout(() => this.save(), PAUSE_IN_TYPING);
    this.onChange(answer.ok);
  }

  #saved(edits, version) {
    this.version = version;
    this.edits -= edits;
    if (this.edits) Object.assign(this.#draft, { version, unconfirmed: [] }).store();
    else this.#draft.clear();
  }

  #ways(answer) {
    const way = (label, onclick) => element("button", { onclick }, label);
    const giveUp = () => {
      Object.assign(this, { edits: 0, refused: null, trouble: null, version: null });
      this.#draft.clear();
      this.#explain(null);
      this.onChange();
    };
    if (answer.readings) return [...answer.readings.map((label, at) => way(label, () => this.save(at))), way(words.discard, giveUp)];
    if (answer.theirs === undefined) return [way(words.again, () => this.save()), way(words.discard, giveUp)];
    const overwrite = (value) => {
      this.version = answer.version;
      this.#put(value);
    };
    const canJoin = answer.theirs && (this.isProse || ["choices", "members"].includes(this.field.kind));
    const both = canJoin ? [way(words.both, () => overwrite(this.#joinedWith(answer)))] : [];
    return [...both, way(words.mine, () => overwrite(this.#draft.value)), way(words.theirs, giveUp)];
  }

  #joinedWith({ theirs, picked }) {
    const mine = this.#draft.value;
    if (picked) return { picked: [...new Set([...picked, ...mine.picked])] };
    return { text: [theirs, mine.text].filter(Boolean).join(this.field.kind === "long" ? "\n" : "; ") };
  }

  #explain(why, ...ways) {
    this.problem.hidden = !why;
    this.problem.replaceChildren(why ?? "", element("br"), ...ways);
    this.node.classList.toggle("unsaved", Boolean(why));
  }
}
