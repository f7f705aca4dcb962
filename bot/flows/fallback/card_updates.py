"""Redraws the cards that say who was reached, when that changes."""

from bot.cards.accountability.mayday import mayday_card
from bot.cards.callouts.dispatch import bulletin_card
from bot.cards.evacuation.progress import silent_card
from bot.cards.evacuation.relief import answers_card
from bot.cards.evacuation.roll_call import count_card
from bot.cards.people.reach import results_card
from bot.engine import outbox
from bot.engine.receipts import ON_REACH
from bot.engine.work import Priority, Work
from bot.flows.operations import board
from bot.rules.evacuation.state import ASKED_ORDERS, ASKED_RELIEF, ASKED_ROLL_CALL
from bot.rules.people.question_kinds import PeopleAsked
from bot.rules.question_kinds import Asked
from db.models import Bulletin, Mayday


def _redraw_bulletin(work: Work, bulletin: Bulletin) -> None:
    outbox.refresh(work, bulletin_card, bulletin, bulletin.sent_by)


def _redraw_for_the_caller(work: Work, mayday: Mayday) -> None:
    """Redraw the callers' cards only, since the officers' chats must stay free for the alarm itself."""
    if not work.settings.channels:  # with Telegram alone, its failure already redraws the card
        return
    callers = (mayday.caller, mayday.subject)
    theirs = [
        one for one in outbox.copies(work, mayday_card, mayday) if one.linked_chat or one.member in callers
    ]
    outbox.edit(work, theirs, Priority.SAFETY)


def follow_reach() -> None:
    """Declare the redrawing for each kind of question whose cards say whom it reached."""
    ON_REACH[Asked.POLL] = board.changed
    ON_REACH[Asked.BULLETIN] = _redraw_bulletin
    ON_REACH[Asked.MAYDAY] = _redraw_for_the_caller
    ON_REACH[PeopleAsked.TEST] = lambda work, test: outbox.refresh(work, results_card, test)
    ON_REACH[ASKED_RELIEF] = lambda work, run: outbox.refresh(work, answers_card, run)
    ON_REACH[ASKED_ROLL_CALL] = lambda work, run: outbox.refresh(work, count_card, run)
    for kind in ASKED_ORDERS:
        ON_REACH[kind] = lambda work, run: outbox.refresh(work, silent_card, run)
