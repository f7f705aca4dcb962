"""Changes a member's stage, in this one place, so that the journal and the forms miss no change.

A stage says only where someone is. Which place of a request they fill is worked out in `rules/cover.py`.
"""

from enum import Enum, auto

from bot.engine.journal import Behalf
from bot.engine.work import Refusal, Work, out_of_date
from bot.flows.operations import events
from bot.rules.operations import NOT_HOME, OUT
from bot.wording import Text, _
from db.models import Response, Row, Stage


class Cause(Enum):
    DECISION = auto()  # an answer, a poll, an order or a release
    MOVEMENT = auto()  # the member's own word, or an officer's for them
    EXERCISE_END = auto()


AT_HOME = (Stage.STANDBY, Stage.CALLED, Stage.HOME, Stage.RELEASED)
# From which stages, and to which, each cause may take a member.
MOVES: dict[Cause, tuple[tuple[Stage, ...], tuple[Stage, ...]]] = {
    # No decision may lose track of someone who is out.
    Cause.DECISION: (AT_HOME, (Stage.STANDBY, Stage.CALLED, Stage.RELEASED)),
    # People are where they say they are. "I am not in that car" takes them back to where they were.
    Cause.MOVEMENT: (tuple(Stage), (*OUT, Stage.HOME, Stage.STANDBY, Stage.CALLED)),
    Cause.EXERCISE_END: (NOT_HOME, (Stage.RELEASED,)),
}


def change(work: Work, response: Response, stage: Stage, cause: Cause = Cause.DECISION) -> None:
    """Move a member to a stage and journal it, or refuse a move that `MOVES` does not allow."""
    if cause != Cause.MOVEMENT:
        change_all(work, [response], stage, cause)
        return
    _must_be_allowed(response, stage, cause)
    response.stage = stage
    response.stage_since = work.said_at
    member = response.member
    events.MOVED.record(work, response.operation, response, Behalf(member), member=member, stage=stage)


def change_all(work: Work, responses: list[Response], stage: Stage, cause: Cause = Cause.DECISION) -> None:
    """Move many members of one operation by a decision, in a few statements."""
    moved: dict[Row, dict[str, Text]] = {}
    for response in responses:
        _must_be_allowed(response, stage, cause)
        if response.stage != stage:
            moved[response] = {"member": response.member, "stage": stage}
        response.stage = stage
        response.stage_since = work.now
    if moved:
        events.MOVED.record_each(work, responses[0].operation, moved)


def _must_be_allowed(response: Response, stage: Stage, cause: Cause) -> None:
    sources, targets = MOVES[cause]
    if response.stage not in sources or stage not in targets:
        if response.stage not in OUT:
            raise out_of_date()
        already = _("{name} is already {stage}. /leaving turns back.")
        raise Refusal(already.filled(name=response.member, stage=response.stage))
