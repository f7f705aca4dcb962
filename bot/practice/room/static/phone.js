// One phone: its chat, its keyboard, and what the person holding it can do.

import { drawMessage, drawRows } from "./message.js";
import { element, fromTemplate, introduce, setText, words } from "./page.js";

const TOAST_MILLISECONDS = 3500;
const MARGIN = 10; // above a card that is brought to the top

export class Phone {
  #drawn = new Map(); // by message id: its node, and the data it was drawn from
  #looks = {};
  #suggested = "";
  #cue = null;
  #anchor = null; // the message that should be readable from its first line
  #toastTimer;

  constructor(id, take, act) {
    this.id = id;
    this.take = take;
    this.act = (action, body) => act(`/api/phones/${id}/${action}`, body, (why) => this.alert(why));
    this.node = fromTemplate("phone");
    this.node.dataset.phone = id;
    this.chat = this.part(".chat");
    this.box = this.part("textarea");
    this.#listen();
    new ResizeObserver(() => this.#scroll()).observe(this.chat);
  }

  part(selector) {
    return this.node.querySelector(selector);
  }

  // `card` is a message that the story points at, when the step is new.
  update(phone, cue, card) {
    introduce(this.node, phone);
    setText(this.part(".language"), phone.language.toUpperCase());
    this.node.ariaLabel = this.chat.ariaLabel = `${phone.name}, ${phone.title}`;
    this.chat.lang = this.part(".keys").lang = this.part(".commands").lang = phone.language;
    this.node.classList.toggle("blocking", phone.blocking);
    setText(this.part(".about"), phone.about);
    if (this.#changed("keys", phone.keys)) this.part(".keys").replaceChildren(...drawRows(phone.keys));
    if (this.#changed("menu", phone.menu)) this.part(".commands").replaceChildren(...phone.menu.map(drawCommand));
    const { arrived, edited } = this.#drawMessages(phone.messages);
    const newCue = this.#changed("cue", cue);
    this.#cue = cue;
    if (newCue) this.#suggest(cue?.kind === "write" ? cue.text : "");
    const wanted = (newCue && cue?.message) || card || arrived;
    if (wanted) this.#anchor = wanted;
    this.#pointAtCue();
    if (wanted || edited) this.#scroll();
  }

  show(shown) {
    if (this.node.hidden !== shown) return;
    this.node.hidden = !shown;
    this.#fitBox();
    this.#scroll();
  }

  alert(text) {
    setText(this.part(".alert p"), text);
    this.part(".alert").hidden = false;
    this.part(".alert button").focus();
  }

  #toast(text) {
    setText(this.part(".toast"), text);
    clearTimeout(this.#toastTimer);
    this.#toastTimer = setTimeout(() => setText(this.part(".toast"), ""), TOAST_MILLISECONDS);
  }

  #changed(name, value) {
    const before = this.#looks[name];
    this.#looks[name] = JSON.stringify(value);
    return before !== this.#looks[name];
  }

  #drawMessages(messages) {
    const news = {};
    for (const message of messages) {
      const look = JSON.stringify(message);
      const old = this.#drawn.get(message.id);
      if (old?.look === look) continue;
      const node = drawMessage(message, this.take);
      this.#drawn.set(message.id, { node, look });
      if (old) {
        const hadFocus = old.node.contains(document.activeElement);
        old.node.replaceWith(node);
        if (hadFocus) (node.querySelector(".row button") ?? this.chat).focus({ preventScroll: true });
        node.classList.add("edited");
        news.edited = true;
      } else {
        this.chat.append(node);
        news.arrived = message.id;
      }
    }
    for (const [id, { node }] of this.#drawn) {
      if (id >= messages[0].id) break;
      node.remove();
      this.#drawn.delete(id);
    }
    return news;
  }

  #scroll() {
    const node = this.#drawn.get(this.#anchor)?.node;
    if (node) this.chat.scrollTop = node.offsetTop - MARGIN; // the browser stops at the end of the chat
    this.#offerFurther();
  }

  // Never over what the visitor typed.
  #suggest(text) {
    if (this.box.value === this.#suggested || !this.box.value) this.box.value = text;
    this.#suggested = text;
    this.#fitBox();
  }

