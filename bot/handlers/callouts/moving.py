"""Handles a member's own movements, read in the light of their present stage."""

import re
from datetime import datetime, timedelta

from bot.cards.callouts.words import CalloutTap
from bot.cards.common import short
from bot.conversation import runner
from bot.conversation.said import Said
from bot.engine import outbox
from bot.engine.card import Card, note
from bot.engine.work import Priority, Work, out_of_date
from bot.flows.callouts import answers, travel
from bot.flows.operations import board, events, polling
from bot.handlers.callouts.answering import DETAILS, label, mine, nearly_a_time
from bot.handlers.disambiguation import which, which_operation
from bot.handlers.registry import ON_ACK, Test, command, on_tap
from bot.handlers.scope import responds
from bot.parsing.times import FAST_WATCH, read_time
from bot.parsing.words import Unreadable, fold
from bot.rules.operations import NOT_HOME, OUT, must_speak_for, open_operations, own_responses
from bot.rules.question_kinds import Asked
from bot.rules.strength import is_responder
from bot.wording import Hour, _
from db.models import Answer, Operation, Response, Stage

JUST_HOME = timedelta(hours=1)
NOT_YET = re.compile(
    r"\W*(?:not|no(?!\s+\w)|non|pas(?! de )|almost|nearly|presque|bientot|soon|toujours pas|still)\b"
)
SOON = timedelta(hours=3)  # an arrival time further ahead is more likely one that has passed


def _at(*stages: Stage) -> Test:
    return lambda work, member: bool(own_responses(work, member, *stages))


def _mine(work: Work, *stages: Stage) -> list[Response]:
    """Return the actor's responses at those stages, without an exercise's if a real operation wants them.

    A real poll not yet answered outweighs only an exercise for which they have not left.
    """
    everything = own_responses(work, work.member)
    real = [one for one in everything if not (one.operation.exercise or one.operation.stood_down_at)]
    going = any(
        one.stage in NOT_HOME or (one.stage, one.answer) == (Stage.STANDBY, Answer.YES) for one in real
    )
    polled = any((one.stage, one.answer) == (Stage.STANDBY, None) for one in real)
    return [
        one
        for one in everything
        if one.stage in (stages or Stage)
        and not (one.operation.exercise and (going or (polled and one.stage not in OUT)))
    ]


def _heading_for(work: Work, said: Said, *stages: Stage) -> Response:
    """Return the response that best fits a move. Someone who was never polled is enlisted and tracked."""
    member = work.member
    active = [one for one in _mine(work) if not one.operation.stood_down_at]
    willing = [
        one for one in active if one.stage == Stage.STANDBY and one.answer in (Answer.YES, Answer.LATER)
    ]
    fits = [
        *(_mine(work, stage) for stage in stages),
        willing,
        [one for one in active if one.stage == Stage.STANDBY],
    ]
    if found := next(filter(None, fits), None):
        return which(work, said, found, label, None)
    # Showing an operation's name to someone who was never told of it is for responders only.
    known = {one.operation for one in own_responses(work, member)}
    running = [
        one for one in open_operations(work) if (is_responder(member) and not one.exercise) or one in known
    ]
    running = [one for one in running if not one.stood_down_at] or running
    return board.enlist(work, which_operation(work, said, running, _("No operation is open.")), member)


@command(
    "enroute",
    "enroute",
    _("I am on my way"),
    listed=responds,
    now=_at(Stage.CALLED),
    example=_("[arrival time]"),
)
def set_off(work: Work, said: Said) -> None:
    homeward = _mine(work, Stage.HOMEWARD) if said.text else []
    if homeward and not _mine(work, Stage.EN_ROUTE, Stage.CALLED):
        _depart(work, which(work, said, homeward, label, None), Stage.HOMEWARD, said.text)
    else:
        _depart(work, _heading_for(work, said, Stage.EN_ROUTE, Stage.CALLED), Stage.EN_ROUTE, said.text)


def _readings(work: Work, text: str, *, past: bool) -> list[datetime]:
    try:
        return read_time(text, work.said_at, work.settings.timezone, arrival=True, past=past)
    except Unreadable:
        return []


