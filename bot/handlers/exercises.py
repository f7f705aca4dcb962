"""Handles /drill, which runs any procedure as an exercise."""

from pydantic import BaseModel

from bot.cards.common import labelled, named, told
from bot.cards.exercises import DrillTap, exercise_card
from bot.conversation import choices, runner
from bot.conversation.declaration import Ask, Choice, Context, Conversation, Nothing, Preview
from bot.conversation.kinds import YES_OR_NO, OneOf, SeveralOf, Words, one_of
from bot.conversation.said import Said
from bot.engine import outbox
from bot.engine.exercises import participants, running_for
from bot.engine.work import Priority, Refusal, Work
from bot.flows import exercises
from bot.handlers.disambiguation import run_command
from bot.handlers.registry import COMMANDS, ON_STATUS, command, on_tap, unknown_button
from bot.parsing.words import fold
from bot.rules import exercises as rules
from bot.rules.desks import members, only
from bot.rules.exercises import Check, Degree
from bot.wording import Text, _
from db.models import Exercise, Group, Member, Operation

PROCEDURES = ("request", "callout", "evacuation", "mayday")

on_tap(DrillTap.PAUSE)(exercises.pause)
on_tap(DrillTap.RESUME)(exercises.resume)
on_tap(DrillTap.REPORT)(exercises.send_report)


class Setup(BaseModel):
    name: str
    director: int
    groups: list[int] = []
    degree: Degree
    outside: bool
    checks: list[Check] = []
    then: str = ""  # the procedure that was asked for before there was an exercise


def _directors(context: Context) -> list[Choice]:
    others = [
        one for one in members(context.work) if one is not context.member and one.has_account and one.roles
    ]
    return [Choice(_("Me"), context.member.id, words=[context.member.name]), *choices.people(others)]


def _groups(work: Work, setup: Setup) -> list[Group]:
    return [work.get(Group, group) for group in setup.groups]


def _preview(context: Context, setup: Setup) -> Preview:
    work = context.work
    people = exercises.invited(work, work.get(Member, setup.director), _groups(work, setup))
    real = work.all(Operation, Operation.closed_at.is_(None), Operation.exercise_id.is_(None))
    lines: list[Text] = [
        told(len([one for one in people if one is not context.member])),
        labelled(_("⚠️ Not checked"), [check for check in Check if check not in setup.checks]),
        labelled(_("⚠️ Really under way"), [named(operation) for operation in real]),
    ]
    return Preview(_("Start the exercise"), lines)


def _start(work: Work, setup: Setup, subject: None) -> None:
    exercise = Exercise(
        name=setup.name, director=work.get(Member, setup.director), calls_outside=setup.outside
    )
    exercises.start(work, exercise, _groups(work, setup), setup.degree, setup.checks)
    if setup.then:
        try:
            with work.session.begin_nested():
                _run(work, exercise, setup.then)
        except Refusal as refusal:  # the exercise has started all the same
            outbox.confirm(work, refusal.why)


SETUP = Conversation(
    "drill",
    _("Exercise"),
    Setup,
    [
        Ask("name", _("Name"), _("What is the exercise called?"), Words(80)),
        Ask("director", _("Director"), _("Who directs it?"), OneOf(_directors)),
        Ask(
            "groups",
            _("Groups"),
            _("Which groups take part? Skip for everyone."),
            SeveralOf(lambda context: choices.by_name(context.work.all(Group))),
            when=lambda context: context.work.first(Group) is not None,
        ),
        Ask("degree", _("Degree"), _("How far does it go?"), one_of(Degree)),
        Ask("outside", _("Outside calls"), _("Are outside parties really called?"), YES_OR_NO),
        Ask("checks", _("Checked"), _("Tick what you have checked."), SeveralOf(one_of(Check).options)),
    ],
    _start,
    check=lambda work, subject: exercises.must_be_able_to_start(work),
    preview=_preview,
    carried=["then"],
)


class Inject(BaseModel):
    subject: int


