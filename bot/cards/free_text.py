"""The cards that carry someone's own words to an officer, and the officer's answer back."""

from bot.cards.callouts.lists import MOVE_NAMES, MOVES_FOR
from bot.cards.callouts.words import CalloutTap, standing
from bot.cards.common import labelled, named, with_phone
from bot.cards.taps import Tap
from bot.engine.card import Button, Card, live_card
from bot.engine.work import Work
from bot.rules.operations import response_of, speaks_for
from bot.wording import Text, _, dotted
from db.models import Answer, JournalEntry, Member, Operation, Response, Stage


class WordsTap(Tap):
    ABOUT = "say.about"
    TAKE_BACK = "say.back"
    ANSWER = "say.answer"


@live_card("passed_words", JournalEntry)
def passed_words_card(work: Work, reader: Member | None, entry: JournalEntry) -> Card | None:
    """Show what someone wrote, where they stand now, and the statuses that it may have meant."""
    writer = entry.actor
    if reader is None or writer is None:
        return None
    operation = work.get(Operation, entry.operation_id) if entry.operation_id else None
    response = response_of(work, operation, writer) if operation else None
    lines: list[Text] = [
        entry.facts["text"],
        dotted(
            with_phone(writer),
            standing(response) if response else None,
            named(operation) if operation else None,
        ),
    ]
    statuses = _statuses(response) if response and speaks_for(work, reader, response) else []
    answer = WordsTap.ANSWER.button(_("Answer {name}", name=writer), entry)
    return Card(_("💬 {name} writes", name=writer), lines, [statuses, answer])


def _statuses(response: Response) -> list[Button]:
    operation = response.operation
    stage = response.stage
    if operation.closed_at:
        return []
    names = {Answer.YES: _("Says yes"), Answer.LATER: _("Later"), Answer.NO: _("Says no")}
    answers = {Stage.STANDBY: list(Answer), Stage.CALLED: [Answer.LATER, Answer.NO]}.get(stage, [])
    moves = [] if stage in (Stage.STANDBY, Stage.HOME, Stage.RELEASED) else MOVES_FOR[stage][:2]
    return [
        *(
            CalloutTap.MOVE_FOR.button(MOVE_NAMES[move], response, stage, move)
            for move in (moves[:1] if answers else moves)
        ),
        *(
            CalloutTap.ANSWER_FOR.button(names[answer], response, answer)
            for answer in answers
            if answer != response.answer and not operation.stood_down_at
        ),
    ]


@live_card("words_answer", JournalEntry)
def answer_card(work: Work, reader: Member | None, entry: JournalEntry) -> Card:
    """Show an officer's answer. It is a live card so that a reply which quotes it finds its author."""
    operation = work.get(Operation, entry.operation_id) if entry.operation_id else None
    lines = [
        entry.facts["text"],
        labelled(_("From"), dotted(with_phone(entry.actor), named(operation) if operation else None)),
    ]
    answer = WordsTap.ANSWER.button(_("Answer {name}", name=entry.actor), entry)
    return Card(_("💬 {name} answers you", name=entry.actor), lines, [answer])
