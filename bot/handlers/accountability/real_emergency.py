"""Notices when the caller of a simulated MAYDAY says, or seems to say, that it is real."""

from bot.cards.accountability.words import SafetyTap
from bot.cards.common import labelled
from bot.conversation.said import Said
from bot.engine import outbox
from bot.engine.card import Card
from bot.engine.work import Priority, Work
from bot.flows.accountability import distress, events
from bot.flows.accountability import mayday as maydays
from bot.handlers.accountability.distress import make_real
from bot.parsing import trouble
from bot.rules import accountability as rules
from bot.wording import _


def hear(work: Work, said: Said) -> bool:
    """Make the MAYDAY real on plain words, and ask both sides on doubtful ones. Return True for the first."""
    member = work.member
    simulated = rules.own_mayday(work, member) if trouble.may_be_real(said.text) else None
    if simulated is None or simulated.exercise is None:
        return False
    if trouble.says_it_is_real(said.text) and "?" not in said.text:
        make_real(work, simulated)
        if real := rules.own_mayday(work, member):
            distress.add_note(work, real, said.text, member)
            if said.file:
                distress.add_file(work, real, said.file, member, said.album)
        return True
    with work.about(None):
        events.NOTE.record(work, simulated.operation, simulated, text=said.text)
        button = SafetyTap.MAKE_REAL.button(_("🆘 This is real"), simulated, style="danger")
        card = Card(_("🆘 Is the simulated MAYDAY now a real one?"), [labelled(member, said.text)], [button])
        outbox.tell(work, [member, *maydays.officers_told(work, simulated)], card, Priority.EMERGENCY)
    return False
