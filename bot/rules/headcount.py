"""Counts an operation's people without loading them, since a board is redrawn at every answer."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from sqlalchemy import func, select

from bot.engine.query_cache import remembered
from bot.engine.work import Work
from bot.rules.operations import on_scene_elsewhere
from bot.rules.strength import rank_among
from db.models import Answer, Member, Operation, Qualification, Response, Stage

IS_SILENT = (Response.stage == Stage.STANDBY) & Response.answer.is_(None)


class Head(NamedTuple):
    member_id: int
    standing: Answer | Stage
    rank: str


@dataclass
class Headcount:
    silent: int = 0
    heard: list[Head] = field(default_factory=list)


@remembered
def headcounts(work: Work, operation: Operation) -> dict[int | None, Headcount]:
    """Return the counts by group id. Someone on standby here and on scene elsewhere counts as a no."""
    found: dict[int | None, Headcount] = defaultdict(Headcount)
    own = Response.operation_id == operation.id
    execute = work.session.connection().execute
    silent = select(Member.group_id, func.count()).join_from(Response, Response.member).where(own, IS_SILENT)
    for group_id, count in execute(silent.group_by(Member.group_id)):
        found[group_id].silent = count
    valid = Qualification.expires_on.is_(None) | (Qualification.expires_on >= work.today)
    heard = (
        select(Member.id, Member.group_id, Response.stage, Response.answer, Qualification.code)
        .join_from(Response, Response.member)
        .outerjoin(Member.qualifications.and_(valid))
        .where(own, ~IS_SILENT)
        .order_by(Response.id)
    )
    codes: dict[tuple[int, int | None, Answer | Stage], list[str]] = defaultdict(list)
    busy = on_scene_elsewhere(work, operation)
    for member_id, group_id, stage, answer, code in execute(heard).all():
        said = Answer.NO if answer is None or member_id in busy else answer
        codes[member_id, group_id, said if stage == Stage.STANDBY else stage].append(code or "")
    ranks = {held: rank_among(work, held) for held in set(map(tuple, codes.values()))}
    for (member_id, group_id, standing), held in codes.items():
        found[group_id].heard.append(Head(member_id, standing, ranks[tuple(held)]))
    return dict(found)
