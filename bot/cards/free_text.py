"""The cards that carry someone's own words to an officer, and the officer's answer back."""

from bot.cards.callouts.lists import MOVE_NAMES, MOVES_FOR
from bot.cards.callouts.words import CalloutTap, standing
from bot.cards.common import named, with_phone
from bot.cards.taps import Tap
from bot.engine.card import Button, Card, live_card
from bot.engine.work import Work
from bot.rules.operations import response_of, speaks_for
from bot.wording import Text, _, dotted
from db.models import Answer, Member, PassedWords, Response, Stage


class WordsTap(Tap):
    ABOUT = "say.about"
    TAKE_BACK = "say.back"
    ANSWER = "say.answer"
    SEND = "say.send"


@live_card("passed_words", PassedWords)
def passed_words_card(work: Work, reader: Member | None, words: PassedWords) -> Card:
    """Show what someone wrote, where they stand now, and the statuses that it may have meant."""
    writer = words.writer
    operation = words.operation
    response = response_of(work, operation, writer) if operation else None
    may_set = response is not None and reader is not None and speaks_for(work, reader, response)
    buttons = [_statuses(response) if response and may_set else None, _answer_button(words)]
    return Card(
        _("💬 {name} writes", name=writer), _lines(words, standing(response) if response else None), buttons
    )


def _lines(words: PassedWords, status: Text = None) -> list[Text]:
    operation = named(words.operation) if words.operation else None
    return [
        words.text or _("(These words are no longer kept.)"),
        dotted(with_phone(words.writer), status, operation),
    ]


def _answer_button(words: PassedWords) -> Button:
    return WordsTap.ANSWER.button(_("Answer {name}", name=words.writer), words)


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


@live_card("words_answer", PassedWords)
def answer_card(work: Work, reader: Member | None, words: PassedWords) -> Card:
    """Show an officer's answer. It is a live card so that a reply which quotes it finds its author."""
    return Card(_("💬 {name} answers you", name=words.writer), _lines(words), [_answer_button(words)])
