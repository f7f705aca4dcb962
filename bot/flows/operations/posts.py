"""Fills an operation's posts, and releases the alert officer."""

from bot.cards.callouts.board import board_card
from bot.cards.callouts.words import post_name
from bot.cards.common import named, with_phone
from bot.engine import outbox
from bot.engine.card import Card, note
from bot.engine.work import Priority, Work
from bot.flows.operations import board, events
from bot.rules.operations import dispatchers
from bot.rules.question_kinds import Asked
from bot.wording import _
from db.models import Member, Operation, Post, PostKind, Question


def seat(work: Work, operation: Operation, kind: PostKind, member: Member) -> None:
    """Put the member in the post and journal it, without telling anyone."""
    post = next((post for post in operation.posts if post.kind == kind), None)
    if post is None:
        post = Post(kind=kind)
        operation.posts.append(post)
    post.member = member
    post.since = work.now
    events.POST_TAKEN.record(work, operation, post=kind, member=member)


def vacate(work: Work, operation: Operation, kind: PostKind) -> None:
    for post in [post for post in operation.posts if post.kind == kind]:
        operation.posts.remove(post)
        events.POST_LEFT.record(work, operation, post=kind, member=post.member)


def fill(work: Work, operation: Operation, kind: PostKind, member: Member) -> None:
    """Put the member in the post, give them the board, and tell the other officers."""
    officers = [*(post.member for post in operation.posts), *dispatchers(work, operation)]
    seat(work, operation, kind, member)
    name = named(operation)
    post = post_name(kind)
    news = _("{post} of {operation}: {name}", post=post, operation=name, name=with_phone(member))
    outbox.tell_others(work, [one for one in officers if one is not member], note(news))
    priority = Priority.REPLY if member is work.actor else Priority.PAGE
    outbox.tell(
        work, member, Card(_("Your post in {operation}: {post}", post=post, operation=name)), priority
    )
    if member not in outbox.readers(work, board_card, operation):
        outbox.show(work, member, board_card, operation, priority)
    board.changed(work, operation, member)
    release_alert_officer(work, operation)


def release_alert_officer(work: Work, operation: Operation) -> None:
    """Release the alert officer once every group is notified and both dispatch posts are filled."""
    callout = operation.callout
    officer = operation.holder(PostKind.ALERT_OFFICER)
    others = [operation.holder(PostKind.DISPATCHER), operation.holder(PostKind.DISPATCH_SUPERVISOR)]
    if callout is None or callout.officer_released_at or not all(others) or officer in others:
        return
    if not work.exists(Question, kind=Asked.NOTICE, subject_id=operation.id, closed_at=None):
        callout.officer_released_at = work.now
        lines = [
            _("Every group is notified, and dispatch is staffed. You will still hear of anyone overdue.")
        ]
        outbox.tell(
            work, officer, Card(_("✅ You are released: {operation}", operation=named(operation)), lines)
        )


COMMAND_POSTS = (PostKind.COMMANDER, PostKind.AGENCY_REPRESENTATIVE)
