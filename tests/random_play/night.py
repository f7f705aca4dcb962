"""One night: the real bot, a cast that acts step by step, and the checks that follow each step."""

import logging
from collections import Counter
from dataclasses import dataclass, field
from datetime import timedelta

from sqlalchemy import func, select

from db.models import JournalEntry, OutboxRow, Question, TimerRow
from tests.conftest import Faults
from tests.harness import Network
from tests.harness.phone import Phone, shown, words
from tests.random_play import cast
from tests.random_play.checks import CHECKS

WAITS = ("20s", "1m", "3m", "6m", "6m", "11m", "30m", "70m")
RECENT = 4  # messages that fit on a screen


@dataclass
class Step:
    """What was done, and how things stood just before."""

    phone: Phone | None = None
    typed: str | None = None
    data: str | None = None  # of the button pressed
    screen: str = ""  # the message that was pressed, or else the newest one
    toast: str = ""
    is_fresh: bool = False  # nobody else has acted, and no time has passed, since `screen` was drawn
    last_ids: dict = field(default_factory=dict)
    chats: dict = field(default_factory=dict)


def _an_alarm_is_sounding(work):
    return work.exists(
        TimerRow, TimerRow.urgent, ~TimerRow.held, TimerRow.due_at < work.now + timedelta(minutes=1)
    )


class Night:
    def __init__(self, database):
        self.faults = Faults()
        logging.getLogger().addHandler(self.faults)
        self.net = Network.afresh(database)
        self.people = cast.enrol(self.net)
        self.log = []
        self.memory = {}  # what the checks carry from step to step
        self.step = Step()
        self.events = Counter()
        self.net.start()

    def close(self):
        self.events = self.net.look(lambda work: Counter(work.session.scalars(select(JournalEntry.event))))
        self.net.close()
        logging.getLogger().removeHandler(self.faults)

    def phone_of(self, member):
        return next((phone for phone in self.net.phones if phone.member_id == member.id), None)

    def play(self, script):
        for who, what in script:
            phone = getattr(self.people, who)
            if what.startswith("["):
                self.press(phone, *phone.button(what[1:]))
            else:
                self.type(phone, what)

    def type(self, phone, text):
        newest = phone.received[-1] if phone.received else None
        self._do(
            f"{phone.name} types {text!r}", self._before(phone, newest, typed=text), lambda: phone.say(text)
        )

    def send(self, phone, what):
        action = (
            (lambda: phone.send_pin(45.4, -71.9, 8)) if what == "pin" else (lambda: phone.send_file(what))
        )
        self._do(f"{phone.name} sends a {what}", self._before(phone, None, typed=""), action)

    def press(self, phone, message, data):
        label = next(
            one["text"] for row in message.buttons for one in row if one.get("callback_data") == data
        )
        step = self._before(phone, message, data=data)
        told = f"{phone.name} presses [{words(label)}] {data} on {shown(message).splitlines()[0][:70]!r}"
        self._do(told, step, lambda: setattr(step, "toast", phone.forge(data, message)))

    def wait(self, length):
        self._do(f"{length} pass", self._before(None, None), lambda: self.net.skip(length))

    def restart(self, down_for=None):
        def stop_and_start():
            with self.net.bot_down():
                if down_for:
                    self.net.skip(down_for)

        self._do(f"the bot is down for {down_for or 'a moment'}", self._before(None, None), stop_and_start)

    def _before(self, phone, message, **what):
        def last_ids(work):
            models = (JournalEntry, OutboxRow, Question)
            return {model: work.session.scalar(select(func.max(model.id))) or 0 for model in models}

        screen = shown(message) if message else ""
        drawn_by_last_step = phone is self.step.phone and screen not in self.step.chats.get(phone, ())
        chats = {one: [shown(message) for message in one.received] for one in self.net.phones}
        ids = self.net.look(last_ids)
        return Step(phone, screen=screen, is_fresh=drawn_by_last_step, last_ids=ids, chats=chats, **what)

    def _do(self, told, step, action):
        self.log.append(f"{self.net.clock.now():%H:%M:%S} {told}")
        self.step = step
        action()
        if step.toast:
            self.log[-1] += f" → {step.toast[:70]!r}"
        try:
            self.net.look(self._check)
        except AssertionError as error:
            raise AssertionError("\n".join([*self.log, "", str(error)])) from error

    def _check(self, work):
        for check in CHECKS:
            try:
                check(self, work)
            except AssertionError as error:
                raise AssertionError(f"{check.__name__}: {error}") from error

    def act_at_random(self, dice):
        """Mostly what a cooperative person would do, so that the procedures get somewhere."""
        roll = dice.random()
        if roll < 0.08:
            # An alarm that nobody acknowledges sounds every 20 seconds, which is slow to play for an hour.
            self.wait(dice.choice(WAITS[:3] if self.net.look(_an_alarm_is_sounding) else WAITS))
        elif roll < 0.095:
            self.restart(dice.choice([None, None, "4m", "2h"]))
        else:
            self._someone_acts(dice, self._someone(dice))

    def _someone(self, dice):
        """Often whoever just acted, or just got a message."""
        phones = self.net.phones
        if self.step.phone and dice.random() < 0.4:
            return self.step.phone
        newly = [one for one in phones if len(one.received) > len(self.step.chats.get(one, ()))]
        involved = [one for one in phones if one.received]
        return dice.choice(dice.choices([newly, involved, phones], [4, 5, 1])[0] or phones)

    def _someone_acts(self, dice, phone):
        buttons = [
            (message, button)
            for message in phone.received
            for row in message.buttons
            for button in row
            if "callback_data" in button
        ]
        recent = [one for one in buttons if one[0] in phone.received[-RECENT:]]
        newest = [one for one in recent if one[0] is recent[-1][0]]
        main = [one for one in recent if one[1].get("style") == "success"][-2:]
        seen = self.memory.setdefault("buttons", {}).setdefault(phone, {})
        seen.update({button["callback_data"]: (message, button) for message, button in buttons})
        kinds = {
            "main": 22,
            "newest": 18,
            "recent": 10,
            "any": 6,
            "gone": 4,
            "role": 28,
            "word": 6,
            "key": 4,
            "file": 2,
        }
        kind = dice.choices(list(kinds), list(kinds.values()))[0]
        choices = {"main": main, "newest": newest, "recent": recent, "any": buttons}.get(kind)
        if choices:
            message, button = dice.choice(choices)
            self.press(phone, message, button["callback_data"])
        elif kind == "gone" and seen:  # a phone on weak signal still shows a button that was edited away
            self._press_stale(phone, *seen[dice.choice(list(seen))])
        elif kind == "key" and phone.keys:
            key = dice.choice([key for row in phone.chat.keys for key in row])
            if key.get("request_location"):
                self.send(phone, "pin")
            else:
                self.type(phone, words(key["text"]))
        elif kind == "file":
            self.send(phone, dice.choice(["pin", "photo", "voice"]))
        else:
            self.type(phone, dice.choice(cast.ANYONE if kind == "word" else phone.says))

    def _press_stale(self, phone, message, button):
        data = button["callback_data"]
        step = self._before(phone, message, data=data)
        told = f"{phone.name} presses an old [{words(button['text'])}] {data}"
        self._do(told, step, lambda: setattr(step, "toast", phone.forge(data, message)))
