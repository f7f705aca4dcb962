"""Decides what a message is: a MAYDAY first, then a command or a key, then an answer."""

import re
from contextlib import suppress
from dataclasses import replace
from functools import cache

from bot.cards.callouts.words import HELP_KEY, MOVEMENT_KEYS, OK_KEY
from bot.conversation import runner
from bot.conversation.declaration import CONVERSATIONS
from bot.conversation.kinds import matching
from bot.conversation.prompt import context_of
from bot.conversation.said import Said
from bot.engine import outbox
from bot.engine.card import Card, note
from bot.engine.chase import waiting_on
from bot.engine.follow_ups import follow_up
from bot.engine.work import Priority, Work
from bot.handlers import answers, unread_parts
from bot.handlers.accountability import distress, lunar, pins, trouble_words
from bot.handlers.accountability.pins import POSITION_NOTED as POSITION_NOTED
from bot.handlers.callouts.answering import nearly_a_time
from bot.handlers.disambiguation import run_command
from bot.handlers.drafts import hear_answer, offer_forwarded
from bot.handlers.paperwork.shortcuts import hear_file
from bot.handlers.people import importing
from bot.handlers.people.joining import hear_stranger
from bot.handlers.registry import BINDINGS, COMMANDS, ON_START_LINK, ON_YES, split_command
from bot.parsing.assent import is_ok
from bot.parsing.distress import Distress
from bot.parsing.evacuation import Order, read_order
from bot.parsing.times import read_time
from bot.parsing.words import Unreadable, is_no, is_yes
from bot.parts import in_order
from bot.rules.operations import OUT, own_responses
from bot.rules.question_kinds import Asked
from bot.wording import Reader, _, plain
from db.models import Draft, Stage
from locales import LANGUAGES

IN_THE_GROUP = ("link", "unlink")  # answered where they were sent; other commands are answered privately
QUALIFIED_ANSWER = re.compile(r"(?is)\s*(yes|oui|no|non)\b[\s,.!;:-]*(.*)")
SET_APART = re.compile(r"(?is)\s*\w+(?:[ \t]*[^\w\s'’?-]|[ \t]*\n|\s+-|-\s|\s+(?:but|mais)\b)")
# Without punctuation: a no with a courtesy or "I cannot", and a yes with no doubt in it.
PLAIN_NO = re.compile(
    r"(?i)\s*non?\s+(?:thanks?|merci|sorry|d[ée]sol[ée]e?|i can(?:not|['’]?t)|je (?:ne )?peux pas)\b"
)
PLAIN_YES = re.compile(
    r"(?is)\s*(?:yes|oui)\s(?!.*(?:\?|n['’]t\b|\b(?:no|non|not|pas|if|si|maybe|peut-[eê]tre)\b))"
)
BEFORE_A_TIME = re.compile(
    r"(?i)^(?:after|apr[eè]s|from|[aà] partir de|d[eè]s|pas avant|not before|until|till|jusqu.[aà]|eta)\s+"
)
MOST_WORDS_IN_A_TIME = 6


@cache
def _keys() -> dict[str, str]:
    """Return the command that each key stands for, by the key's text in every language."""
    keys = (OK_KEY, HELP_KEY, *MOVEMENT_KEYS.values())
    return {plain(key.label, Reader(language)): key.data for key in keys for language in LANGUAGES}


def priority_of(text: str, tap: str | None = None) -> Priority:
    """Return the class in which a message or a tap waits in the inbox."""
    if tap and (binding := BINDINGS.get(tap.partition(":")[0])):
        return binding.priority
    if distress.reading(text, out=True) in (Distress.DECLARED, Distress.RELAYED):
        return Priority.EMERGENCY
    parsed = split_command(text)
    if parsed and parsed[0] == "evacuation" and read_order(parsed[2])[0] in (Order.IMMEDIATE, Order.LOCKDOWN):
        return Priority.EMERGENCY
    name = parsed[0] if parsed else _keys().get(text.strip(), "ok" if is_ok(text) else "")
    return COMMANDS[name].priority if name in COMMANDS else Priority.REPLY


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
        _hear_words(work, said, is_own_pin=is_own_pin)
    elif is_ok(said.text) and not said.forwarded and _is_asked_in_a_par(work):
        origin.private = True
        run_command(work, "ok", Said())


