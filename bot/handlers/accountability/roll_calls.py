"""Handles starting, answering and closing a PAR."""

import re

from pydantic import BaseModel

from bot.cards.accountability.par import par_card
from bot.cards.accountability.words import SafetyTap
from bot.conversation import runner
from bot.conversation.declaration import Ask, Conversation
from bot.conversation.kinds import Words
from bot.conversation.said import Said
from bot.engine import outbox
from bot.engine.work import Priority, Refusal, Work
from bot.flows.accountability import par
from bot.handlers.registry import ON_STATUS, command, on_tap
from bot.handlers.scope import allowed, officer
from bot.parsing.times import read_length
from bot.parsing.words import fold
from bot.rules.operations import helps_run, open_operations, people
from bot.wording import _
from db.models import Member, Operation, RollCall, Stage

STOP_WORDS = ("stop", "off", "arret", "fin", "never", "jamais")

on_tap(SafetyTap.PAR_OK, Priority.SAFETY)(par.answer)


def _status(work: Work) -> int:
    running = work.all(RollCall, ended_at=None)
    mine = [one for one in running if work.actor is one.leader or helps_run(work, work.member, one.operation)]
    for roll_call in mine:
        outbox.show(work, work.member, par_card, roll_call, Priority.REPLY)
    return len(mine)


ON_STATUS.append(_status)


def _may_start_one(work: Work, member: Member) -> bool:
    return any(
        par.may_start(work, member, one) and people(work, one, Stage.ON_SCENE)
        for one in open_operations(work)
    )


@command(
    "par",
    "denombrement",
    _("Start a PAR"),
    listed=lambda work, member: officer(work, member) or _may_start_one(work, member),
    now=_may_start_one,
    priority=Priority.SAFETY,
    example=_("[every 20]"),
)
def roll_call(work: Work, said: Said) -> None:
    who = (
        _("the operation's commander, safety officer or operations officer"),
        _("a team leader, for their team"),
    )
    operation = allowed(work, said, par.may_start, *who)
    words = re.sub(r"^(?:every|each|toutes les|tous les|aux|chaque) ?", "", fold(said.text))
    if not words:
        par.start(work, operation)
    elif words in STOP_WORDS:
        par.set_interval(work, operation, None)
    elif every := read_length(words):
        par.set_interval(work, operation, every)
    else:
        raise Refusal(_("No PAR was started. Send /par alone, /par every 20 or /par stop."))


@on_tap(SafetyTap.PAR_STOP_REPEATING)
def stop_repeating(work: Work, operation: Operation) -> None:
    par.set_interval(work, operation, None)


class Reason(BaseModel):
    reason: str


CLOSING = Conversation(
    "close_par",
    _("Close the PAR with someone missing"),
    Reason,
    [Ask("reason", _("Reason"), _("Why is it closed?"), Words())],
    lambda work, answer, roll_call: par.close(work, roll_call, answer.reason),
    about=RollCall,
    check=par.must_close,
    is_over=lambda work, roll_call: roll_call.ended_at is not None,
    left=_("The PAR stays open."),
)


@on_tap(SafetyTap.PAR_CLOSE)
def close(work: Work, roll_call: RollCall) -> None:
    runner.start(work, CLOSING, roll_call)