def _nearest(work: Work, text: str, *, past_first: bool) -> datetime | None:
    """Return the reading nearest to now, before or after. `past_first` decides a length, such as "20 min"."""
    readings = [one for past in (past_first, not past_first) for one in _readings(work, text, past=past)]
    return min(readings, key=lambda one: abs(one - work.said_at), default=None)


def _move_earlier(work: Work, response: Response, stage: Stage, moment: datetime) -> None:
    """Record the move at a time that has passed; if it cannot have been then, record it now and say so."""
    earliest = travel.earliest_move(work, response, stage)
    if moment >= earliest:
        travel.move_at(work, response, stage, max(moment, response.operation.opened_at))
        return
    travel.move(work, response, stage)
    why = _(
        "⚠️ I did not use {time}, which is before {earliest}. Send the command again with the right time.",
        time=Hour(moment),
        earliest=Hour(earliest),
    )
    outbox.reply(work, note(why))


def _depart(work: Work, response: Response, stage: Stage, text: str) -> None:
    """Record a departure. A time that has passed is when they left; any other is when they will arrive."""
    moment = _nearest(work, text, past_first=False)
    if moment and moment <= work.said_at:
        _move_earlier(work, response, stage, moment)
        return
    if moment and stage == Stage.HOMEWARD and response.team and work.said_at + FAST_WATCH < moment:
        _ask_if_leaving_now(work, response, moment)
        return
    if response.stage != stage or not text:
        travel.move(work, response, stage)
    if moment or nearly_a_time(work, text):
        runner.start(work, DETAILS, response, text)
    elif text:
        _pass_on(work, response, text)


def _ask_if_leaving_now(work: Work, response: Response, moment: datetime) -> None:
    """Keep someone who is out with a team on scene, since the time may be when they mean to leave."""
    time = Hour(moment)
    card = Card(
        _("Are you leaving now? You are still recorded on scene, with your team."),
        [_("If you leave at {time}, say so then.", time=time)],
        [CalloutTap.LEAVE.button(_("I leave now, home by {time}", time=time), response.operation, moment)],
    )
    outbox.reply(work, card)


@on_tap(CalloutTap.LEAVE, Priority.SAFETY)
def leave_now(work: Work, operation: Operation, home_at: datetime) -> None:
    response = mine(work, operation)
    move_for(work, response, Stage.ON_SCENE, Stage.HOMEWARD)
    if home_at > work.now:
        answers.set_arrival(work, response, home_at)


def _reach(work: Work, response: Response, stage: Stage, text: str) -> None:
    """Record an arrival, on scene or at home. A time still to come is only when they expect to arrive."""
    if NOT_YET.match(fold(text)):
        outbox.reply(work, note(_("Nothing changed: you remain {stage}.", stage=response.stage)))
        _pass_on(work, response, text)
        return
    moment = _nearest(work, text, past_first=True)
    if moment and moment > work.said_at + SOON:
        earliest = travel.earliest_move(work, response, stage)
        passed = [one for one in _readings(work, text, past=True) if earliest <= one <= work.said_at]
        moment = max(passed, default=moment)
    if moment and moment > work.said_at + FAST_WATCH:
        still = _(
            "{time} is still to come, so you remain {stage}. Say so again when you are there.",
            time=Hour(moment),
            stage=response.stage,
        )
        heading_there = (Stage.HOMEWARD,) if stage == Stage.HOME else (Stage.CALLED, Stage.EN_ROUTE)
        if response.stage in heading_there:
            answers.set_arrival(work, response, moment)
        outbox.reply(work, note(still))
    elif moment:
        _move_earlier(work, response, stage, min(moment, work.said_at))
    else:
        travel.move(work, response, stage)
        if text:
            _pass_on(work, response, text)


def _pass_on(work: Work, response: Response, text: str) -> None:
    """Give dispatch the words that came with a movement and are not a time."""
    events.LOGGED.record(work, response.operation, text=text)
    travel.tell_dispatch(work, response, _("{label}: {value}", label=response.member, value=text))
    outbox.reply(work, note(_("I read no time in “{text}”, and passed it to dispatch.", text=short(text))))


