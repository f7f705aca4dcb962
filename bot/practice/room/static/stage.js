// Which phones are in view, and the switcher that brings the others in.

import { fromTemplate, introduce, setText, words } from "./page.js";
import { Phone } from "./phone.js";

const NARROWEST_PHONE = 318; // with its share of the gaps
const MOST_PHONES = 5;

export class Stage {
  #table = document.getElementById("phones");
  #switcher = document.getElementById("people");
  #seats = new Map(); // by phone id: the phone, its button in the switcher, its data, the last message read
  #wanted = []; // phone ids, the most wanted first
  #take;
  #step;

  constructor(act) {
    this.act = act;
    new ResizeObserver(() => this.#arrange()).observe(this.#table);
    this.#table.addEventListener("click", ({ target }) => target.dataset.invitation && this.#invite(target.dataset.invitation));
  }

  // As if the link had been passed to the newcomer, who follows it.
  #invite(link) {
    const id = Number(this.#table.dataset.newcomer);
    this.#bringIn([id]);
    this.#seats.get(id).phone.act("write", { text: link });
  }

  update({ take, guide, phones }) {
    if (take !== this.#take) this.#reset(take, phones);
    const step = `${take} ${guide.position} ${guide.cue?.phone}`;
    const isNewStep = step !== this.#step;
    this.#step = step;
    for (const data of phones) {
      const seat = this.#seats.get(data.id);
      const cue = guide.cue?.phone === data.id ? guide.cue : null;
      const card = isNewStep || data.messages.at(-1)?.id !== seat.data.messages.at(-1)?.id ? guide.cards[data.id] : null;
      seat.data = data;
      seat.phone.update(data, cue, card);
      introduce(seat.button, data);
      seat.button.title = `${data.name}, ${data.title}`;
      seat.button.classList.toggle("has-turn", Boolean(cue));
    }
    if (isNewStep) this.#bringIn(guide.phones);
    else this.#arrange();
  }

  #reset(take, phones) {
    this.#take = take;
    this.#seats.clear();
    for (const data of phones) {
      const button = fromTemplate("person");
      button.dataset.person = data.id;
      button.addEventListener("click", () => this.#bringIn([data.id]));
      this.#seats.set(data.id, { phone: new Phone(data.id, take, this.act), button, data, read: data.backstory });
    }
    const seats = [...this.#seats.values()];
    this.#table.replaceChildren(...seats.map(({ phone }) => phone.node));
    this.#switcher.replaceChildren(...seats.map(({ button }) => button));
    this.#wanted = [...this.#seats.keys()];
  }

  #bringIn(ids) {
    this.#wanted = [...new Set([...ids, ...this.#wanted])];
    this.#arrange();
    // Sideways only: scrollIntoView would also move the guide out of sight.
    const { offsetLeft, offsetWidth } = this.#seats.get(ids[0]).button;
    this.#switcher.scrollLeft = offsetLeft + offsetWidth / 2 - this.#switcher.clientWidth / 2;
  }

  #arrange() {
    const room = Math.max(1, Math.min(MOST_PHONES, Math.floor(this.#table.clientWidth / NARROWEST_PHONE)));
    const inView = this.#wanted.slice(0, room);
    const held = document.activeElement.closest(".phone");
    for (const [id, { phone }] of this.#seats) phone.node.hidden ||= !inView.includes(id);
    for (const [id, seat] of this.#seats) {
      const shown = inView.includes(id);
      seat.phone.show(shown);
      seat.button.ariaPressed = shown;
      if (shown) seat.read = seat.data.messages.at(-1)?.id ?? 0;
      const unread = seat.data.messages.filter((message) => !message.mine && message.id > seat.read).length;
      const badge = seat.button.querySelector(".badge");
      setText(badge, String(unread));
      badge.hidden = !unread;
      seat.button.ariaLabel = unread ? `${seat.button.title}, ${words.unread} ${unread}` : seat.button.title;
    }
    // The keyboard follows the story, rather than falling back to the top of the page.
    if (held?.hidden) this.#seats.get(inView[0]).phone.chat.focus({ preventScroll: true });
  }
}
