"""Works out which approvals hold. One holds while the form still says what was approved."""

import hashlib
import json
from dataclasses import asdict, dataclass
from datetime import datetime
from typing import Any

from bot.engine.work import Work
from bot.forms.definitions import Step, forms
from bot.rules.operations import helps_run, statement_approvers
from bot.rules.paperwork import revisions
from bot.rules.paperwork.filled import Drawn, Filled, Line, is_blank
from bot.rules.paperwork.record import Record
from bot.wording import Shape
from db.models import Approval, Member, Place, PostKind, Row, Sheet

SIGNING_POSTS = {
    "planning": PostKind.PLANNING_OFFICER,
    "safety": PostKind.SAFETY_OFFICER,
    "agency": PostKind.SAR_COMMANDER,
}


@dataclass(frozen=True)
class Signature:
    """The state of one approval step on a sheet."""

    step: Step
    approval: Approval | None  # the latest, which may be of an earlier revision
    holds: bool
    revision: int


def history(record: Record, sheet: Sheet, step: str | None) -> list[Approval]:
    """Return the sheet's approvals for one step, or for all steps if `step` is None."""
    return [one for one in record.approvals if one.sheet_id == sheet.id and step in (None, one.step)]


def latest(record: Record, sheet: Sheet, step: str) -> Approval | None:
    return next(reversed(history(record, sheet, step)), None)


def signature(record: Record, filled: Filled, step: Step) -> Signature:
    given = history(record, filled.sheet, step.key)
    holds = bool(given) and given[-1].digest == digest(record, filled, step)
    if holds and step.by == "planning":  # once sent, an assignment's team and times need approval too
        sheet = filled.sheet
        holds = not revisions.differing(sheet.answers, given[-1].answers, revisions.unsent(sheet))
    return Signature(step, given[-1] if given else None, holds, len(given) + (not holds))


def signatures(record: Record, filled: Filled) -> list[Signature]:
    """Return the sheet's own signatures, then those of the plan that it is part of."""
    own = [signature(record, filled, step) for step in filled.form.steps]
    whole = filled.form.part_of
    return [*own, *signatures(record, record.filled(whole, filled.span.number))] if whole else own


def is_draft(found: list[Signature]) -> bool:
    return any(not (one.holds or one.step.optional) for one in found)


def revision(found: list[Signature]) -> int:
    return max((one.revision for one in found if not one.step.optional), default=1)


def signers(work: Work, sheet: Sheet, step: Step) -> list[Member]:
    """Return who may sign a step, the one to ask first. The commander keeps what is not delegated."""
    if step.by == "leader":
        leader = sheet.answers.get("leader")
        return [work.get(Member, leader)] if leader else []
    holder = sheet.operation.holder(SIGNING_POSTS[step.by]) if step.by in SIGNING_POSTS else None
    command = [] if step.by == "agency" else statement_approvers(work, sheet.operation)
    return list(dict.fromkeys(filter(None, [holder, *command])))


def may_record(work: Work, member: Member, sheet: Sheet, step: Step) -> bool:
    """Return whether the member may sign on behalf of the police, or of a leader debriefed by radio."""
    if step.by == "agency":
        return member in statement_approvers(work, sheet.operation)
    return step.by == "leader" and helps_run(work, member, sheet.operation)


def digest(record: Record, filled: Filled, step: Step) -> str:
    """Return a hash of what a step approves. It is stored, so it ignores wording and empty fields."""
    others = [record.filled(key, filled.span.number) for key in step.includes]
    said = [_said(filled, step.covers), *(_said(other, ()) for other in others)]
    return hashlib.sha256(json.dumps(said, sort_keys=True).encode()).hexdigest()[:16]


def _said(filled: Filled, covers: tuple[str, ...]) -> dict[str, Any]:
    said: dict[str, Any] = {}
    for section in forms()[filled.form.key].sections:
        if covers and section.key not in covers:
            continue
        ignored = {one.key for one in section.fields if one.tracks}
        if section.has_rows:
            lines = [line for line in filled.lines(section) if not line.tracks]
            said |= {f"{section.key}.{line.key}": _facts(line, set(line.values) - ignored) for line in lines}
        else:
            said |= _facts(filled.single, {one.key for one in section.fields} - ignored)
    return said


def _facts(line: Line, keys: set[str]) -> dict[str, Any]:
    return {key: fact for key in keys if not is_blank(fact := _fact(line[key]))}


def _fact(value: Any) -> Any:
    """Return a value as it is hashed, without Rappel's wording or roster details, which change later."""
    match value:
        case Drawn():
            return value.answers
        case Shape():
            return None
        case Row():
            return value.id
        case datetime():
            return value.timestamp()
        case Place():
            return asdict(value)
        case list():
            return [_fact(item) for item in value]
    return value
