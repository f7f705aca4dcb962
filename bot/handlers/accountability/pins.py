"""Decides whether a pin is where its sender is, and tells them."""

import re
from datetime import datetime

from bot.cards.accountability.words import SafetyTap
from bot.conversation.declaration import CONVERSATIONS
from bot.conversation.prompt import context_of
from bot.conversation.said import Said
from bot.engine import outbox
from bot.engine.card import Card, note
from bot.engine.work import Work, out_of_date
from bot.flows.accountability import positions
from bot.handlers.accountability.details import LUNAR
from bot.handlers.registry import on_tap, unknown_button
from bot.handlers.translators import said_earlier
from bot.parsing.places import read_place, why_no_position
from bot.parsing.words import Unreadable
from bot.rules.accountability import own_mayday
from bot.rules.operations import OUT, own_responses
from bot.rules.positions import base_near, doubt_about
from bot.wording import _, spaced
from db.models import Draft, InboxRow, Place

POSITION_NOTED = _("📍 Your position is noted. Officers see it if you are missing or in trouble.")

on_tap(SafetyTap.AM_NOT_THERE)(positions.take_back)


def answers_draft(work: Work, draft: Draft | None, said: Said) -> bool:
    """Return whether the draft takes the pin as one of its answers."""
    if draft is None or draft.field is None:
        return False
    conversation = CONVERSATIONS[draft.conversation]
    context = context_of(work, draft)
    shares = conversation.sort(context, draft.field, said) or {draft.field: said}
    try:
        return any(conversation.ask(field).kind.read(context, share) for field, share in shares.items())
    except Unreadable:
        return False


def take_if_own(work: Work, said: Said, draft: Draft | None) -> bool:
    """Make the pin its sender's last known position if it may be theirs, and return whether it did."""
    place = said.place
    if place is None or said.forwarded or said.venue or place.words:
        return False
    mayday = own_mayday(work, work.member)
    in_trouble = mayday is not None and mayday.subject is work.actor
    if said.live or said.by_key or said.edited:  # only a live position can be edited
        is_own = True
    elif answers_draft(work, draft, said):
        is_own = in_trouble and draft is not None and draft.conversation == LUNAR.name
    elif said.accuracy or in_trouble:
        is_own = True
    else:  # a pin placed by hand in a group, or by a witness, more likely shows the others a place
        in_private = work.origin is not None and work.origin.private
        is_own = in_private and mayday is None and positions.why_elsewhere(work, place) is None
    if is_own:
        positions.record(work, place, said.accuracy)
    return is_own


def answer_pin(work: Work, said: Said, place: Place, *, taken: bool) -> None:
    """Say what became of a pin that answers no question, with one tap to say otherwise."""
    if taken and said.is_measured:
        outbox.reply(work, note(POSITION_NOTED))
    elif taken:
        undo = SafetyTap.AM_NOT_THERE.button(_("That is not where I am"), work.said_at)
        outbox.reply(work, note(POSITION_NOTED, undo))
    elif work.origin:
        there = SafetyTap.AM_THERE.button(_("That is where I am"), work.origin.inbox_id, work.said_at)
        lines = [positions.why_elsewhere(work, place), _("To report a find there, send /clue.")]
        title = _("That pin was not taken as your position, and went to nobody.")
        outbox.reply(work, Card(title, lines, [there], bold=False))


@on_tap(SafetyTap.AM_THERE)
def am_there(work: Work, message: InboxRow, sent_at: datetime) -> None:
    said = said_earlier(message, work.member.chat_id)
    if said is None or said.place is None or sent_at > message.received_at:
        raise unknown_button()
    if work.member.position_at and work.member.position_at.replace(microsecond=0) > sent_at:
        raise out_of_date()
    work.said_at = max(sent_at, work.member.position_at or sent_at)
    work.despite_a_pause = True
    positions.record(work, said.place, said.accuracy)
    outbox.confirm(work, POSITION_NOTED)


def hear_typed_position(work: Work, text: str) -> bool:
    """Answer a message that is only a position, or one that cannot be used. Return whether it was either."""
    if not any(letter.isdigit() or letter == "+" for letter in text):
        return False
    base = base_near(work, work.member)
    place = read_place(text, base)
    if place.latitude is not None and not place.words:
        hear_figures(work, place)
        return True
    if len(re.findall(r"[^\W\d]{4,}", text)) > 1:  # a sentence, whose words must still reach someone
        return False
    why = why_no_position(text, base)
    if why:
        outbox.reply(work, Card(spaced("⚠️", why), [_("Your position was not noted.")], bold=False))
    return why is not None


def hear_figures(work: Work, place: Place) -> None:
    """Take figures read off a GPS as the sender's position, unless they cannot be right."""
    out = own_responses(work, work.member, *OUT)
    if doubt := doubt_about(work, place, out[0] if out else None):
        again = _("It was not noted. Check it, or send a pin.")
        outbox.reply(work, Card(doubt.warning, [again], bold=False))
    else:
        positions.record(work, place)
        undo = SafetyTap.AM_NOT_THERE.button(_("That is not where I am"), work.said_at)
        outbox.reply(work, Card(POSITION_NOTED, [place], [undo], bold=False))
