"""What a message is taken for: a MAYDAY first, then a command or key, then an answer."""

import re
from dataclasses import replace
from functools import cache

from bot.cards.callouts.words import HELP_KEY, MOVEMENT_KEYS, OK_KEY
from bot.cards.taps import CommonTap
from bot.conversation import runner
from bot.conversation.declaration import CONVERSATIONS
from bot.conversation.kinds import matching
from bot.conversation.prompt import context_of
from bot.conversation.said import Said
from bot.engine import outbox
from bot.engine.card import Card, note
from bot.engine.chase import waiting_on
from bot.engine.work import Priority, Work
from bot.flows.accountability.distress import record_position
from bot.handlers.accountability import distress, lunar
from bot.handlers.drafts import offer_forwarded
from bot.handlers.paperwork.shortcuts import hear_file
from bot.handlers.people import importing
from bot.handlers.people.joining import hear_stranger
from bot.handlers.registry import COMMANDS, ON_START_LINK, ON_YES, split_command
from bot.handlers.which import run_command, set_aside
from bot.reading.distress import Distress
from bot.reading.evacuation import Order, read_order
from bot.reading.places import read_place
from bot.reading.words import bare, is_no, is_yes
from bot.rules.asked import Asked
from bot.rules.operations import NOT_HOME, OUT, own_responses
from bot.rules.positions import doubt_about
from bot.wording import Reader, _, plain
from db.models import Draft, Place, Stage
from locales import LANGUAGES

IN_THE_GROUP = ("link", "unlink")  # answered where they were sent; other commands are answered privately
QUALIFIED_ANSWER = re.compile(r"(?is)\s*(yes|oui|no|non)\b[\s,.!;:-]*(.*)")
POSITION_NOTED = _("📍 Your position is noted. Officers see it if you are missing or in trouble.")


@cache
def _keys() -> dict[str, str]:
    """Each key's text, in every language, and the command it stands for."""
    keys = (OK_KEY, HELP_KEY, *MOVEMENT_KEYS.values())
    return {plain(key.label, Reader(language)): key.data for key in keys for language in LANGUAGES}


def priority_of(text: str) -> Priority:
    if distress.reading(text, out=True) in (Distress.DECLARED, Distress.RELAYED):
        return Priority.EMERGENCY
    parsed = split_command(text)
    if parsed and parsed[0] == "evacuation" and read_order(parsed[2])[0] in (Order.IMMEDIATE, Order.LOCKDOWN):
        return Priority.EMERGENCY
    name = parsed[0] if parsed else _keys().get(text.strip(), "ok" if bare(text) == "ok" else "")
    return COMMANDS[name].priority if name in COMMANDS else Priority.REPLY


def hear(work: Work, said: Said) -> None:
    origin = work.origin
    if origin is None or distress.hear(work, said):
        return
    name, addressee, rest = split_command(said.text) or ("", "", "")
    if said.forwarded or addressee not in ("", work.bot.username.lower()):
        name = ""
    if work.actor and said.place and not said.forwarded and not said.place.words:
        record_position(work, said.place)
    if said.edited:
        if origin.private and work.actor and said.text and not lunar.hear_from_caller(work, said, None):
            _decline_edit(work)
    elif name == "start" and rest and origin.private:
        for follow in ON_START_LINK:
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
    elif origin.private and name:
        outbox.reply(work, note(_("I do not know that command. /help lists yours.")))
    elif origin.private:
        _hear_words(work, said)
    elif bare(said.text) == "ok" and any(one.kind == Asked.PAR for one in waiting_on(work, work.member)):
        origin.private = True
        run_command(work, "ok", Said())


def _decline_edit(work: Work) -> None:
    kept = _("Your draft is kept, and /back goes to an earlier answer.") if runner.front_draft(work) else None
    outbox.reply(work, Card(_("I do not act on edits. Send it as a new message."), [kept], bold=False))


def _hear_words(work: Work, said: Said) -> None:
    draft, member = runner.front_draft(work), work.member
    is_out = own_responses(work, member, *OUT) or any(
        one.kind == Asked.PAR for one in waiting_on(work, member)
    )
    key = _keys().get(said.text.strip()) or (
        "ok" if bare(said.text) == "ok" and (is_out or not draft) else None
    )
    if key and not said.forwarded:
        run_command(work, key, Said())
    elif lunar.hear_from_caller(work, said, draft):
        return
    elif said.upload and importing.is_roster(work, said.upload, draft):
        importing.take_file(work, said)
    elif draft and said.forwarded:
        offer_forwarded(work, draft, said)
    elif not said.forwarded and (answer := _yes_or_no(work, said.text, draft)):
        run_command(work, answer[0], Said(answer[1]))
    elif draft:
        runner.hear(work, draft, said)
    elif said.forwarded:
        _not_understood(work, said)
    elif said.place and not said.place.words:
        outbox.reply(work, note(POSITION_NOTED))
    elif (typed := read_place(said.text)).latitude is not None and not typed.words:
        _hear_position(work, typed)
    elif not hear_file(work, said):
        _not_understood(work, said)


def _hear_position(work: Work, place: Place) -> None:
    """Figures read off a GPS serve as a pin does, unless they cannot be right."""
    out = own_responses(work, work.member, *OUT)
    if doubt := doubt_about(work, place, out[0] if out else None):
        again = _("It was not noted. Check it, or send a pin.")
        outbox.reply(work, Card(doubt.warning, [again], bold=False))
    else:
        record_position(work, place)
        outbox.reply(work, Card(POSITION_NOTED, [place], bold=False))


def _yes_or_no(work: Work, text: str, draft: Draft | None) -> tuple[str, str] | None:
    """The command it stands for, unless it answers the question on the screen."""
    questions = waiting_on(work, work.member)
    waiting = {question.kind for question in questions}
    polled = Asked.POLL in waiting
    newer_poll = draft and any(
        one.kind == Asked.POLL and one.asked_at > draft.touched_at for one in questions
    )
    if draft and draft.field and not newer_poll:
        conversation = CONVERSATIONS[draft.conversation]
        choices = conversation.ask(draft.field).kind.choices(context_of(work, draft))
        if not (polled or (is_yes(text) and waiting & set(ON_YES))) or matching(choices, text):
            return None
    if is_yes(text) or is_no(text):
        return "yes" if is_yes(text) else "no", ""
    if Asked.OFFER in waiting and not draft and text.strip()[:1].isdigit():
        return "respond", text
    may_change = own_responses(work, work.member, Stage.STANDBY, Stage.RELEASED)
    if (polled or may_change) and not draft and (found := QUALIFIED_ANSWER.fullmatch(text)):
        return "yes" if is_yes(found[1]) else "no", found[2]
    return None


def _not_understood(work: Work, said: Said) -> None:
    """It says that nobody got the message, since its sender may believe that someone did."""
    can_log = said.text and own_responses(work, work.member, *NOT_HOME)
    log = (
        CommonTap.PICK.main(_("Send it to base"), set_aside(work, "log", said.text), None)
        if can_log
        else None
    )
    declare = distress.declare_button(work) if own_responses(work, work.member, *OUT) else None
    lines, home = [_("In danger, write MAYDAY.")], CommonTap.COMMAND.button(_("What I can do now"), "start")
    outbox.reply(
        work,
        Card(_("I did not understand, and passed it to nobody."), lines, [log, declare, home], bold=False),
    )
