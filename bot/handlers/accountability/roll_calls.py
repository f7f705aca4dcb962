"""PAR and check-ins."""

import re
from collections.abc import Callable
from datetime import datetime

from pydantic import BaseModel

from bot.cards.accountability.par import par_card
from bot.cards.accountability.words import SafetyTap
from bot.cards.callouts.words import crew_name
from bot.cards.common import named
from bot.conversation import runner
from bot.conversation.declaration import Ask, Choice, Context, Conversation
from bot.conversation.kinds import OneOf, Time, Words, matching
from bot.conversation.said import Said
from bot.engine import outbox
from bot.engine.card import note
from bot.engine.chase import waiting_on
from bot.engine.work import Priority, Refusal, Work, out_of_date
from bot.flows.accountability import checkins, distress, par
from bot.handlers.callouts.answering import responds
from bot.handlers.callouts.scope import allowed, helped, officer
from bot.handlers.registry import ON_ACK, ON_STATUS, command, on_tap
from bot.reading.times import read_length
from bot.reading.words import fold
from bot.rules.accountability import own_mayday
from bot.rules.asked import Asked
from bot.rules.operations import OUT, crews, helps_run, open_operations, out_with, own_responses, people
from bot.wording import Hour, _
from db.models import Crew, CrewKind, Member, Operation, RollCall, Stage, exercise_of

STOP_WORDS = ("stop", "off", "arret", "fin", "never", "jamais")

on_tap(SafetyTap.PAR_OK, Priority.SAFETY)(par.answer)


def _status(work: Work) -> int:
    running = work.all(RollCall, RollCall.ended_at.is_(None))
    mine = [one for one in running if work.actor is one.leader or helps_run(work, work.member, one.operation)]
    for roll_call in mine:
        outbox.show(work, work.member, par_card, roll_call, Priority.REPLY)
    return len(mine)


ON_STATUS.append(_status)


@command(
    "ok",
    "ok",
    _("Check in, or answer a PAR"),
    listed=responds,
    now=lambda work, member: bool(own_responses(work, member, *OUT)),
    priority=Priority.SAFETY,
)
def say_ok(work: Work, said: Said) -> None:
    mayday = own_mayday(work, work.member)
    if mayday and mayday.subject is work.actor:
        with work.about(mayday):
            if work.said_at >= mayday.said_at:  # else the MAYDAY overtook it
                distress.add_note(work, mayday, "OK", work.member)
                outbox.reply(work, note(_("✅ Passed to command.")), Priority.EMERGENCY)
        if mayday.exercise is None:
            return
    concerned = [
        *own_responses(work, work.member, *OUT),
        *(one for one in waiting_on(work, work.member) if one.kind == Asked.PAR),
    ]
    work.exercise = exercise_of(concerned[0]) if concerned and all(map(exercise_of, concerned)) else None
    counted, is_out = par.answer_own(work), checkins.check_in(work)
    turning = [one.card for one in waiting_on(work, work.member) if one.kind == Asked.TURN_AROUND]
    if turning and not counted:  # an OK does not show that they have read it
        outbox.resend(work, turning, Priority.SAFETY, only_while_asked=True)
    elif counted:
        outbox.confirm(work, _("✅ PAR: you are counted"))
    elif any(question.kind == Asked.PAR for question in waiting_on(work, work.member)):
        outbox.confirm(work, _("That OK was sent before the PAR began. Press OK again."))
    elif is_out:
        outbox.confirm(work, _("✅ Checked in at {time}.", time=Hour(work.said_at)))
    else:
        outbox.confirm(work, _("Noted. No check-in is due from you."))


@on_tap(SafetyTap.CHECK_IN, Priority.SAFETY)
def check_in(work: Work, crew: Crew) -> None:
    """It does not answer a PAR: that is a question of its own."""
    checkins.check_in(work)
    outbox.confirm(work, _("✅ Checked in at {time}.", time=Hour(work.said_at)))


ON_ACK[Asked.CHECK_IN] = check_in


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
)


@on_tap(SafetyTap.PAR_CLOSE)
def close(work: Work, roll_call: RollCall) -> None:
    runner.start(work, CLOSING, roll_call)


@on_tap(SafetyTap.HEARD, Priority.SAFETY)
def heard(work: Work, crew: Crew) -> None:
    if not crew.overdue_since:
        raise out_of_date()
    checkins.log_traffic(work, crew)


def _crews_out(context: Context) -> list[Choice]:
    work = context.work
    found = [*crews(work, context.subject, CrewKind.TEAM), *crews(work, context.subject, CrewKind.CAR)]
    return [
        Choice(crew_name(crew), crew.id, words=[one.member.name for one in out_with(work, crew)])
        for crew in found
        if out_with(work, crew)
    ]


def _crew_then(field: str) -> Callable[[Context, str], dict[str, str]]:
    """The longest opening words that name a crew; the rest answers `field`."""

    def split(context: Context, line: str) -> dict[str, str]:
        words, known = line.split(), _crews_out(context)
        for cut in range(min(len(words), 6), 0, -1):
            if len(matching(known, " ".join(words[:cut]))) == 1:
                return {"crew": " ".join(words[:cut]), field: " ".join(words[cut:])}
        return {field: line}

    return split


def _must_have_crews(work: Work, operation: Operation) -> None:
    if not _crews_out(Context(work, work.member, operation, {})):
        raise Refusal(_("No team or car is out in {operation}.", operation=named(operation)))


WHICH_CREW = Ask("crew", _("Team or car"), _("Which team or car?"), OneOf(_crews_out), ["team", "equipe"])


class Traffic(BaseModel):
    crew: int
    text: str = ""


RADIO = Conversation(
    "radio",
    _("Radio traffic"),
    Traffic,
    [WHICH_CREW, Ask("text", _("Message"), _("What did they say?"), Words())],
    lambda work, traffic, operation: checkins.log_traffic(work, work.get(Crew, traffic.crew), traffic.text),
    about=Operation,
    check=_must_have_crews,
    one_line=_crew_then("text"),
)


@command(
    "radio",
    "radio",
    _("Log radio traffic from a team or car"),
    listed=officer,
    priority=Priority.SAFETY,
    example=_("[team, what they said]"),
)
def radio(work: Work, said: Said) -> None:
    runner.start(work, RADIO, helped(work, said), said.text)


class Silence(BaseModel):
    crew: int
    until: datetime


EXTENSION = Conversation(
    "extend",
    _("Out of coverage"),
    Silence,
    [WHICH_CREW, Ask("until", _("Until"), _("Out of coverage until when?"), Time((60, 120, 240)))],
    lambda work, silence, operation: checkins.extend(work, work.get(Crew, silence.crew), silence.until),
    about=Operation,
    check=_must_have_crews,
    one_line=_crew_then("until"),
)


@command(
    "extend",
    "prolonger",
    _("A team or car is out of coverage"),
    listed=officer,
    example=_("[team, until when]"),
)
def extend(work: Work, said: Said) -> None:
    runner.start(work, EXTENSION, helped(work, said), said.text)


@on_tap(SafetyTap.EXTEND)
def extend_crew(work: Work, crew: Crew) -> None:
    checkins.must_watch(work, crew)
    runner.start(work, EXTENSION, crew.operation, known={"crew": crew.id})
