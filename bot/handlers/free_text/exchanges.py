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
from bot.engine.work import Priority, Work, out_of_date
from bot.flows.accountability import relays
from bot.flows.operations import passed_words
from bot.handlers.disambiguation import CHOICE_KEPT_FOR
from bot.handlers.free_text import replies, unclear
from bot.handlers.free_text.situations import situations
from bot.handlers.registry import on_tap, unknown_button
from bot.handlers.translators import said_earlier
from bot.parsing.replies import Meaning
from bot.wording import _, dotted
from db.models import InboxRow, PassedWords

QUESTION_STANDS_FOR = timedelta(minutes=30)
LONGEST = 4096


class Message(BaseModel):
    text: str


def _send(work: Work, words: PassedWords, text: str) -> None:
    outbox.reply(work, note(unclear.went_to(passed_words.answer(work, words, text))))


WRITE_BACK = Conversation(
    "write_back",
    lambda context: _("Answer {name}", name=context.subject.writer),
    Message,
    [Ask("text", _("Message"), _("What is the message?"), Words(LONGEST))],
    lambda work, message, words: _send(work, words, message.text),
    about=PassedWords,
    check=passed_words.must_be_able_to_answer,
)


@on_tap(WordsTap.ANSWER)
def write_back(work: Work, words: PassedWords) -> None:
    work.despite_a_pause = True
    runner.start(work, WRITE_BACK, words)


@on_tap(WordsTap.SEND)
def send_as_answer(work: Work, row: InboxRow, words: PassedWords) -> None:
    """Send what an officer typed without quoting, now that they have said whom it answers."""
    said = said_earlier(row, work.member.chat_id)
    if said is None or work.now - row.received_at > CHOICE_KEPT_FOR:
        raise unknown_button()
    earlier = work.all(PassedWords, writer_id=work.member.id, answered_id=words.writer_id)
    if any(one.text == said.text and one.sent_at >= row.received_at for one in earlier):
        raise out_of_date()
    _send(work, words, said.text)


def hear(work: Work, said: Said) -> bool:
    """Pass on a message that answers a person rather than Rappel, and return whether it was one."""
    quoted = work.origin.quoted_copy if work.origin else None
    if quoted and quoted.kind in (passed_words_card.name, answer_card.name) and (said.text or said.file):
        words = work.get(PassedWords, quoted.subject_id)
    elif quoted is None and (question := _open_question(work, said)):
        words = question
    else:
        return False
    if said.file:
        passed_words.must_be_able_to_answer(work, words)
        work.turn_to(words)
        relays.pass_file(
            work, [words.writer], said.file, dotted(work.member, said.text), Priority.PAGE, said.album
        )
    elif words.answered_id:
        _answer_officer(work, words, said.text)
    else:
        _send(work, words, said.text)
    return True


def _answer_officer(work: Work, words: PassedWords, text: str) -> None:
    """Pass the words on, and offer the buttons, since the member may believe that a yes was recorded."""
    reached = passed_words.answer(work, words, text)
    if work.origin:
        work.origin.quoted_copy = None
    own = [one for one in situations(work) if one.operation and one.operation is words.operation]
    lines = [_("Your status has not changed.") if own else None]
    outbox.reply(work, Card(unclear.went_to(reached), lines, unclear.buttons(work, own, text), bold=False))


def _open_question(work: Work, said: Said) -> PassedWords | None:
    """Return the question that an officer has just asked the actor, if these words may be its answer.

    A "yes" to "Do you have an ATV?" is no answer to the poll. Words that say more are read as usual.
    """
    answers = work.all(PassedWords, answered_id=work.member.id) if said.text else []
    if not answers or "?" not in answers[-1].text or work.said_at - answers[-1].sent_at > QUESTION_STANDS_FOR:
        return None
    words = answers[-1]
    has_written = any(one.id > words.id for one in work.all(PassedWords, writer_id=work.member.id))
    was_asked_since = any(one.asked_at > words.sent_at for one in waiting_on(work, work.member))
    if has_written or was_asked_since or runner.front_draft(work):
        return None
    found = replies.clear_readings(work, said, None)
    is_news = any(one.reply.meaning in (*replies.MOVES, Meaning.ETA, Meaning.LATER) for one in found)
    return None if is_news else words
