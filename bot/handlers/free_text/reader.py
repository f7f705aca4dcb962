"""Decides what a member's free message is. It knows no channel.

`STEPS` is the whole decision: the message goes to the first step that takes it. A call for help and a
command are recognised before it, in `handlers/messages.py`.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

from bot.cards.callouts.words import HELP_KEY, MOVEMENT_KEYS, OK_KEY
from bot.conversation import runner
from bot.conversation.declaration import CONVERSATIONS
from bot.conversation.kinds import matching
from bot.conversation.prompt import context_of, draft_card
from bot.conversation.said import Said
from bot.engine.chase import waiting_on
from bot.engine.work import Work
from bot.handlers import unread_parts
from bot.handlers.accountability import lunar, pins, trouble_words
from bot.handlers.disambiguation import key_of, run_command
from bot.handlers.drafts import hear_answer, offer_forwarded
from bot.handlers.free_text import exchanges, openings, replies, unclear
from bot.handlers.free_text.situations import situations
from bot.handlers.paperwork.shortcuts import hear_file
from bot.handlers.people import importing
from bot.handlers.registry import ON_YES
from bot.parsing.assent import is_ok
from bot.parsing.words import is_no, is_yes
from bot.rules.accountability import own_mayday
from bot.rules.operations import OUT, own_responses
from bot.rules.question_kinds import Asked
from bot.wording import Reader, plain
from db.models import Draft
from locales import LANGUAGES

ONE_WORD = re.compile(r"\s*\w+[\s.!]*")


@dataclass(frozen=True)
class Incoming:
    said: Said
    draft: Draft | None  # the conversation in front when it was sent
    is_own_pin: bool  # its place has been taken as the sender's position
    quotes_a_card: bool


@cache
def keys() -> dict[str, str]:
    """Return the command that each key stands for, by the key's text in every language."""
    offered = (OK_KEY, HELP_KEY, *MOVEMENT_KEYS.values())
    return {plain(key.label, Reader(language)): key.data for key in offered for language in LANGUAGES}


def is_asked_in_a_par(work: Work) -> bool:
    return any(one.kind == Asked.PAR for one in waiting_on(work, work.member))


def _key(work: Work, message: Incoming) -> bool:
    """Run the command of a key under the text box."""
    name = None if message.said.forwarded else keys().get(message.said.text.strip())
    if name:
        run_command(work, name, Said())
    return name is not None


def _to_a_person(work: Work, message: Incoming) -> bool:
    """Pass on an answer to an officer's or a member's own words."""
    is_in_trouble = own_mayday(work, work.member) is not None and not message.quotes_a_card
    return not (message.said.forwarded or is_in_trouble) and exchanges.hear(work, message.said)


def _ok(work: Work, message: Incoming) -> bool:
    """Take a bare OK as a check-in or a receipt, unless it answers the one poll or card that it is about."""
    said = message.said
    draft = message.draft
    is_out = bool(own_responses(work, work.member, *OUT)) or is_asked_in_a_par(work)
    is_question = draft is not None and not CONVERSATIONS[draft.conversation].optional
    says_ok = is_ok(said.text) and not said.file and (is_out or not is_question)
    if said.forwarded or not (says_ok or trouble_words.is_yes_to_are_you_ok(work, said.text)):
        return False
    if lunar.hear_assent(work, said, draft):
        return True
    only_polls = {one.kind for one in waiting_on(work, work.member)} == {Asked.POLL} and not is_out
    if (only_polls or message.quotes_a_card) and own_mayday(work, work.member) is None:
        found = replies.clear_readings(work, said, draft)
        if any(one.situation.question for one in found):
            replies.take(work, found, draft)
            return True
    run_command(work, "ok", Said())
    return True


def _during_a_mayday(work: Work, message: Incoming) -> bool:
    return lunar.hear_from_caller(work, message.said, message.draft)


def _roster(work: Work, message: Incoming) -> bool:
    upload = message.said.upload
    if is_roster := bool(upload and importing.is_roster(work, upload, message.draft)):
        importing.take_file(work, message.said)
    return is_roster


