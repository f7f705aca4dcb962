"""Decides whose phone must make no sound. It is asked as each message leaves."""

from datetime import timedelta

from sqlalchemy import select

from bot.engine.query_cache import remembered
from bot.engine.work import SILENCERS, Work
from bot.rules.desks import CENTRE_ROLES, groups_under
from bot.rules.evacuation.staff import shift_marks
from bot.rules.evacuation.state import ASKED_ORDERS, maydays_at
from db.models import CentreEvent, Member, Operation, Question, QuietSpell, Sighting, Whereabouts

QUIET_SPELL = timedelta(minutes=15)
REAL_AND_OPEN = CentreEvent.operation.has(Operation.closed_at.is_(None) & Operation.exercise_id.is_(None))
IS_HIDING = (CentreEvent.hushed.is_(True), REAL_AND_OPEN)
HUSHED = select(CentreEvent).where(*IS_HIDING).order_by(CentreEvent.id)


@remembered
def _quiet_spells(work: Work) -> list[QuietSpell]:
    return [spell for spell in work.all(QuietSpell) if spell.until > work.now]


@remembered
def _hushed_events(work: Work) -> list[CentreEvent]:
    return list(work.session.scalars(HUSHED))


def must_be_silent(work: Work, chat_id: int) -> bool:
    """Return whether the chat asked for quiet, or may be read by someone hiding in a lockdown."""
    if any(spell.chat_id == chat_id for spell in _quiet_spells(work)):
        return True
    if not _hushed_events(work):
        return False
    if chat_id < 0:  # a bot cannot list a group's members, so any group may hold someone who is hiding
        return True
    member = work.first(Member, Member.with_chat(chat_id))
    return member is not None and any(may_be_hiding(work, event, member) for event in _hushed_events(work))


def may_be_hiding(work: Work, event: CentreEvent, member: Member) -> bool:
    """Return whether the member may be hiding. Only their own word clears them, as others may be wrong."""
    belongs = event.group in (*member.groups, *groups_under(member, *CENTRE_ROLES))
    was_paged = (
        Question.member_id == member.id,
        Question.kind.in_(ASKED_ORDERS),
        Question.subject_id.in_([run.id for run in event.runs]),
    )
    if not belongs and not work.first(Question, *was_paged):
        return False
    if any(mayday.subject is member for mayday in maydays_at(work, event)):
        return True  # whatever they said before
    if seen := work.first(Sighting, event_id=event.id, member_id=member.id):
        return seen.whereabouts == Whereabouts.INSIDE or not seen.first_hand
    return shift_marks(work, [member]).get(member.id) is not False


def set_quiet_spell(work: Work, member: Member, *, quiet: bool) -> None:
    if work.exercise:
        return
    for spell in work.all(QuietSpell, chat_id=member.chat_id):
        work.session.delete(spell)
    work.session.flush()
    if quiet:
        work.add(QuietSpell(chat_id=member.chat_id, until=work.now + QUIET_SPELL))


SILENCERS.append(must_be_silent)
