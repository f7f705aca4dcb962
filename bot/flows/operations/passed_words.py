"""Passes words that Rappel cannot act on to a person, and that person's answer back.

Only the words of someone who is out, and the answers to them, go into the journal, which never expires.
"""

from datetime import timedelta

from sqlalchemy import ColumnElement, update

from bot.cards.free_text import answer_card, passed_words_card
from bot.engine import outbox
from bot.engine.card import note
from bot.engine.maintenance.retention import Expiry, on_forget
from bot.engine.work import Priority, Refusal, Work
from bot.flows.operations import events
from bot.rules.accountability import can_be_paged
from bot.rules.operations import OUT, response_of
from bot.wording import _
from db.models import Member, Operation, PassedWords

LONGEST_CARD = 3000
ANSWER_EXPECTED_FOR = timedelta(minutes=30)
MOST_WRITERS_OFFERED = 3


def _has_expired(work: Work) -> ColumnElement[bool]:
    return (PassedWords.text != "") & (PassedWords.sent_at < work.now - work.settings.retention.updates)


EXPIRY = Expiry("passed words", PassedWords, _has_expired, {"text": ""})


@on_forget
def _erase(work: Work, member: Member) -> None:
    theirs = (PassedWords.writer_id == member.id) | (PassedWords.answered_id == member.id)
    work.session.execute(update(PassedWords).where(theirs).values(text=""))


def _keep(work: Work, operation: Operation | None, text: str, answered: Member | None = None) -> PassedWords:
    work.despite_a_pause = True
    words = PassedWords(operation=operation, writer=work.member, text=text, sent_at=work.now)
    words.answered_id = answered.id if answered else None
    words.exercise = work.exercise
    return work.add(words)


def _is_out(work: Work, operation: Operation | None, member: Member) -> bool:
    response = response_of(work, operation, member) if operation else None
    return response is not None and response.stage in OUT


def _still_waiting(work: Work, operation: Operation | None, listeners: list[Member]) -> PassedWords | None:
    """Return the actor's last words to these listeners, if the card has not left for any of them."""
    for last in work.all(PassedWords, writer_id=work.member.id, answered_id=None)[-1:]:
        is_waiting = listeners and outbox.never_left(work, passed_words_card, last) == set(listeners)
        if is_waiting and last.operation is operation:
            return last
    return None


def pass_on(
    work: Work, operation: Operation | None, listeners: list[Member], text: str, priority: Priority
) -> list[Member]:
    """Show the actor's words to the listeners, and return those who can be reached."""
    words = _still_waiting(work, operation, listeners)
    if words and len(words.text) + len(text) < LONGEST_CARD:  # a flood must not fill an officer's chat
        work.despite_a_pause = True
        words.text += f"\n{text}"
    else:
        words = _keep(work, operation, text)
    outbox.show(work, listeners, passed_words_card, words, priority)
    if _is_out(work, operation, work.member):
        events.WROTE.record(work, operation, text=text)
    return [one for one in listeners if can_be_paged(work, one)]


def lately_read(work: Work) -> list[PassedWords]:
    """Return the last words of each person who has just written to the actor, the newest first."""
    recent = work.all(PassedWords, PassedWords.sent_at > work.now - ANSWER_EXPECTED_FOR, answered_id=None)
    by_writer: dict[int, PassedWords] = {}
    for words in reversed(recent):
        if words.writer_id not in by_writer and outbox.copies(work, passed_words_card, words, work.member):
            by_writer[words.writer_id] = words
        if len(by_writer) == MOST_WRITERS_OFFERED:
            break
    return list(by_writer.values())


def must_be_able_to_answer(work: Work, words: PassedWords) -> None:
    """Refuse anyone to whom those words were not sent."""
    if not any(outbox.copies(work, card, words, work.member) for card in (passed_words_card, answer_card)):
        raise Refusal(_("That message was not sent to you."))
    if words.writer.removed_at:
        raise Refusal(_("That person is no longer in the network."))


def answer(work: Work, words: PassedWords, text: str) -> list[Member]:
    """Send the actor's answer to whoever wrote the words. Return that person, if they can be reached."""
    must_be_able_to_answer(work, words)
    work.turn_to(words)
    operation = words.operation
    writer = words.writer
    if words.answered_id:  # the member goes on, and the officer needs the statuses again
        return pass_on(work, operation, [writer], text, Priority.PAGE)
    outbox.show(work, writer, answer_card, _keep(work, operation, text, writer), Priority.PAGE)
    if _is_out(work, operation, writer):
        events.WROTE_BACK.record(work, operation, member=writer, text=text)
    colleagues = [one for one in outbox.readers(work, passed_words_card, words) if one is not work.actor]
    news = _("{officer} answered {name}: {text}", officer=work.member, name=writer, text=text)
    outbox.tell(work, colleagues, note(news), quiet=True)
    return [writer] if can_be_paged(work, writer) else []
