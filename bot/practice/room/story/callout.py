"""Scripts a full callout, from the page to the closing."""

from datetime import timedelta

from bot.cards.accountability.words import SafetyTap
from bot.cards.callouts.board import Tool
from bot.cards.callouts.words import MOVEMENT_KEYS, CalloutTap
from bot.conversation.prompt import DraftTap
from bot.practice.room.cast import COMMANDER, EMILIE, OFFICER, SAM, Person
from bot.practice.room.cues import Key, Press, Skip, Write
from bot.practice.room.story.script import (
    Beat,
    Chapter,
    all_of,
    has_reached,
    no_longer_asked,
    said_yes,
    some,
)
from bot.rules.question_kinds import Asked
from bot.wording import _
from db.models import Answer, Callout, Draft, DraftState, Operation, Outcome, PostKind, Stage

BOARD = Press(OFFICER, CalloutTap.ROSTER)


def arrival(person: Person) -> Beat:
    """Return a step that sets a scene: /arrived checks in someone who never answered the poll."""
    return Beat(None, None, [Write(person, _("/arrived"))], has_reached(person, Stage.ON_SCENE))


def _going_home(person: Person) -> list[Key]:
    return [Key(person, MOVEMENT_KEYS[stage].label) for stage in (Stage.ON_SCENE, Stage.HOMEWARD)]


PAGE = Beat(
    _("The alert officer calls everyone out"),
    _("Code 333 is a full callout. One line is enough, and the preview says how many people it pages."),
    [Write(OFFICER, _("/callout 333 Lost hiker, Mont Orford")), Press(OFFICER, DraftTap.CONFIRM)],
    some(Callout),
    [COMMANDER, SAM],
)
PUT_OFF_INTAKE = Beat(
    _("The paperwork can wait"),
    _("The page has gone before any intake question. Finish for now: the board above is already counting."),
    [Press(OFFICER, DraftTap.CANCEL)],
    lambda work: work.first(Draft, state=DraftState.OPEN) is None,
    [COMMANDER, SAM],
)
TAKE_COMMAND = Beat(
    _("A commander takes command"),
    _("Only now is everyone who said yes told to go."),
    [Press(COMMANDER, CalloutTap.TAKE_COMMAND)],
    some(Operation, lambda operation: operation.holder(PostKind.COMMANDER)),
    [SAM, BOARD],
)

CALLOUT = Chapter(
    _("A full callout"),
    [OFFICER, COMMANDER, SAM, EMILIE],
    [
        PAGE,
        PUT_OFF_INTAKE,
        Beat(
            _("Sam says yes"),
            _("The board counts the answer, but Sam is told to stand by: nobody goes without a commander."),
            [Press(SAM, CalloutTap.ANSWER, Answer.YES)],
            said_yes(SAM),
            [BOARD, COMMANDER],
        ),
        TAKE_COMMAND,
        Beat(
            _("Sam sets off"),
            _("Dispatch sees it on the board. Sam gets OK and MAYDAY keys, and an hourly check-in."),
            [Press(SAM, CalloutTap.MOVE, Stage.EN_ROUTE)],
            has_reached(SAM, Stage.EN_ROUTE),
            [BOARD, COMMANDER],
        ),
        Beat(
            _("An hour goes by"),
            _("Skip ahead. Every timer fires: the silent are reminded, then listed to be phoned."),
            [Skip(timedelta(hours=1))],
            watch=[SAM, BOARD, EMILIE],
        ),
        Beat(
            _("Sam checks in"),
            _("Silence is an event: with no answer in ten minutes, dispatch would be alarmed."),
            [Press(SAM, SafetyTap.CHECK_IN)],
            no_longer_asked(SAM, Asked.CHECK_IN),
            [OFFICER, COMMANDER],
        ),
        Beat(
            _("Sam arrives"),
            _("The key sends plain text, which gets through later if the signal is weak."),
            [Key(SAM, MOVEMENT_KEYS[Stage.EN_ROUTE].label)],
            has_reached(SAM, Stage.ON_SCENE),
            [BOARD, COMMANDER],
        ),
        Beat(
            _("The hiker is found"),
            _("Stand down from the board. All are told at once; those not yet there must acknowledge."),
            [
                Press(OFFICER, CalloutTap.TOOL, Tool.STAND_DOWN),
                Press(OFFICER, DraftTap.CHOOSE, label=Outcome.FOUND),
                Press(OFFICER, DraftTap.CONFIRM),
            ],
            some(Operation, lambda operation: operation.stood_down_at),
            [SAM, COMMANDER],
        ),
        Beat(
            _("Everyone goes home"),
            _("Dispatch cannot close while anyone is out. Chris had not left; Sam drives home."),
            [*_going_home(SAM), Press(COMMANDER, CalloutTap.TURNED)],
            all_of(has_reached(SAM, Stage.HOME), no_longer_asked(COMMANDER, Asked.TURN_AROUND)),
            [OFFICER, COMMANDER, SAM],
        ),
        Beat(
            _("The operation closes"),
            _("Everyone is accounted for, so the officer may close. The record stays readable."),
            [Press(OFFICER, CalloutTap.CLOSE)],
            some(Operation, lambda operation: operation.closed_at),
            [COMMANDER, SAM],
        ),
    ],
    _("From the page to the last person home, dispatch always knew who was where."),
)
