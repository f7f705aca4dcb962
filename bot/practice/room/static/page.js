// What the other modules share: the page's words, and making elements out of text alone.

export const words = JSON.parse(document.getElementById("words").textContent);

export function element(tag, className = "", ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  if (tag === "button") made.type = "button";
  made.append(...children); // a string becomes a text node, never markup
  return made;
}

export function fromTemplate(id) {
  return document.getElementById(id).content.firstElementChild.cloneNode(true);
}

// Leaves unchanged text alone, so that a screen reader does not announce it again.
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

export function introduce(node, person) {
  const avatar = node.querySelector(".avatar");
  setText(avatar, person.name.split(" ").map((part) => part[0]).join(""));
  avatar.dataset.colour = person.id % 7;
  setText(node.querySelector(".name"), person.name);
  setText(node.querySelector(".title"), person.title);
}
