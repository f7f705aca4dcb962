"""Carries out what a clear reply says, and shows back what was understood, with a button to correct it."""

from collections.abc import Callable
from datetime import datetime

from bot.cards.callouts.words import CalloutTap
from bot.cards.common import labelled
from bot.cards.free_text import WordsTap
from bot.conversation import runner
from bot.conversation.said import Said
from bot.engine import outbox
from bot.engine.card import Card, note
from bot.engine.work import Priority, Work, out_of_date
from bot.flows.callouts import answers, command, travel
from bot.flows.operations import events, orders, passed_words
from bot.flows.requests import offers
from bot.handlers.callouts.answering import DETAILS, LATER, mine
from bot.handlers.disambiguation import key_of, run_command
from bot.handlers.free_text.situations import Situation, listeners
from bot.handlers.registry import ON_ACK, ON_YES, on_tap
from bot.handlers.requests import asking, handling
from bot.parsing.openings.sentences import with_standard_kinds
from bot.parsing.replies import Meaning, Reply, State
from bot.rules.callouts import may_command
from bot.rules.question_kinds import Asked
from bot.rules.requests import meeting_time
from bot.wording import Hour, _
from db.models import Answer, Crew, Draft, Offer, Operation, Response, Stage

ANSWERS = {Meaning.YES: Answer.YES, Meaning.LATER: Answer.LATER, Meaning.NO: Answer.NO}
STAGES = {
    Meaning.EN_ROUTE: Stage.EN_ROUTE,
    Meaning.ARRIVED: Stage.ON_SCENE,
    Meaning.LEAVING: Stage.HOMEWARD,
    Meaning.HOME: Stage.HOME,
}
NOTHING_CHANGED = _("Noted. Nothing changed.")
Action = Callable[[Work, Situation, Reply], None]


def can_act(work: Work, situation: Situation, reply: Reply) -> bool:
    return _action(work, situation, reply) is not None


def act(work: Work, situation: Situation, reply: Reply) -> None:
    """Do what the reply says, through the same flows as the buttons."""
    work.turn_to(situation.question or situation.subject)
    if action := _action(work, situation, reply):
        action(work, situation, reply)


def _action(work: Work, situation: Situation, reply: Reply) -> Action | None:
    meaning = reply.meaning
    if meaning == Meaning.COMMAND:
        return _take_command if situation.operation and may_command(work, work.member) else None
    if meaning == Meaning.THANKS:
        return _change_nothing
    if situation.state == State.DECISION and meaning == Meaning.NO:
        is_transfer = situation.question is not None and situation.question.kind == Asked.TRANSFER
        return _decline if is_transfer or isinstance(situation.subject, Draft) else None
    return ACTIONS[situation.state].get(meaning) if meaning else None


def _response(situation: Situation) -> Response:
    assert isinstance(situation.subject, Response)
    return situation.subject


def _change_nothing(work: Work, situation: Situation, reply: Reply) -> None:
    work.despite_a_pause = True
    if not _pass_remark(work, situation, reply):
        outbox.tell(work, work.member, note(NOTHING_CHANGED), Priority.REPLY, quiet=True)


def _pass_remark(work: Work, situation: Situation, reply: Reply) -> bool:
    """Send the words left over to those who wait on the actor, and return whether there were any."""
    if not reply.remark:
        return False
    waiting = listeners(work, situation)
    reached = passed_words.pass_on(work, situation.operation, waiting, reply.remark, Priority.NOTICE)
    outcome = _("The rest went to {names}.", names=reached) if reached else _("The rest went to nobody.")
    outbox.tell(work, work.member, note(outcome), Priority.REPLY, quiet=True)
    return True


def _answer(work: Work, situation: Situation, reply: Reply) -> None:
    """Record a yes, a later or a no. The member's card shows it back, with the buttons that change it."""
    response = _response(situation)
    given = ANSWERS[reply.meaning or Meaning.NO]
    remark = reply.remark or None
    if given == Answer.LATER and reply.since is None:
        if remark:
            answers.set_remark(work, response, remark)
        runner.start(work, LATER, response)
        return
    arrives_at = reply.arrives_at if reply.arrives_at and reply.arrives_at > work.now else None
    until = reply.until if reply.until and reply.until > work.now else None
    was_called = response.stage == Stage.CALLED
    answers.answer(work, response, given, reply.since, remark, arrives_at=arrives_at, until=until)
    if arrives_at and given == Answer.YES:
        answers.set_arrival(work, response, arrives_at)
    if until and given != Answer.NO:
        answers.set_until(work, response, until)
    if was_called and remark:
        _log_remark(work, response, remark)


def _log_remark(work: Work, response: Response, remark: str) -> None:
    events.LOGGED.record(work, response.operation, text=remark)
    travel.tell_dispatch(work, response, labelled(response.member, remark))


def _move(work: Work, situation: Situation, reply: Reply) -> None:
    response = _response(situation)
    before = response.stage
    team = response.team
    stage = STAGES.get(reply.meaning or Meaning.NO, Stage.HOMEWARD)
    if stage == before and reply.arrives_at:
        _expect(work, situation, reply)
        return
    if reply.at and travel.earliest_move(work, response, stage) <= reply.at <= work.said_at:
        travel.move_at(work, response, stage, max(reply.at, response.operation.opened_at))
    else:
        travel.move(work, response, stage)
    if reply.arrives_at and reply.arrives_at > work.now and stage in (Stage.EN_ROUTE, Stage.HOMEWARD):
        answers.set_arrival(work, response, reply.arrives_at)
    if reply.meaning == Meaning.NO and not response.offer:  # a request's desks are told by its count
        travel.tell_dispatch(work, response, _("⚠️ {name} can no longer go", name=response.member))
    if reply.remark:
        _log_remark(work, response, reply.remark)
    if stage != before:
        _show_move(work, response, before, team, has_remark=bool(reply.remark))


