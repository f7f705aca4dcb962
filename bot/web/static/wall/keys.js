// Makes and revokes wall links and API keys.

const { token, failed } = document.querySelector("main").dataset;
const trouble = document.querySelector("#trouble");

async function send(path, body) {
  try {
    const headers = { "content-type": "application/json", "x-rappel-token": token };
    const response = await fetch(path, { method: "POST", headers, body: JSON.stringify(body) });
    const answer = response.status === 204 ? {} : await response.json();
    say(answer.error);
    if (response.ok) await redrawLists().catch(() => {}); // the secret must still be shown
    return answer;
  } catch {
    say(failed);
    return {};
  }
}

function say(problem) {
  trouble.textContent = problem ?? "";
  trouble.hidden = !problem;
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
  if (target.dataset.revoke) send(`/board/keys/${target.dataset.revoke}/revoke`, {});
});
