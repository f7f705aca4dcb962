// Answers that are not saved yet. They stay on the device, under their writer, until they are.
import { keep, keptUnder, owner } from "../session.js";
import { element, request, words } from "./page.js";

const PREFIX = `rappel:form:${owner}:`;
const SEND_EVERY = 4000;
const MOST_UNCONFIRMED = 20;
const ownKeys = new Set(); // those of this page's cells, which send their own
const refusals = new Map(); // by a draft as it was stored

// Whether the same request may succeed later: no signal, no sign-in, or a fault of the server's.
export const canWait = ({ status }) => status === 0 || status === 401 || status >= 500;

function gist({ text, picked }) {
  return picked ? JSON.stringify([...picked].sort()) : text.trim();
}

export class Draft {
  value = null; // { text } or { picked }
  unconfirmed = []; // what was sent and may have been saved, though no answer came back
  isDue = false; // its writer has finished typing it

  constructor(fields, key = PREFIX + crypto.getRandomValues(new Uint32Array(2)).join("-")) {
    Object.assign(this, fields);
    Object.defineProperty(this, "key", { value: key });
  }

  // For one cell. It takes over what an earlier page left there.
  static begin(spot, label) {
    const draft = new Draft({ sheet: location.pathname, title: document.title, spot, label });
    const left = leftByOthers().find((one) => one.sheet === draft.sheet && JSON.stringify(one.spot) === JSON.stringify(spot));
    ownKeys.add(draft.key);
    if (left && Object.assign(draft, left).store()) keep(left.key);
    return draft;
  }

  store() {
    return keep(this.key, JSON.stringify(this));
  }

  clear() {
    Object.assign(this, { value: null, unconfirmed: [] });
    keep(this.key);
  }

  // Leaves it to another page to send, should this one be closed before the answer comes.
  markAsSent() {
    this.unconfirmed = [...new Set([...this.unconfirmed, gist(this.value)])].slice(-MOST_UNCONFIRMED);
    this.isDue = true;
    this.store();
  }

  async send(reading = null) {
    const { value } = this;
    const post = (version) => request(`${this.sheet}/answer`, { ...this.spot, ...value, version, reading });
    const answer = await post(this.version);
    const isOwn = answer.theirs !== undefined && this.unconfirmed.includes(gist({ text: answer.theirs, picked: answer.picked }));
    return isOwn ? post(answer.version) : answer;
  }
}

function leftByOthers() {
  return keptUnder(PREFIX).flatMap(([key, stored]) => {
    try {
      const draft = new Draft(JSON.parse(stored), key);
      return ownKeys.has(key) || !draft.value ? [] : [draft];
    } catch {
      return [];
    }
  });
}

function entry(draft) {
  const discard = () => confirm(words.discarding) && (draft.clear(), listDrafts());
  const link = element("a", { href: draft.sheet }, `${draft.title} · ${draft.label}`);
  const why = element("span", { className: "trouble" }, refusals.get(JSON.stringify(draft)) ?? "");
  const lines = [link, draft.value.text ?? draft.ticked, why].flatMap((line) => [line, element("br")]);
  return element("p", {}, ...lines, element("button", { onclick: discard }, words.discard));
}

let listed = "";

function listDrafts() {
  const drafts = leftByOthers().filter((draft) => draft.isDue);
  const look = JSON.stringify([drafts, refusals.size]);
  if (look === listed) return;
  listed = look;
  const list = document.getElementById("unsent");
  list.replaceChildren(element("b", {}, words.unsent), ...drafts.map(entry));
  list.hidden = !drafts.length;
}

// Sends what was typed in other forms, or in a field that is gone, and lists what could not be saved.
export async function keepSendingDrafts() {
  for (const draft of leftByOthers()) {
    const stored = JSON.stringify(draft);
    if (!draft.isDue || refusals.has(stored)) continue;
    const answer = await draft.send();
    if (canWait(answer)) break;
    if (!answer.ok) refusals.set(stored, answer.error);
    else if (leftByOthers().some((one) => JSON.stringify(one) === stored)) draft.clear(); // else it was typed in since
  }
  listDrafts();
  setTimeout(keepSendingDrafts, SEND_EVERY);
}