def _forwarded_answer(work: Work, message: Incoming) -> bool:
    if message.draft and message.said.forwarded:
        offer_forwarded(work, message.draft, message.said)
        return True
    return False


def _yes_or_no(work: Work, message: Incoming) -> bool:
    """Run /yes or /no for that word alone, unless it answers the open conversation or a request."""
    said = message.said
    text = said.text
    if (
        said.forwarded
        or message.quotes_a_card
        or not (ONE_WORD.fullmatch(text) and (is_yes(text) or is_no(text)))
    ):
        return False
    draft = message.draft
    questions = waiting_on(work, work.member)
    waiting = {question.kind for question in questions}
    if is_no(text) and Asked.OFFER in waiting and Asked.POLL not in waiting and not draft:
        return False
    polls = [one for one in questions if one.kind == Asked.POLL]
    if draft and draft.field and not any(one.asked_at > draft.touched_at for one in polls):
        choices = CONVERSATIONS[draft.conversation].ask(draft.field).kind.choices(context_of(work, draft))
        if not (polls or (is_yes(text) and waiting & set(ON_YES))) or matching(choices, text):
            return False
    run_command(work, "yes" if is_yes(text) else "no", Said())
    unread_parts.account_for_file(work, said)
    return True


def _number_for_a_request(work: Work, message: Incoming) -> bool:
    """Run /respond for a number alone, when a request is all that waits. Its card was the preview."""
    said = message.said
    if said.forwarded or message.draft or not said.text.strip().isdecimal():
        return False
    asked = [one for one in situations(work) if one.question]
    if not asked or any(one.question and one.question.kind != Asked.OFFER for one in asked):
        return False
    run_command(
        work, "respond", Said(said.text, picked=(key_of(asked[0].subject),) if len(asked) == 1 else ())
    )
    return True


def _clear_reply(work: Work, message: Incoming) -> bool:
    """Act on everyday words that are clear in the sender's present state."""
    said = message.said
    if said.file and (message.draft or own_responses(work, work.member, *OUT)):
        return False  # a caption is about its photo
    found = replies.clear_readings(work, said, message.draft)
    if found:
        replies.take(work, found, message.draft)
    if found and said.file:
        unclear.hear(work, replace(said, text=""))
    return bool(found)


def _opening(work: Work, message: Incoming) -> bool:
    return openings.hear(work, message.said, message.draft)


def _draft_answer(work: Work, message: Incoming) -> bool:
    draft = message.draft
    said = message.said
    if draft is None or (message.is_own_pin and not pins.answers_draft(work, draft, said)):
        return False
    quoted = work.origin.quoted_copy if work.origin else None
    if quoted and (quoted.kind, quoted.subject_id) != (draft_card.name, draft.id) and situations(work):
        return False
    hear_answer(work, draft, said)
    unread_parts.account_for_file(work, said)
    return True


def _pin(work: Work, message: Incoming) -> bool:
    said = message.said
    if said.place and not (said.place.words or said.forwarded):
        pins.answer_pin(work, said, said.place, taken=message.is_own_pin)
        return True
    return False


def _file_from_the_field(work: Work, message: Incoming) -> bool:
    said = message.said
    return not said.forwarded and (hear_file(work, said) or unread_parts.pass_to_base(work, said))


def _typed_position(work: Work, message: Incoming) -> bool:
    said = message.said
    return not (said.file or said.forwarded) and pins.hear_typed_position(work, said.text)


STEPS: tuple[Callable[[Work, Incoming], bool], ...] = (
    _key,
    _to_a_person,
    _ok,
    _during_a_mayday,
    _roster,
    _yes_or_no,
    _number_for_a_request,
    _clear_reply,
    _opening,
    _forwarded_answer,
    _draft_answer,
    _pin,
    _file_from_the_field,
    _typed_position,
)


def hear(work: Work, said: Said, *, is_own_pin: bool = False) -> None:
    """Give the message to the first step that takes it, or else to a person."""
    quotes_a_card = bool(work.origin and work.origin.quoted_copy)
    message = Incoming(said, runner.front_draft(work), is_own_pin, quotes_a_card)
    if not any(step(work, message) for step in STEPS):
        unclear.hear(work, said)
