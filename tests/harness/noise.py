"""What people send by accident."""

import random
from contextlib import suppress
from copy import deepcopy
from types import SimpleNamespace
from unittest.mock import patch

from telegram import Message

from bot.conversation.declaration import CONVERSATIONS
from bot.conversation.prompt import context_of, draft_card
from bot.conversation.said import Said
from bot.engine.card import LIVE_CARDS, pages
from bot.handlers import actions
from bot.handlers.telegram.updates import said_in
from bot.parsing.words import Unreadable
from bot.practice.simulator.api import attachment
from db.models import Delivery, Draft, DraftState, Member, OutboxRow, OutboxState

POCKET = "".join(random.Random(7).choices("azqé7 0,;:.-+/<>&'\"\n°😀", k=4095))
FORWARDED = {"forward_origin": {"type": "hidden_user", "date": 1797872400, "sender_user_name": "Sgt Roy"}}
NOISES = {
    "sticker": attachment("sticker", "invented"),
    "voice note": attachment("voice", "invented"),
    "forwarded": {"text": "yes", **FORWARDED},
    "edit": {"text": "12"},
    "pocket": {"text": f"q{POCKET}"},
}
REPLIES = {
    "forwarded": ("Use it as your answer?", "Your draft is kept"),
    "edit": ("Your draft is kept",),
    "pocket": ("⚠️", "Your draft is kept"),
}
PASSED_ON = ("Passed to command", "Kept with")
SAMPLES = ("Ridge", "Sgt Roy 418 555-0142", "in 45", "3", "Searcher")


def disturb_every_step(phone, name):
    """Of an open conversation. They are too many to go through Telegram, so each is heard directly."""
    phone.network.look(lambda work: walk(work, name, phone))


def interrupt_with_a_mayday(phone, name):
    """Check that the alarm is queued for someone else and the draft is kept, then undo the MAYDAY."""

    def interrupt(work):
        mine = (
            Draft.member_id == phone.member_id,
            Draft.conversation == name,
            Draft.state == DraftState.OPEN,
        )
        drafts = work.all(Draft, *mine)
        before = [(DraftState.OPEN, one.field, deepcopy(one.answers)) for one in drafts]
        hear(work, drafts[0], phone, {"text": f"MAYDAY during {name}"}, edited=False)
        assert [(one.state, one.field, one.answers) for one in drafts] == before, name
        waiting = (OutboxRow.state == OutboxState.WAITING, OutboxRow.delivery == Delivery.MESSAGE)
        rows = work.all(OutboxRow, *waiting, OutboxRow.member_id != phone.member_id)
        assert any(f"during {name}" in text_of(work, row) for row in rows), name
        work.session.rollback()

    phone.network.look(interrupt)


def text_of(work, row):
    if (copy := row.card) is None:
        return row.content["text"]
    kind = LIVE_CARDS[copy.kind]
    card = kind.render(work, copy.member, work.get(kind.model, copy.subject_id))
    return pages(card, work.reader("en"))[0]["text"]


def walk(work, name, phone):
    """Even the questions that this draft would not reach. It leaves nothing behind."""
    mine = (Draft.member_id == phone.member_id, Draft.conversation == name, Draft.state == DraftState.OPEN)
    conversation, draft = CONVERSATIONS[name], work.first(Draft, *mine)
    assert draft, f"{name}: {phone.transcript()}"
    work.actor = work.get(Member, phone.member_id)
    draft.unread, draft.in_front_since = {}, 10**6
    for ask in conversation.asks:
        draft.field = ask.field
        with patch.dict(vars(ask), when=lambda context: True):
            disturb(work, draft, phone)
        draft.answers = {ask.field: an_answer(context_of(work, draft), ask)} | draft.answers
    if conversation.preview:
        draft.field = None
        disturb(work, draft, phone)
    work.session.rollback()


def an_answer(context, ask):
    for choice in ask.kind.choices(context):
        if not choice.typed:
            return [choice.value] if ask.kind.several else choice.value
    for text in SAMPLES:
        with suppress(Unreadable):
            return ask.kind.read(context, Said(text))[0]
    return None


def disturb(work, draft, phone):
    before = (DraftState.OPEN, draft.field, deepcopy(draft.answers))
    for noise, content in NOISES.items():
        where = f"{noise} at {draft.conversation}.{draft.field}"
        trial = work.session.begin_nested()
        replies = hear(work, draft, phone, content, edited=noise == "edit")
        expected = REPLIES.get(noise, ("I need this one in writing", "not a photo", "Your draft is kept"))
        assert (draft.state, draft.field, draft.answers) == before, where
        assert any(words in replies for words in (*expected, *PASSED_ON)), f"{where}: {replies}"
        trial.rollback()


def hear(work, draft, phone, content, *, edited):
    """Gives what the sender would be shown."""
    envelope = {"message_id": 1, "date": 1, "chat": phone.chat.as_json(), "from": phone.chat.user}
    said = said_in(Message.de_json(envelope | content), edited=edited)
    last = work.add(OutboxRow(delivery="message", priority=0, created_at=work.now)).id
    actions.on_message(actions.Chat(phone.chat.id), said, work.now, work, SimpleNamespace(id=10**6))
    texts = []
    for row in work.all(OutboxRow, OutboxRow.id > last, OutboxRow.member_id == phone.member_id):
        if row.card and row.card.kind == draft_card.name and row.card.subject_id == draft.id:
            texts.append(pages(draft_card.render(work, work.actor, draft), work.reader("en"))[0]["text"])
        else:
            texts.append(row.content.get("text", "…"))
    return "\n".join(texts)