def _is_asked_in_a_par(work: Work) -> bool:
    return any(one.kind == Asked.PAR for one in waiting_on(work, work.member))


def _decline_edit(work: Work) -> None:
    kept = _("Your draft is kept, and /back goes to an earlier answer.") if runner.front_draft(work) else None
    outbox.reply(work, Card(_("I do not act on edits. Send it as a new message."), [kept], bold=False))


def _hear_words(work: Work, said: Said, *, is_own_pin: bool) -> None:
    draft = runner.front_draft(work)
    is_out = bool(own_responses(work, work.member, *OUT)) or _is_asked_in_a_par(work)
    is_question = draft is not None and not CONVERSATIONS[draft.conversation].optional
    says_ok = is_ok(said.text) and not said.file and (is_out or not is_question)
    says_ok = says_ok or trouble_words.is_yes_to_are_you_ok(work, said.text)
    key = _keys().get(said.text.strip()) or ("ok" if says_ok else None)
    if key and not said.forwarded:
        if not (says_ok and lunar.hear_assent(work, said, draft)):
            run_command(work, key, Said())
    elif lunar.hear_from_caller(work, said, draft):
        return
    elif said.upload and importing.is_roster(work, said.upload, draft):
        importing.take_file(work, said)
    elif draft and said.forwarded:
        offer_forwarded(work, draft, said)
    elif not said.forwarded and (answer := _yes_or_no(work, said.text, draft)):
        run_command(work, answer[0], Said(answer[1]))
        unread_parts.account_for_file(work, said)
    elif not (draft or said.forwarded or said.file) and _opens_like_an_answer(work, said.text):
        answers.ask_plainly(work, said.text)
    elif draft and not (is_own_pin and not pins.answers_draft(work, draft, said)):
        hear_answer(work, draft, said)
        unread_parts.account_for_file(work, said)
    elif said.forwarded:
        unread_parts.not_understood(work, said)
    elif said.place and not said.place.words:
        pins.answer_pin(work, said, said.place, taken=is_own_pin)
    elif hear_file(work, said) or unread_parts.pass_to_base(work, said):
        return
    elif said.file or not pins.hear_typed_position(work, said.text):
        unread_parts.not_understood(work, said)


def _yes_or_no(work: Work, text: str, draft: Draft | None) -> tuple[str, str] | None:
    """Return the command that a typed yes or no stands for, unless it answers the open conversation."""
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
    found = None if draft else _opens_like_an_answer(work, text)
    is_plain = any(form.match(text) for form in (SET_APART, PLAIN_NO, PLAIN_YES))
    if found and (is_plain or _opens_with_a_time(work, found[2])):
        return "yes" if is_yes(found[1]) else "no", found[2]
    return None


def _opens_like_an_answer(work: Work, text: str) -> re.Match[str] | None:
    """Return the yes or no that opens the text, and the rest, if its sender has a poll to answer."""
    found = QUALIFIED_ANSWER.fullmatch(text)
    polled = found and any(one.kind == Asked.POLL for one in waiting_on(work, work.member))
    return (
        found
        if polled or (found and own_responses(work, work.member, Stage.STANDBY, Stage.RELEASED))
        else None
    )


def _opens_with_a_time(work: Work, text: str) -> bool:
    words = BEFORE_A_TIME.sub("", text).split()[:MOST_WORDS_IN_A_TIME]
    for cut in range(len(words), 0, -1):
        run = " ".join(words[:cut]).rstrip(",;")
        if run.isdigit() and cut < len(words):  # "no 4 wheel drive"
            continue
        with suppress(Unreadable):
            return bool(read_time(run, work.said_at, work.settings.timezone, arrival=True))
    return nearly_a_time(work, text)
