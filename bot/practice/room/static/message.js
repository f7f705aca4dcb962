// One message, as Telegram draws it.

import { element, words } from "./page.js";

const TAGS = { bold: "strong", italic: "em", underline: "u", strikethrough: "s", code: "code", pre: "code" };
const INVITATION = /^https:\/\/t\.me\/\w+\?start=[\w-]+$/;
const COMMAND = /((?<![^\s(])\/[a-z][a-z0-9_]{0,31}(?![\p{L}\d/]))/iu;

export function drawMessage(message, take) {
  const bubble = element("div", "bubble");
  if (message.file) bubble.append(drawFile(message.file, take));
  if (message.venue) bubble.append(drawVenue(message.venue));
  else if (message.location) bubble.append(drawPin(message.location));
  bubble.append(
    ...drawText(message.text, message.entities),
    element("span", "time", message.edited ? `${words.edited} ${message.time}` : message.time),
  );
  if (!message.mine && (message.buttons.length || message.reaction)) bubble.append(drawReactions(message.reaction));
  const drawn = element("article", message.mine ? "message mine" : "message", bubble, ...drawRows(message.buttons));
  drawn.classList.toggle("with-buttons", message.buttons.length > 0);
  drawn.dataset.id = message.id;
  return drawn;
}

export function drawRows(rows) {
  return rows.map((row) => element("div", "row", ...row.map(drawButton)));
}

function drawButton({ text, style, callback_data: data, url, copy_text: copied, request_location: locates }) {
  const button = element("button", style ?? "", text);
  if (data) button.dataset.press = data;
  else if (url) button.dataset.link = url;
  else if (copied) button.dataset.copy = copied.text;
  else if (locates) button.dataset.locate = text;
  else button.dataset.write = text; // a key of the reply keyboard
  return button;
}

// Telegram offers these on a long press. Here they stay in view, faintly, so that they can be found.
function drawReactions(chosen) {
  const thumbs = ["👍", "👎"].map((emoji) => {
    const button = Object.assign(element("button", "", emoji), { title: words.react, ariaPressed: emoji === chosen });
    button.dataset.react = emoji;
    return button;
  });
  return element("span", "reactions", ...thumbs);
}

// Offsets count UTF-16 units, as JavaScript's strings do. Entities may nest, so cut at every edge.
export function drawText(text, entities) {
  const edges = new Set([0, text.length, ...entities.flatMap(({ offset, length }) => [offset, offset + length])]);
  const cuts = [...edges].sort((a, b) => a - b);
  return cuts.slice(1).flatMap((end, index) => {
    const start = cuts[index];
    const covering = entities.filter(({ offset, length }) => offset <= start && end <= offset + length);
    const link = covering.find(({ type }) => type === "text_link");
    const piece = text.slice(start, end);
    let nodes = link ? [tappable(piece, "link", link.url)] : withPages(piece);
    for (const { type } of covering) if (TAGS[type]) nodes = [element(TAGS[type], "", ...nodes)];
    return nodes;
  });
}

// Rappel's own personal links and invitations open here. No other address does.
function withPages(text) {
  return text.split(/(https?:\/\/\S+)/).flatMap((part) => {
    if (INVITATION.test(part)) return tappable(part, "invitation", part);
    if (!part.startsWith(`${location.origin}/link/`)) return withCommands(part);
    return Object.assign(element("a", "", part), { href: part, target: "_blank" });
  });
}

function withCommands(text) {
  return text.split(COMMAND).map((part, index) => (index % 2 ? tappable(part, "write", part) : part));
}

function tappable(text, action, value) {
  const button = element("button", "inline", text);
  button.dataset[action] = value;
  return button;
}

function drawFile({ kind, id, name }, take) {
  const address = `/files/${encodeURIComponent(id)}?take=${take}`;
  if (kind === "photo") return Object.assign(element("img", "photo"), { src: address, alt: words.photo_shown });
  return Object.assign(element("a", "file", `📄 ${name || kind}`), { href: address, download: name });
}

function drawPin({ latitude, longitude }) {
  return element("span", "place", element("span", "map", "📍"), `${latitude.toFixed(5)}, ${longitude.toFixed(5)}`);
}

function drawVenue({ title, address }) {
  const venue = element("button", "venue", element("span", "map", "📍"), element("strong", "", title), address);
  venue.dataset.navigate = address;
  return venue;
}
