// Signing out leaves nothing on the device, even with no signal or after the sign-in has expired.
import { eraseDevice, keptUnder, owner, reloadEveryTab, request } from "./session.js";

const LAST_SAVES_WITHIN = 2000;
const RETRY_AFTER = 3000;
const button = document.getElementById("sign-out");
const hasUnsent = () => keptUnder("rappel:form:").length > 0;
const pause = (length) => new Promise((resolve) => setTimeout(resolve, length));

async function signOut() {
  for (let waited = 0; owner && hasUnsent() && waited < LAST_SAVES_WITHIN; waited += 100) await pause(100);
  if (hasUnsent() && !confirm(button.dataset.unsent)) return;
  eraseDevice(button.dataset.waiting);
  for (;;) {
    const { status } = await request("/sign-out", {});
    if (status > 0 && status < 500) return reloadEveryTab();
    await pause(RETRY_AFTER);
  }
}

button.onclick = async () => {
  button.disabled = true;
  await signOut();
  button.disabled = false;
};
document.getElementById("left-behind")?.toggleAttribute("hidden", !keptUnder("rappel:").length);
