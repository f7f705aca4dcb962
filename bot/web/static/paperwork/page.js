// What both pages share.
import * as session from "../session.js";

export const words = JSON.parse(document.getElementById("page").dataset.words);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export async function request(path, body) {
  const answer = await session.request(path, body);
  return answer.ok ? answer : { error: words.failed, ...answer };
}

export function report(answer) {
  const trouble = Object.assign(document.getElementById("trouble"), { textContent: answer.error ?? "", hidden: answer.ok });
  if (!answer.ok) trouble.scrollIntoView({ block: "nearest" });
  return answer.ok;
}

let isBusy = false;

// What a button does. A press that comes before the last one has finished is dropped.
export function oneAtATime(action) {
  return async () => {
    if (isBusy) return;
    isBusy = true;
    try {
      await action();
    } finally {
      isBusy = false;
    }
  };
}
