"""Handles the answers that go back and forth between an officer and a member whose words were passed on."""

from datetime import timedelta

from pydantic import BaseModel

from bot.cards.free_text import WordsTap, answer_card, passed_words_card
from bot.conversation import runner
from bot.conversation.declaration import Ask, Conversation
from bot.conversation.kinds import Words
from bot.conversation.said import Said
from bot.engine import outbox
from bot.engine.card import Card, note
from bot.engine.chase import waiting_on
from bot.engine.work import Priority, Work
from bot.flows.accountability import relays
from bot.flows.operations import events, passed_words
from bot.handlers.free_text import replies, unclear
from bot.handlers.free_text.situations import situations
from bot.handlers.registry import on_tap
from bot.parsing.replies import Meaning
from bot.wording import _, dotted
from db.models import CardCopy, JournalEntry, Member

QUESTION_STANDS_FOR = timedelta(minutes=30)
LONGEST = 4096


class Message(BaseModel):
    text: str


def _send(work: Work, entry: JournalEntry, text: str) -> None:
    outbox.reply(work, note(unclear.went_to(passed_words.answer(work, entry, text))))


WRITE_BACK = Conversation(
    "write_back",
    lambda context: _("Answer {name}", name=context.subject.actor),
    Message,
    [Ask("text", _("Message"), _("What is the message?"), Words(LONGEST))],
    lambda work, message, entry: _send(work, entry, message.text),
    about=JournalEntry,
    check=passed_words.must_be_able_to_answer,
)


@on_tap(WordsTap.ANSWER)
def write_back(work: Work, entry: JournalEntry) -> None:
    work.despite_a_pause = True
    runner.start(work, WRITE_BACK, entry)


def hear(work: Work, said: Said) -> bool:
    """Pass on a message that answers a person rather than Rappel, and return whether it was one."""
    quoted = work.origin.quoted_copy if work.origin else None
    if quoted and quoted.kind in (passed_words_card.name, answer_card.name) and (said.text or said.file):
        entry = work.get(JournalEntry, quoted.subject_id)
    elif quoted is None and (question := _open_question(work, said)):
        entry = question
    else:
        return False
    if said.file:
        passed_words.must_be_able_to_answer(work, entry)
        work.turn_to(entry)
        writer = work.get(Member, entry.actor_id)
        relays.pass_file(work, [writer], said.file, dotted(work.member, said.text), Priority.PAGE, said.album)
    elif entry.event == events.WROTE_BACK.name:
        _answer_officer(work, entry, said.text)
    else:
        _send(work, entry, said.text)
    return True


def _answer_officer(work: Work, entry: JournalEntry, text: str) -> None:
    """Pass the words on, and offer the buttons, since the member may believe that a yes was recorded."""
    reached = passed_words.answer(work, entry, text)
    if work.origin:
        work.origin.quoted_copy = None
    own = [one for one in situations(work) if one.operation and one.operation.id == entry.operation_id]
    lines = [_("Your status has not changed.") if own else None]
    outbox.reply(work, Card(unclear.went_to(reached), lines, unclear.buttons(work, own, text), bold=False))


def _open_question(work: Work, said: Said) -> JournalEntry | None:
    """Return the question that an officer has just asked the actor, if these words may be its answer.

    A "yes" to "Do you have an ATV?" is no answer to the poll. Words that say more are read as usual.
    """
    sent = work.all(CardCopy, kind=answer_card.name, member_id=work.member.id)
    entry = work.get(JournalEntry, sent[-1].subject_id) if sent and said.text else None
    if (
        entry is None
        or "?" not in entry.facts["text"]
        or work.said_at - entry.recorded_at > QUESTION_STANDS_FOR
    ):
        return None
    theirs = (JournalEntry.id > entry.id, JournalEntry.actor_id == work.member.id)
    was_asked_since = any(one.asked_at > entry.recorded_at for one in waiting_on(work, work.member))
    if was_asked_since or runner.front_draft(work) or work.exists(JournalEntry, *theirs):
        return None
    found = replies.clear_readings(work, said, None)
    is_news = any(one.reply.meaning in (*replies.MOVES, Meaning.ETA, Meaning.LATER) for one in found)
    return None if is_news else entry
