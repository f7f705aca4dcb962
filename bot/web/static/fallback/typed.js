// Keeps what is being typed on this device, until it is sent. Signing out erases every "rappel:" key.

const KEPT_FOR = 36 * 60 * 60 * 1000;

// Storage may be switched off or full. The page then works as it does with no script.
function safely(action) {
  try {
    return action();
  } catch {
    return undefined;
  }
}

export const read = (key) => safely(() => JSON.parse(localStorage.getItem(key)));

export const erase = (key) => safely(() => localStorage.removeItem(key));

export function keep(key, text, more = {}) {
  if (!text) return erase(key);
  safely(() => localStorage.setItem(key, JSON.stringify({ text, at: Date.now(), ...more })));
}

// Erases the entries under a prefix that are old, or that `isDead(key, entry)` picks.
export function sweep(prefix, isDead = () => false) {
  for (const key of safely(() => Object.keys(localStorage)) ?? []) {
    const entry = key.startsWith(prefix) && read(key);
    if (entry && (entry.at < Date.now() - KEPT_FOR || isDead(key, entry))) erase(key);
  }
}
