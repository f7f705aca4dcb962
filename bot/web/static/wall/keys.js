// Makes and revokes wall links and API keys.
import { request } from "../session.js";

const { failed } = document.querySelector("main").dataset;
const trouble = document.querySelector("#trouble");
let isBusy = false;

async function send(path, body) {
  if (isBusy) return {};
  isBusy = true;
  const answer = await request(path, body);
  trouble.textContent = answer.ok ? "" : (answer.error ?? failed);
  trouble.hidden = answer.ok;
  await redrawLists().catch(() => {}); // the secret must still be shown
  isBusy = false;
  return answer;
}

async function redrawLists() {
  const fresh = new DOMParser().parseFromString(await (await fetch(location.href)).text(), "text/html");
  for (const list of fresh.querySelectorAll("ul")) document.getElementById(list.id).replaceWith(list);
}

document.addEventListener("submit", async (event) => {
  event.preventDefault();
  const form = event.target;
  const { secret } = await send("/board/keys", { kind: form.dataset.kind, ...Object.fromEntries(new FormData(form)) });
  if (!secret) return;
  const made = form.nextElementSibling;
  made.querySelector("code").textContent = secret;
  made.hidden = false;
  form.reset();
});

document.addEventListener("click", ({ target }) => {
  if (target.dataset.revoke && confirm(target.dataset.question)) send(`/board/keys/${target.dataset.revoke}/revoke`, {});
});