  #fitBox() {
    this.box.style.height = "auto";
    if (this.box.value) this.box.style.height = `${this.box.scrollHeight}px`;
  }

  #cued() {
    const cue = this.#cue;
    const among = (parent, test) => [...(parent?.querySelectorAll(".row button") ?? [])].find(test);
    if (cue && this.node.classList.contains("blocking")) return this.part(".unblock");
    switch (cue?.kind) {
      case "press":
        return among(this.#drawn.get(cue.message)?.node, (button) => button.dataset.press === cue.data);
      case "key":
        return among(this.part(".keys"), (button) => button.dataset.write === cue.text);
      case "write":
        return this.part(this.box.value ? ".send" : "textarea");
      case "pin":
        return this.part(this.part(".pin").hidden ? ".open-pin" : ".pin button");
    }
  }

  #pointAtCue() {
    const cued = this.#cued();
    if (this.part(".cued") !== cued) this.part(".cued")?.classList.remove("cued");
    cued?.classList.add("cued");
    this.node.classList.toggle("has-turn", Boolean(this.#cue));
    this.#offerFurther();
  }

  // A long card is shown from its first line, which can leave its button out of sight.
  #offerFurther() {
    const [cued, further] = [this.part(".chat .cued"), this.part(".further")];
    const [button, view] = [cued?.getBoundingClientRect(), this.chat.getBoundingClientRect()];
    further.hidden = !cued || (button.top >= view.top && button.bottom <= view.bottom);
    if (!further.hidden) setText(further, `${button.top < view.top ? "↑" : "↓"} ${cued.textContent}`);
  }

  #openSheet(name) {
    for (const sheet of ["commands", "pin"]) {
      const open = sheet === name && this.part(`.${sheet}`).hidden;
      this.part(`.${sheet}`).hidden = !open;
      this.part(`.open-${sheet}`).ariaExpanded = open;
      if (open) this.part(`.${sheet} button`)?.focus();
    }
    this.#pointAtCue();
  }

  async #tapped(button) {
    const { press, write, link, copy, locate, navigate, react } = button?.dataset ?? {};
    if (navigate) this.alert(`${words.navigate}\n${navigate}`);
    if (locate) await this.act("locate", {});
    if (copy) {
      // A browser may withhold the clipboard. The words are then shown, to be copied by hand.
      await navigator.clipboard.writeText(copy).then(
        () => this.#toast(`${words.copied} ${copy}`),
        () => this.alert(copy),
      );
    }
    if (react) {
      this.#anchor = Number(button.closest(".message").dataset.id);
      await this.act("react", { message: this.#anchor, emoji: react });
    }
    if (link) this.alert(`${words.link}\n${link}`);
    if (write) {
      if (button.closest(".sheet")) this.box.focus();
      this.#openSheet(null);
      await this.act("write", { text: write });
    }
    if (press) {
      this.#anchor = Number(button.closest(".message").dataset.id);
      const answer = await this.act("press", { message: this.#anchor, data: press });
      if (answer?.toast) answer.alert ? this.alert(answer.toast) : this.#toast(answer.toast);
    }
  }

  async #send() {
    const text = this.box.value;
    if (!text.trim()) return;
    this.box.value = "";
    this.#fitBox();
    if (!(await this.act("write", { text })) && !this.box.value) this.box.value = text;
    this.#fitBox();
    this.#pointAtCue();
  }

  async #sendPin() {
    if (!(await this.act("position", { text: this.part(".pin input").value }))) return;
    this.#openSheet(null);
    this.part(".open-pin").focus();
  }

  #dismiss() {
    this.part(".alert").hidden = true;
    this.#openSheet(null);
    this.chat.focus({ preventScroll: true });
  }

  #listen() {
    const on = (selector, type, listener) => this.part(selector).addEventListener(type, listener);
    const picker = this.part("input[type=file]");
    this.node.addEventListener("click", (event) => this.#tapped(event.target.closest("button")));
    this.node.addEventListener("submit", (event) => event.preventDefault());
    this.node.addEventListener("keydown", (event) => event.key === "Escape" && this.#dismiss());
    on(".composer", "submit", () => this.#send());
    on(".pin", "submit", () => this.#sendPin());
    on("textarea", "input", () => {
      this.#fitBox();
      this.#pointAtCue();
    });
    on("textarea", "keydown", (event) => {
      if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
      event.preventDefault();
      this.#send();
    });
    on(".open-commands", "click", () => this.#openSheet("commands"));
    on(".open-pin", "click", () => this.#openSheet("pin"));
    on(".pick-photo", "click", () => picker.click());
    picker.addEventListener("change", async () => {
      if (picker.files[0]) await this.act("photo", picker.files[0]);
      picker.value = "";
    });
    on(".block", "click", () => this.act("block", { blocking: true }));
    on(".unblock", "click", () => this.act("block", { blocking: false }));
    on(".alert button", "click", () => this.#dismiss());
    on(".further", "click", () => {
      const cued = this.part(".chat .cued");
      this.#anchor = null;
      this.chat.scrollTop += cued.getBoundingClientRect().bottom - this.chat.getBoundingClientRect().bottom + MARGIN;
      cued.focus({ preventScroll: true });
    });
    on(".chat", "scroll", () => this.#offerFurther());
    // Someone who scrolls is reading: an edit must not pull the chat from under them.
    for (const type of ["wheel", "touchmove", "pointerdown", "keydown"]) {
      this.chat.addEventListener(type, () => (this.#anchor = null), { passive: true });
    }
  }
}

function drawCommand({ command, description }) {
  const button = element("button", "", element("span", "", description), element("b", "", `/${command}`));
  button.dataset.write = `/${command}`;
  return button;
}