INJECT = Conversation(
    "inject",
    _("Inject a MAYDAY"),
    Inject,
    [
        Ask(
            "subject",
            _("Name"),
            _("Who is in trouble?"),
            OneOf(lambda context: choices.people(participants(context.work, context.subject))),
        )
    ],
    lambda work, inject, exercise: exercises.inject(work, exercise, work.get(Member, inject.subject)),
    about=Exercise,
    check=rules.must_direct,
)


def _preview_end(context: Context, nothing: Nothing) -> Preview:
    work = context.work
    exercise = context.subject
    out = [response.member for response in exercises.still_out(work, exercise)]
    warning = (
        _("⚠️ Check-ins stop for {names}. Confirm only if you know that they are safe.", names=out)
        if out
        else None
    )
    return Preview(_("End it for everyone"), [told(len(participants(work, exercise)) - 1), warning])


END = Conversation(
    "end_drill",
    _("End the exercise"),
    Nothing,
    [],
    lambda work, nothing, exercise: exercises.end(work, exercise),
    about=Exercise,
    check=exercises.must_be_able_to_end,
    preview=_preview_end,
    left=_("The exercise goes on."),
)


@on_tap(DrillTap.INJECT)
def inject(work: Work, exercise: Exercise) -> None:
    runner.start(work, INJECT, exercise)


@on_tap(DrillTap.END)
def end(work: Work, exercise: Exercise) -> None:
    runner.start(work, END, exercise)


@on_tap(DrillTap.RUN)
def run_procedure(work: Work, exercise: Exercise, name: str) -> None:
    if name not in PROCEDURES:
        raise unknown_button()
    _run(work, exercise, name)


def _procedure(text: str) -> tuple[str | None, str]:
    first, *rest = text.split(maxsplit=1) or [""]
    known = COMMANDS.get(fold(first).lstrip("/"))
    return (known.english if known and known.english in PROCEDURES else None), "".join(rest)


def _run(work: Work, exercise: Exercise, text: str) -> None:
    """Start a procedure within the exercise. It checks authority as it would for a real event."""
    only(exercise in running_for(work, [work.member]), _("those taking part in an exercise under way"))
    name, rest = _procedure(text)
    work.turn_to(exercise)
    if name == "mayday":
        runner.start(work, INJECT, exercise, rest)
    elif name:
        run_command(work, name, Said(rest))


ORDERS = {
    **dict.fromkeys(("end", "fin", "stop"), end),
    "pause": exercises.pause,
    **dict.fromkeys(("resume", "reprendre", "reprise"), exercises.resume),
    **dict.fromkeys(("report", "rapport"), exercises.send_report),
}


@command(
    "drill",
    "exercice",
    _("Run an exercise"),
    listed=lambda work, member: rules.may_start(work, member) or rules.mine(work, member) is not None,
    example=_("[callout | request | evacuation | mayday | end]"),
)
def drill(work: Work, said: Said) -> None:
    exercise = rules.mine(work, work.member)
    order = ORDERS.get(fold(said.text))
    if order:
        directed = [one for one in work.all(Exercise) if rules.directs(work.member, one)]
        work.turn_to(exercise or (directed[-1] if directed else None))
        if work.exercise is None:
            raise Refusal(_("No exercise is under way."))
        order(work, work.exercise)
    elif exercise is None and _procedure(said.text)[0]:
        runner.start(work, SETUP, known={"then": said.text})
    elif exercise is None or fold(said.text) in ("new", "nouveau", "nouvel"):
        runner.start(work, SETUP, text="" if exercise else said.text)
    elif _procedure(said.text)[0]:
        _run(work, exercise, said.text)
    else:
        outbox.present(work, exercise_card, exercise)


def _status(work: Work) -> int:
    running = running_for(work, [work.member])
    for exercise in running:
        outbox.show(work, work.member, exercise_card, exercise, Priority.REPLY)
    return len(running)


ON_STATUS.append(_status)
