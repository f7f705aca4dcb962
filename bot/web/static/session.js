// A page's sign-in: its requests, and what it keeps on the device.

const PREFIX = "rappel:";
const page = document.querySelector("[data-token]")?.dataset ?? {};
const otherTabs = new BroadcastChannel("rappel");
let hasEnded = false;

export const { owner } = page;

// A status of 0 means that the server was not reached.
async function send(path, body) {
  const isFile = body instanceof Blob;
  const headers = { "x-rappel-token": page.token ?? "", ...(owner && { "x-rappel-owner": owner }) };
  if (body && !isFile) headers["content-type"] = "application/json";
  const change = body && { method: "POST", body: isFile ? body : JSON.stringify(body) };
  try {
    const response = await fetch(path, { headers, ...change, signal: AbortSignal.timeout(isFile ? 120000 : 20000) });
    const answer = response.status === 204 ? {} : await response.json();
    return { ...answer, ok: response.ok, status: response.status };
  } catch {
    return { ok: false, status: 0 };
  }
}

// Like `send`, but it follows its owner into their next sign-in. The server refuses anyone else's.
export async function request(path, body) {
  if (hasEnded && path !== "/sign-out") return { ok: false, status: 0 };
  const used = page.token;
  const answer = await send(path, body);
  if (answer.status !== 403 || !body || !owner) return answer;
  const session = await send("/session");
  if (!session.ok) return session;
  page.token = session.token;
  return page.token === used ? answer : send(path, body);
}

// Says whether it is stored: a device may be full, or forbid it. With no text, it removes the key.
export function keep(key, text = null) {
  try {
    if (text === null) localStorage.removeItem(key);
    else if (!hasEnded) localStorage.setItem(key, text);
    return !hasEnded;
  } catch {
    return false;
  }
}

export function keptUnder(prefix) {
  try {
    return Object.entries(localStorage).filter(([key]) => key.startsWith(prefix));
  } catch {
    return [];
  }
}

function end(notice) {
  hasEnded = true;
  for (const [key] of keptUnder(PREFIX)) keep(key);
  for (const part of document.body.children) part.hidden = true;
  document.body.append(Object.assign(document.createElement("p"), { className: "notice", textContent: notice }));
}

// In every tab, since one that stayed open would show its answers and store them again.
export function eraseDevice(notice) {
  end(notice);
  otherTabs.postMessage({ notice });
}

export function reloadEveryTab() {
  otherTabs.postMessage({ reload: true });
  location.reload();
}

otherTabs.onmessage = ({ data }) => {
  if (!page.token) return;
  if (data.reload) location.reload();
  else end(data.notice);
};

// The second click of a double click would repeat the first, or land on the button that took its place.
addEventListener(
  "click",
  (event) => {
    if (event.detail < 2 || !event.target.closest("button")) return;
    event.preventDefault();
    event.stopPropagation();
  },
  { capture: true },
);
