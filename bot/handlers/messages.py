"""Decides what a message is: a MAYDAY first, then a command, and otherwise free text for the reader."""

import re
from dataclasses import replace
from datetime import UTC, datetime
from functools import lru_cache

from bot.conversation import runner
from bot.conversation.said import Said
from bot.engine import outbox
from bot.engine.card import Card, note
from bot.engine.follow_ups import follow_up
from bot.engine.work import Priority, Work
from bot.handlers import unread_parts
from bot.handlers.accountability import distress, lunar, pins, trouble_words
from bot.handlers.accountability.pins import POSITION_NOTED as POSITION_NOTED
from bot.handlers.disambiguation import run_command
from bot.handlers.free_text import reader
from bot.handlers.people.joining import hear_stranger
from bot.handlers.registry import BINDINGS, COMMANDS, ON_START_LINK, split_command
from bot.parsing.assent import is_ok
from bot.parsing.distress import Distress
from bot.parsing.evacuation import Order, read_order
from bot.parsing.replies import Meaning, State, read_reply
from bot.parts import in_order
from bot.wording import _

IN_THE_GROUP = ("link", "unlink")  # answered where they were sent; other commands are answered privately
QUALIFIED_ANSWER = re.compile(r"(?is)\s*(yes|oui|no|non)\b[\s,.!;:-]*(.*)")  # unused, but released
SHORT_REPLY = 60  # letters. Only these are read before they are stored, to give them their class.
URGENT_REPLIES = (
    (State.CHECK_IN, Meaning.OK),
    (State.RECEIPT, Meaning.ACK),
    (State.EN_ROUTE, Meaning.ARRIVED),
    (State.HOMEWARD, Meaning.HOME),
)


def priority_of(text: str, tap: str | None = None) -> Priority:
    """Return the class in which a message or a tap waits in the inbox."""
    if tap and (binding := BINDINGS.get(tap.partition(":")[0])):
        return binding.priority
    if distress.reading(text, out=True) in (Distress.DECLARED, Distress.RELAYED):
        return Priority.EMERGENCY
    parsed = split_command(text)
    if parsed and parsed[0] == "evacuation" and read_order(parsed[2])[0] in (Order.IMMEDIATE, Order.LOCKDOWN):
        return Priority.EMERGENCY
    name = parsed[0] if parsed else reader.keys().get(text.strip(), "ok" if _is_urgent_reply(text) else "")
    return COMMANDS[name].priority if name in COMMANDS else Priority.REPLY


@lru_cache(maxsize=64)
def _is_urgent_reply(text: str) -> bool:
    """Return whether the words may stop an alarm or a check-in clock, as the buttons of that class do."""
    if not 0 < len(text) <= SHORT_REPLY or text.strip().isdigit():
        return False
    now = datetime.now(UTC)  # no time in the words matters here
    return is_ok(text) or any(
        read_reply(text, state, now, UTC).meaning == meaning for state, meaning in URGENT_REPLIES
    )


def hear(work: Work, said: Said) -> None:
    """Give a message to whatever it is meant for."""
    origin = work.origin
    if origin is None or distress.hear(work, said):
        return
    name, addressee, rest = split_command(said.text) or ("", "", "")
    if said.forwarded or addressee not in ("", work.bot.username.lower()):
        name = ""
    draft = runner.front_draft(work) if work.actor and said.place and origin.private else None
    is_own_pin = work.actor is not None and pins.take_if_own(work, said, draft)
    if said.edited:
        is_message = origin.private and work.actor and (said.text or said.file)
        if is_message and not lunar.hear_from_caller(work, said, None):
            _decline_edit(work)
    elif name == "start" and rest and origin.private:
        for follow in in_order(ON_START_LINK):
            follow(work, replace(said, text=rest))
    elif not (origin.private or name) and lunar.hear_in_group(work, said):
        return
    elif work.actor is None:
        if origin.private:
            hear_stranger(work, said)
        elif name in IN_THE_GROUP:
            outbox.turn_away(work, note(_("Only members of the network can do this.")))
    elif name in COMMANDS:
        origin.private = origin.private or COMMANDS[name].english not in IN_THE_GROUP
        run_command(work, name, replace(said, text=rest))
        if said.file:
            with follow_up(work):  # the command may have ordered an evacuation
                unread_parts.account_for_file(work, said)
    elif name and (origin.private or addressee):
        if not (origin.private and lunar.hear_from_caller(work, said, None)):
            outbox.reply(work, note(_("I do not know that command. /help lists yours.")))
    elif origin.private:
        reader.hear(work, said, is_own_pin=is_own_pin)
    elif not said.forwarded and reader.is_asked_in_a_par(work) and trouble_words.is_all_well(work, said.text):
        origin.private = True
        run_command(work, "ok", Said())


def _decline_edit(work: Work) -> None:
    kept = _("Your draft is kept, and /back goes to an earlier answer.") if runner.front_draft(work) else None
    outbox.reply(work, Card(_("I do not act on edits. Send it as a new message."), [kept], bold=False))
