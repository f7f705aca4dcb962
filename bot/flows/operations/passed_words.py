"""Passes words that Rappel cannot act on to a person, and that person's answer back."""

from bot.cards.free_text import answer_card, passed_words_card
from bot.engine import outbox
from bot.engine.card import note
from bot.engine.work import Priority, Refusal, Work
from bot.flows.operations import events
from bot.rules.accountability import can_be_paged
from bot.wording import _
from db.models import JournalEntry, Member, Operation


def pass_on(
    work: Work, operation: Operation | None, listeners: list[Member], text: str, priority: Priority
) -> list[Member]:
    """Journal the actor's words and show them to the listeners. Return those who can be reached."""
    work.despite_a_pause = True
    entry = events.WROTE.record(work, operation, text=text)
    outbox.show(work, listeners, passed_words_card, entry, priority)
    return [one for one in listeners if can_be_paged(work, one)]


def must_be_able_to_answer(work: Work, entry: JournalEntry) -> None:
    """Refuse anyone to whom those words were not sent."""
    if not any(outbox.copies(work, card, entry, work.member) for card in (passed_words_card, answer_card)):
        raise Refusal(_("That message was not sent to you."))
    if entry.actor is None or entry.actor.removed_at:
        raise Refusal(_("That person is no longer in the network."))


def answer(work: Work, entry: JournalEntry, text: str) -> list[Member]:
    """Send the actor's answer to whoever wrote the entry. Return that person, if they can be reached."""
    must_be_able_to_answer(work, entry)
    work.turn_to(entry)
    operation = work.get(Operation, entry.operation_id) if entry.operation_id else None
    writer = work.get(Member, entry.actor_id)
    if entry.event == events.WROTE_BACK.name:  # the member goes on, and the officer needs the statuses again
        return pass_on(work, operation, [writer], text, Priority.PAGE)
    work.despite_a_pause = True
    sent = events.WROTE_BACK.record(work, operation, member=writer, text=text)
    outbox.show(work, writer, answer_card, sent, Priority.PAGE)
    colleagues = [one for one in outbox.readers(work, passed_words_card, entry) if one is not work.actor]
    news = _("{officer} answered {name}: {text}", officer=work.member, name=writer, text=text)
    outbox.tell(work, colleagues, note(news), quiet=True)
    return [writer] if can_be_paged(work, writer) else []
