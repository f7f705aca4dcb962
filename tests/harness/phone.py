"""One chat, as the person holding the phone sees it."""

from bot.practice.simulator.api import attachment

LIVE_SECONDS = 8 * 3600


def _location(latitude, longitude, accuracy=None, **more):
    known = {"horizontal_accuracy": accuracy} if accuracy else {}
    return {"latitude": latitude, "longitude": longitude, **known, **more}


def words(text):
    return text.replace("\u00a0", " ")


def labels(message):
    return [words(button["text"]) for row in message.buttons for button in row]


def copied(message):
    """What each of its buttons copies."""
    return [button["copy_text"]["text"] for row in message.buttons for button in row if "copy_text" in button]


def shown(message):
    return words(message.text) + "".join(f"\n[{label}]" for label in labels(message))


class Phone:
    """Every new message must be expected, pressed or ignored before the test ends."""

    def __init__(self, network, chat, member_id=None):
        self.network, self.chat, self.member_id = network, chat, member_id
        self.name = chat.title
        self._read = set()

    @property
    def received(self):
        return [message for message in self.chat.messages if message.from_bot]

    @property
    def unread(self):
        return [message for message in self.received if message.id not in self._read]

    @property
    def keys(self):
        return [words(key["text"]) for row in self.chat.keys for key in row]

    @property
    def menu(self):
        return [entry["command"] for entry in self.network.world.menus.get((self.chat.id, ""), [])]

    def say(self, text="", *, to=None, **extra):
        """`to` is a group's phone."""
        return self.network.act(lambda world: world.say(self.chat, text, to.chat if to else None, **extra))

    def reply(self, quoted, text):
        return self.say(text, reply_to_message=self.network.world.as_json(quoted))

    def _attachment(self, kind):
        file_id = f"{kind}-{len(self.network.world.files)}"
        self.network.world.files[file_id] = b"invented"
        return attachment(kind, file_id)

    def send_file(self, kind, caption="", **extra):
        """Send a photo, document, voice, audio, video, video_note, animation or sticker."""
        return self.say(caption, **self._attachment(kind), **extra)

    def send_album(self, kinds, caption=""):
        """Send several files at once. As in Telegram, only the first carries the caption."""
        album, files = str(next(self.network.ids)), [self._attachment(kind) for kind in kinds]
        return self.network.act(
            lambda world: [
                world.say(self.chat, "" if number else caption, media_group_id=album, **file)
                for number, file in enumerate(files)
            ]
        )

    def send_pin(self, latitude, longitude, accuracy=None, **extra):
        return self.say(location=_location(latitude, longitude, accuracy), **extra)

    def send_venue(self, title, latitude, longitude):
        location = _location(latitude, longitude)
        return self.say(location=location, venue={"location": location, "title": title, "address": ""})

    def share_position(self, latitude, longitude, accuracy=None):
        """Start a live position, and return the message that `move` edits."""
        return self.say(location=_location(latitude, longitude, accuracy, live_period=LIVE_SECONDS))

    def move(self, shared, latitude, longitude, accuracy=None):
        self.edit(shared, location=_location(latitude, longitude, accuracy, live_period=LIVE_SECONDS))

    def react(self, message):
        self.network.act(lambda world: world.react(message))

    def set_reaction(self, message, emoji):
        """None takes the reaction off."""
        self.network.act(lambda world: world.set_reaction(self.chat, message, emoji))

    def press_position_key(self, latitude, longitude):
        return self.network.act(lambda world: world.share_position(self.chat, latitude, longitude))

    def edit(self, message, text=None, **extra):
        self.network.act(lambda world: world.edit(message, text, **extra))

    def block(self):
        self.network.act(lambda world: world.set_bot_status(self.chat, "kicked", self.chat))

    def button(self, label, on=None):
        """The newest message with a button of that label, or else starting so, and the button's data."""
        for matches in (label.__eq__, lambda text: text.startswith(label)):
            for message in [on] if on else reversed(self.received):
                for button in (button for row in message.buttons for button in row):
                    if "callback_data" in button and matches(words(button["text"])):
                        return message, button["callback_data"]
        raise AssertionError(f"{self.name} has no button {label!r}:\n{self.transcript()}")

    def press(self, label, on=None):
        """Gives the toast."""
        message, data = self.button(label, on)
        if message.chat_id == self.chat.id:
            self._read.add(message.id)
        return self.forge(data, message)

    def forge(self, data, on=None):
        """A tap with any data, as an altered client or an old message would send."""
        message = on or self.network.world.post(self.chat, self.chat.user, text="old card")
        tap = self.network.act(lambda world: world.tap(self.chat, message, data))
        return words(tap.toast or "")

    def expect(self, *fragments):
        """The oldest unread message that shows all of these. A button reads as [label]."""
        for message in self.unread:
            if all(fragment in shown(message) for fragment in fragments):
                self._read.add(message.id)
                return message
        raise AssertionError(f"{self.name} has no new message with {fragments}:\n{self.transcript()}")

    def expect_nothing(self):
        assert not self.unread, f"{self.name} was not expecting a message:\n{self.transcript()}"

    def sees(self, *fragments):
        """The newest message, read or not, that now shows all of these: for cards edited in place."""
        for message in reversed(self.received):
            if all(fragment in shown(message) for fragment in fragments):
                return message
        raise AssertionError(f"{self.name} sees nothing with {fragments}:\n{self.transcript()}")

    def ignore(self, fragment=""):
        """Reads every unread message that shows this, and gives them."""
        found = [message for message in self.unread if fragment in shown(message)]
        self._read.update(message.id for message in found)
        return found

    def transcript(self, last=8):
        def line(message):
            mark = ">>>" if not message.from_bot else "---" if message.id in self._read else "NEW"
            return f"{mark} {message.sent_at:%H:%M:%S} {shown(message)}"

        return "\n".join(map(line, self.chat.messages[-last:]))
