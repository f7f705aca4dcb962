"""Finds what each person was last asked to acknowledge: the order itself, or later news."""

from bot.engine.work import Work
from bot.rules.evacuation import events
from bot.wording import Localized, Text, plain
from db.models import PhaseRun, Question


def in_both_languages(work: Work, text: Text) -> Localized:
    """Return the text in a form that the journal can store."""
    return Localized(plain(text, work.reader("fr")), plain(text, work.reader("en")))


def news_of(work: Work, run: PhaseRun, question: Question) -> Localized | None:
    """Return the signal, hazard or hand-over that this question is about, or None for the order itself."""
    for entry in events.recorded(work, run.event, events.NEWS):
        if question.id in entry.facts["questions"]:
            return Localized(**entry.facts["what"]["words"])
    return None
