// Keeps what is being typed on this device, until it is sent. Signing out erases every "rappel:" key.

import { keep as store, keptUnder } from "../session.js";

const KEPT_FOR = 36 * 60 * 60 * 1000;

// Storage may be switched off. The page then works as it does with no script.
export function read(key) {
  try {
    return JSON.parse(localStorage.getItem(key));
  } catch {
    return null;
  }
}

export const erase = (key) => store(key);

export const keep = (key, text, more = {}) => store(key, text ? JSON.stringify({ text, at: Date.now(), ...more }) : null);

// Erases the entries under a prefix that are old, or that `isDead(key, entry)` picks.
export function sweep(prefix, isDead = () => false) {
  for (const [key] of keptUnder(prefix)) {
    const entry = read(key);
    if (entry && (entry.at < Date.now() - KEPT_FOR || isDead(key, entry))) erase(key);
  }
}
