"""Picks what a command is about: the one thing that fits or, where several do, the one chosen."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from bot.cards.common import named
from bot.cards.taps import CommonTap
from bot.conversation.said import Said
from bot.engine import outbox
from bot.engine.card import Card, Entry
from bot.engine.exercises import is_paused
from bot.engine.work import AnyRow, Refusal, Work
from bot.forms.document import EXERCISE_MARK
from bot.handlers.registry import COMMANDS, on_tap, unknown_button
from bot.wording import Text, _, dotted
from db.models import Draft, DraftState, Operation, Row, exercise_of

CHOICE_KEPT_FOR = timedelta(hours=1)


@dataclass
class Several(Exception):
    """Raised when several rows fit a command, so that `run_command` asks which."""

    labels: dict[str, Text]


def key_of(row: Row) -> str:
    return f"{row.__tablename__}-{row.id}"


def which(
    work: Work, said: Said, candidates: Sequence[AnyRow], label: Callable[[AnyRow], Text], none: Text
) -> AnyRow:
    """Return the one candidate that fits. Refuse with `none` if there is none, or raise Several."""
    if said.picked:
        candidates = [row for row in candidates if key_of(row) in said.picked]
    if work.exercise:
        candidates = [row for row in candidates if exercise_of(row) is work.exercise]
    candidates = [row for row in candidates if not is_paused(row)] or candidates
    if not candidates:
        raise unknown_button() if said.picked else Refusal(none)
    if len(candidates) > 1:
        raise Several(
            {key_of(row): dotted(exercise_of(row) and EXERCISE_MARK, label(row)) for row in candidates}
        )
    work.turn_to(candidates[0])
    return candidates[0]


def which_operation(work: Work, said: Said, operations: Sequence[Operation], none: Text) -> Operation:
    return which(work, said, operations, named, none)


def set_aside(work: Work, command: str, text: str, file: dict[str, str] | None = None) -> Draft:
    """Keep a command's text, and the file that it came with, until a button runs it."""
    answers = {"text": text, "said_at": work.said_at.isoformat(), "file": file}
    draft = Draft(member_id=work.member.id, conversation=command, state=DraftState.CHOOSING, answers=answers)
    draft.in_front_since = 0
    draft.touched_at = work.now
    draft.exercise = work.exercise
    return work.add(draft)


def run_command(work: Work, name: str, said: Said) -> None:
    """Run a command, and ask "Which one?" if several things fit it."""
    try:
        with work.session.begin_nested():
            COMMANDS[name].run(work, said)
    except Several as several:
        draft = set_aside(work, name, said.text, said.file)
        buttons = [CommonTap.PICK.button(label, draft, key) for key, label in several.labels.items()]
        lines = [COMMANDS[name].does, *(Entry(None, [button]) for button in buttons)]
        outbox.reply(work, Card(_("Which one?"), lines))


@on_tap(CommonTap.PICK)
def pick(work: Work, draft: Draft, key: str) -> None:
    mine = draft.member_id == work.member.id and draft.state == DraftState.CHOOSING
    if not mine or draft.conversation not in COMMANDS or work.now - draft.touched_at > CHOICE_KEPT_FOR:
        raise unknown_button()
    draft.state = DraftState.DONE
    work.said_at = datetime.fromisoformat(draft.answers["said_at"])
    if work.origin:
        work.origin.tapped_message_id = None  # the command was typed, and is answered as such
    said = Said(draft.answers["text"], file=draft.answers.get("file"), picked=(key,) if key else ())
    run_command(work, draft.conversation, said)


@on_tap(CommonTap.COMMAND)
def press_command(work: Work, name: str) -> None:
    if name not in COMMANDS:
        raise unknown_button()
    run_command(work, name, Said())
