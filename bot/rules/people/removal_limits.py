"""Refuses to cut someone off from the network while they may be in danger."""

from bot.engine.chase import waiting_on
from bot.engine.work import Refusal, Work
from bot.rules.accountability import own_mayday
from bot.rules.operations import NOT_HOME, own_responses
from bot.rules.question_kinds import Asked
from bot.wording import _
from db.models import Member


def must_be_accounted_for(work: Work, member: Member) -> None:
    """Refuse while the member is out, in a MAYDAY or silent in a PAR: nobody watches for a stranger."""
    if own_mayday(work, member):
        raise Refusal(_("{name} is part of an open MAYDAY. It must be cancelled first.", name=member))
    for response in own_responses(work, member, *NOT_HOME):
        why = _("{name} is out in operation {number}. Its officers must first record them home or released.")
        raise Refusal(why.filled(name=member, number=response.operation.number))
    if any(question.kind == Asked.PAR for question in waiting_on(work, member)):
        raise Refusal(_("{name} has not answered a PAR, and must be accounted for first.", name=member))
