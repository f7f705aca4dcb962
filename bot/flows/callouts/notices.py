"""Sends the notice that each group's dispatcher acknowledges, at every level."""

from bot.cards.callouts.member_card import mission_card, notice_card
from bot.cards.common import named
from bot.engine import outbox
from bot.engine.chase import Chase, Rung
from bot.engine.work import Priority, Refusal, Work
from bot.flows.chasing import report_silent, then_slowly
from bot.flows.operations import board, events, orders, posts
from bot.rules.callouts import desks_concerned
from bot.rules.desks import desk, groups_under
from bot.rules.operations import dispatchers, response_of
from bot.rules.question_kinds import Asked
from bot.wording import _
from db.models import Callout, Member, Operation, Question, Role


def report_silent_groups(work: Work, operation: Operation, silent: list[Question]) -> None:
    title = _("📞 Group dispatchers have not acknowledged: {operation}", operation=named(operation))
    report_silent(work, operation, dispatchers(work, operation), title, [one.member for one in silent])


NOTICE = Chase(
    Asked.NOTICE,
    Operation,
    notice_card,
    Priority.PAGE,
    [
        Rung(lambda timers: timers.poll_reminder),
        Rung(lambda timers: timers.poll_reminder, report_silent_groups),
        *then_slowly(report_silent_groups),
    ],
)


def acknowledge(work: Work, operation: Operation) -> None:
    """Acknowledge the notice to the actor's group, or their own order to go."""
    response = response_of(work, operation, work.member)
    understood = response is not None and orders.acknowledge(work, response)
    if not (acknowledge_for_group(work, operation) or understood):
        raise Refusal(_("That is already acknowledged."))
    if understood:
        events.NOTICE_READ.record(work, operation)
        outbox.refresh(work, mission_card, operation, work.member)
    outbox.confirm(work, _("✅ Acknowledged: {what}", what=named(operation)))


def acknowledge_for_group(work: Work, operation: Operation) -> bool:
    """Acknowledge the notice for the actor and their fellow dispatchers. Return whether it was waiting."""
    if operation.callout is None or not NOTICE.answer(work, operation, work.member):
        return False
    colleagues = _relieved_colleagues(work, operation.callout)
    if colleagues:
        NOTICE.close(work, operation, colleagues)
    events.NOTICE_READ.record(work, operation)
    for dispatcher in (work.member, *colleagues):
        outbox.refresh(work, notice_card, operation, dispatcher)
    board.changed(work, operation)
    posts.release_alert_officer(work, operation)
    return True


def _relieved_colleagues(work: Work, callout: Callout) -> list[Member]:
    """Return the dispatchers who owe no notice but those that the actor has just acknowledged."""
    member = work.member
    own = [
        desk(work, Role.GROUP_DISPATCHER, group=one) for one in groups_under(member, Role.GROUP_DISPATCHER)
    ]
    shares_a_desk = any(one.members != [member] for one in own)
    if member.roles == {Role.GROUP_DISPATCHER} and not shares_a_desk:
        return []  # the usual case, which needs no look at every other group
    desks = desks_concerned(work, callout)
    still_owed = {one for each in desks if member not in each.members for one in each.members}
    mine = dict.fromkeys(one for each in desks if member in each.members for one in each.members)
    return [one for one in mine if one not in still_owed and one is not member]