def _show_move(work: Work, response: Response, before: Stage, team: Crew | None, *, has_remark: bool) -> None:
    lines = [
        _("You arrive at {time}.", time=Hour(response.arrives_at)) if response.arrives_at else None,
        _("Your other words went to dispatch.") if has_remark else None,
    ]
    label = _("No, I am still {stage}", stage=before)
    undo = WordsTap.TAKE_BACK.button(label, response.operation, response.stage_since, before, team)
    card = Card(_("I understood that you are {stage}.", stage=response.stage), lines, [undo], bold=False)
    outbox.tell(work, work.member, card, Priority.REPLY, quiet=True)


@on_tap(WordsTap.TAKE_BACK, Priority.SAFETY)
def take_back(work: Work, operation: Operation, moved_at: datetime, before: Stage, team: Crew | None) -> None:
    """Undo a move that was misread, unless the member has moved since."""
    response = mine(work, operation)
    is_that_move = response.stage_since.replace(microsecond=0) == moved_at and response.stage != before
    if not (is_that_move and travel.is_last_move(work, response, before, team)):
        raise out_of_date()
    travel.take_back(work, response, before, team)


def _turn_back(work: Work, situation: Situation, reply: Reply) -> None:
    response = _response(situation)
    if work.member in orders.turning(work, response.operation):
        travel.turn_back(work, response)
    else:
        _move(work, situation, reply)


def _expect(work: Work, situation: Situation, reply: Reply) -> None:
    """Note a new arrival time. A delay counts from the time that was expected, or else asks for one."""
    response = _response(situation)
    expected = response.arrives_at
    if response.offer and response.stage != Stage.HOMEWARD:
        expected = expected or meeting_time(response.offer)
    arrives_at = reply.arrives_at or (expected + reply.late_by if expected and reply.late_by else None)
    if reply.remark:
        _log_remark(work, response, reply.remark)
    if arrives_at is None or arrives_at <= work.now:
        travel.tell_dispatch(work, response, _("{name} is running late", name=response.member))
        runner.start(work, DETAILS, response, brief=True, at="arrival")
        return
    orders.acknowledge(work, response)
    answers.set_arrival(work, response, arrives_at)
    title = _(
        "I understood that you arrive at {time}. You are {stage}.",
        time=Hour(arrives_at),
        stage=response.stage,
    )
    outbox.reply(work, note(title, CalloutTap.DETAILS.button(_("Change the time"), response.operation)))


def _check_in(work: Work, situation: Situation, reply: Reply) -> None:
    work.turn_to(None)  # an OK answers every roll call, real or not
    run_command(work, "ok", Said(reply.remark))


def _acknowledge(work: Work, situation: Situation, reply: Reply) -> None:
    if situation.question:
        ON_ACK[situation.question.kind](work, situation.subject)
    _pass_remark(work, situation, reply)


def _agree(work: Work, situation: Situation, reply: Reply) -> None:
    if situation.question:
        ON_YES[situation.question.kind](work, situation.subject)
        _pass_remark(work, situation, reply)
    else:
        run_command(work, "yes", Said(picked=(key_of(situation.subject),)))


def _decline(work: Work, situation: Situation, reply: Reply) -> None:
    if isinstance(situation.subject, Draft):
        runner.cancel(work, situation.subject)
    elif situation.operation:
        command.answer_offer(work, situation.operation, False)


def _take_command(work: Work, situation: Situation, reply: Reply) -> None:
    if situation.operation:
        command.take(work, situation.operation)
    if reply.arrives_at and reply.arrives_at > work.now and isinstance(situation.subject, Response):
        answers.set_arrival(work, situation.subject, reply.arrives_at)


def _offer(work: Work, situation: Situation, reply: Reply) -> None:
    assert isinstance(situation.subject, Offer)
    if reply.meaning == Meaning.POLL:
        offers.poll_district(work, situation.subject)
    else:
        count = reply.count if reply.meaning == Meaning.OFFER else 0
        words = with_standard_kinds(reply.remark, asking.setting(work))
        handling.preview_answer(work, situation.subject, count, reply.arrives_at, words)


ACTIONS: dict[State, dict[Meaning, Action]] = {
    State.POLLED: dict.fromkeys(ANSWERS, _answer),
    State.TOLD_TO_GO: {
        Meaning.ACK: _change_nothing,  # an order that still waits for it is a receipt of its own
        Meaning.LATER: _answer,
        Meaning.NO: _answer,
        Meaning.ETA: _expect,
        Meaning.EN_ROUTE: _move,
        Meaning.ARRIVED: _move,
    },
    State.EN_ROUTE: {
        Meaning.ACK: _change_nothing,
        Meaning.NO: _turn_back,
        Meaning.ETA: _expect,
        Meaning.ARRIVED: _move,
    },
    State.ON_SCENE: {Meaning.LEAVING: _move},
    State.HOMEWARD: {Meaning.ETA: _expect, Meaning.HOME: _move},
    State.CHECK_IN: {Meaning.OK: _check_in},
    State.RECEIPT: {Meaning.ACK: _acknowledge},
    State.COORDINATOR: dict.fromkeys((Meaning.OFFER, Meaning.NO, Meaning.POLL), _offer),
    State.DECISION: {Meaning.YES: _agree},
}
