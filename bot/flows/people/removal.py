"""Takes someone off the roster, leaving nothing that still counts on them."""

from collections.abc import Callable
from typing import Any

from bot.cards.callouts.words import post_name
from bot.cards.common import named
from bot.engine import outbox
from bot.engine.card import LIVE_CARDS, Card
from bot.engine.chase import CHASES, waiting_on
from bot.engine.work import Priority, Work
from bot.flows import facts
from bot.flows.operations import board, desk_pages, posts
from bot.flows.people import accounts, approval_reminders, events, invitations, profiles, reach
from bot.rules import requests
from bot.rules.accountability import open_maydays
from bot.rules.cover import is_counted_on
from bot.rules.operations import dispatchers, own_responses
from bot.rules.people.authority import must_manage, must_not_be_last_admin
from bot.rules.people.question_kinds import PeopleAsked
from bot.rules.people.removal_limits import must_be_accounted_for
from bot.rules.question_kinds import Asked
from bot.wording import Text, _
from db.models import Invitation, Member, Operation, Post, Question, Request, Stage


def _step_holders(work: Work, request: Request) -> list[Member]:
    desk = requests.step_desk(work, request)
    return desk.members if desk else []


# A question put to a desk goes to whoever holds that desk now.
SUCCESSORS: dict[str, Callable[[Work, Any], list[Member]]] = {
    Asked.REQUEST_STEP: _step_holders,
    Asked.OFFER: lambda work, offer: requests.offer_desk(work, offer).members,
    Asked.VACANCY: lambda work, offer: requests.offer_desk(work, offer).members,
    Asked.SPARE: lambda work, offer: requests.offer_desk(work, offer).members,
    Asked.SUMMONS: lambda work, page: desk_pages.recipients(work, page.kind, page.operation).members,
}
# These need no word to the admin: they concern only the person, or are taken up again below.
SEEN_TO = (Asked.POLL, Asked.BULLETIN, Asked.MAYDAY, *PeopleAsked)
NOW_WAIT_ON_NOBODY = _("⚠️ These waited on this person alone, and now wait on nobody:")


def must_be_removable(work: Work, member: Member) -> None:
    must_manage(work, member)
    must_not_be_last_admin(work, member)
    must_be_accounted_for(work, member)


def posts_of(work: Work, member: Member) -> dict[Operation, list[Post]]:
    held = work.all(
        Operation, Operation.closed_at.is_(None), Operation.posts.any(Post.member_id == member.id)
    )
    return {operation: [post for post in operation.posts if post.member is member] for operation in held}


def remove(work: Work, member: Member) -> None:
    must_be_removable(work, member)
    dropped = take_off(work, member)
    lines = [NOW_WAIT_ON_NOBODY, *dropped] if dropped else []
    outbox.tell(
        work,
        work.actor,
        Card(_("{name} is no longer on the roster.", name=member), lines, bold=False),
        Priority.REPLY,
    )


def take_off(work: Work, member: Member) -> list[Text]:
    """Take the member off the roster. Return the titles of what waited on them alone."""
    questions = {question: _title(work, question) for question in waiting_on(work, member)}
    promised = {one: is_counted_on(work, one) for one in own_responses(work, member, Stage.STANDBY)}
    heard = [one for one in open_maydays(work) if one.leader is member or _was_asked(questions, one.id)]
    profiles.write_roles(work, member, set())
    accounts.unlink(work, member)
    member.memberships = []
    member.removed_at = work.now
    events.REMOVED.record(work, None, member, member=member)
    invitations.revoke_all(
        work, (Invitation.member_id == member.id) | (Invitation.created_by_id == member.id)
    )
    dropped = [title for question, title in questions.items() if not _pass_on(work, question)]
    for response, was_counted in promised.items():
        facts.volunteer_removed(work, response, was_counted)
    for operation, held in posts_of(work, member).items():
        _vacate(work, operation, member, held)
    for alarm in heard:
        facts.mayday_officer_removed(work, alarm)
    approval_reminders.follow_admins(work)
    reach.without(work, member)
    profiles.refresh(work, member)
    return dropped


def _was_asked(questions: dict[Question, Text], mayday_id: int) -> bool:
    return any((one.kind, one.subject_id) == (Asked.MAYDAY, mayday_id) for one in questions)


def _title(work: Work, question: Question) -> Text:
    live = LIVE_CARDS[question.card.kind]
    card = live.render(work, question.member, work.get(live.model, question.card.subject_id))
    return card.title if card else None


def _pass_on(work: Work, question: Question) -> bool:
    """Close the question and ask a successor. Return False if that leaves the matter with nobody."""
    chase = CHASES[question.kind]
    subject = work.get(chase.model, question.subject_id)
    chase.close(work, subject, [question.member])
    if question.kind in SUCCESSORS and not chase.waiting(work, subject):
        chase.ask(work, subject, SUCCESSORS[question.kind](work, subject))
    return question.kind in SEEN_TO or bool(chase.waiting(work, subject))


def _vacate(work: Work, operation: Operation, member: Member, held: list[Post]) -> None:
    kinds = [post.kind for post in held]
    for kind in kinds:
        posts.vacate(work, operation, kind)
    title = _(
        "⚠️ Vacant in {operation}: {posts}",
        operation=named(operation),
        posts=[post_name(one) for one in kinds],
    )
    lines = [_("{name} was removed from the roster. /post names someone else.", name=member)]
    officers = [*(post.member for post in operation.posts), *dispatchers(work, operation)]
    outbox.tell(work, officers, Card(title, lines), Priority.PAGE)
    if set(kinds) & set(posts.COMMAND_POSTS):
        operation.command_on_scene = False
        facts.commander_removed(work, operation)
    board.changed_for_all(work, operation)