@command(
    "arrived",
    "arrive",
    _("I have arrived"),
    listed=responds,
    now=_at(Stage.EN_ROUTE),
    priority=Priority.SAFETY,
    example=_("[time, if it was earlier]"),
)
def arrive(work: Work, said: Said) -> None:
    on_the_road = _mine(work, Stage.EN_ROUTE, Stage.HOMEWARD)
    response = (
        which(work, said, on_the_road, label, None)
        if on_the_road
        else _heading_for(work, said, Stage.CALLED, Stage.ON_SCENE)
    )
    if response.stage == Stage.HOME and said.text and _has_just_come_home(work):
        _reach(work, response, Stage.HOME, said.text)
        return
    if response.stage not in NOT_HOME and _has_just_come_home(work):
        back = CalloutTap.MOVE.button(
            _("I am on scene: {what}", what=label(response)),
            response.operation,
            response.stage,
            Stage.ON_SCENE,
        )
        outbox.reply(work, note(_("You are recorded as home. Nothing changed."), back))
        return
    _reach(work, response, Stage.HOME if response.stage == Stage.HOMEWARD else Stage.ON_SCENE, said.text)


def _has_just_come_home(work: Work) -> bool:
    """Return whether the actor just came home, so that a second "arrived" puts them on no scene."""
    home = own_responses(work, work.member, Stage.HOME)
    return any(one.operation.stood_down_at or work.said_at - one.stage_since < JUST_HOME for one in home)


@command(
    "leaving",
    "retour",
    _("I am leaving"),
    listed=responds,
    now=_at(Stage.ON_SCENE),
    priority=Priority.SAFETY,
    example=_("[arrival time]"),
)
def leave(work: Work, said: Said) -> None:
    out = own_responses(work, work.member, Stage.ON_SCENE, Stage.EN_ROUTE) or own_responses(
        work, work.member, Stage.HOMEWARD
    )
    response = which(work, said, out, label, _("You are not en route or on scene anywhere."))
    _depart(work, response, Stage.HOMEWARD, said.text)


@command("home", "rentre", _("I am home"), listed=responds, now=_at(Stage.HOMEWARD), priority=Priority.SAFETY)
def come_home(work: Work, said: Said) -> None:
    out = own_responses(work, work.member, *OUT) or [
        one
        for one in own_responses(work, work.member, Stage.CALLED)
        if one.operation.stood_down_at or not _has_just_come_home(work)
    ]
    out = out or (own_responses(work, work.member, Stage.HOME) if said.text else [])  # to correct the time
    _reach(work, which(work, said, out, label, _("You are not out in any operation.")), Stage.HOME, said.text)


@on_tap(CalloutTap.MOVE, Priority.SAFETY)
def move(work: Work, operation: Operation, seen: Stage, stage: Stage) -> None:
    if stage not in (*OUT, Stage.HOME):
        raise out_of_date()
    move_for(work, mine(work, operation), seen, stage)


@on_tap(CalloutTap.MOVE_FOR)
def move_for(work: Work, response: Response, seen: Stage, stage: Stage) -> None:
    """Move a member, unless they have left `seen`, the stage that the card showed."""
    must_speak_for(work, response)
    if response.stage != seen or stage == Stage.STANDBY or (stage == Stage.CALLED and seen in OUT):
        raise out_of_date()
    if stage == Stage.CALLED:
        polling.send(work, response)
    elif stage == Stage.RELEASED:
        travel.release(work, response)
    else:
        travel.move(work, response, stage)


@on_tap(CalloutTap.TURNED, Priority.SAFETY)
def turn_back(work: Work, operation: Operation) -> None:
    travel.turn_back(work, mine(work, operation))


@on_tap(CalloutTap.NOT_IN_CAR)
def step_out(work: Work, operation: Operation) -> None:
    travel.step_out(work, mine(work, operation))


ON_ACK[Asked.TURN_AROUND] = turn_back
