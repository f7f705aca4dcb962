// What both pages share.
const page = document.getElementById("page");
export const words = JSON.parse(page.dataset.words);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// A status of 0 means that the server was not reached.
export async function request(path, body) {
  const isFile = body instanceof Blob;
  const change = {
    method: "POST",
    headers: { "x-rappel-token": page.dataset.token, ...(isFile ? {} : { "content-type": "application/json" }) },
    body: isFile ? body : JSON.stringify(body),
  };
  try {
    const response = await fetch(path, { ...(body ? change : {}), signal: AbortSignal.timeout(isFile ? 120000 : 20000) });
    const answer = response.status === 204 ? {} : await response.json();
    return { ...answer, ok: response.ok, status: response.status };
  } catch {
    return { ok: false, status: 0, error: words.offline };
  }
}

export function report(answer) {
  const trouble = Object.assign(document.getElementById("trouble"), { textContent: answer.error ?? "", hidden: answer.ok });
  if (!answer.ok) trouble.scrollIntoView({ block: "nearest" });
  return answer.ok;
}

document.getElementById("sign-out").onclick = async () => {
  if (report(await request("/sign-out", {}))) location.reload();
};
