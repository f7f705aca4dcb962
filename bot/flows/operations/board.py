"""Keeps an operation's cards in step with it."""

from bot.cards.callouts.board import board_card
from bot.cards.callouts.lists import call_down_card, closing_card, hand_over_card, roster_card
from bot.cards.callouts.member_card import mission_card, notice_card
from bot.cards.common import short
from bot.engine import outbox
from bot.engine.work import Priority, Work
from bot.rules.headcount import headcounts
from bot.rules.operations import response_of
from db.models import LinkedChat, Member, Operation, Place, Response

OVERVIEWS = (board_card, call_down_card, roster_card, closing_card, hand_over_card)


def changed(work: Work, operation: Operation, *people: Member) -> None:
    """Redraw the officers' overviews, and these people's own cards."""
    outbox.refresh_all(work, OVERVIEWS, operation)
    for member in people:
        outbox.refresh(work, mission_card, operation, member)


def changed_for_all(work: Work, operation: Operation) -> None:
    changed(work, operation)
    outbox.refresh(work, mission_card, operation)
    outbox.refresh(work, notice_card, operation)


def review_pins(work: Work, operation: Operation) -> None:
    """Unpin the board in linked groups once the operation is closed, and pin it again if it resumes."""
    outbox.review_pins(work, board_card, operation)


def move_meeting_place(operation: Operation, place: Place) -> None:
    """Move the meeting place, and rename the operation if it was named after the old one."""
    if operation.place and operation.title == short(operation.place.words):
        operation.title = short(place.words) or operation.number
    operation.place = place


def enlist(work: Work, operation: Operation, member: Member) -> Response:
    found = response_of(work, operation, member)
    return found or work.add(Response(operation=operation, member=member, stage_since=work.now))


def post_in_groups(work: Work, operation: Operation) -> None:
    """Send the board once to each linked chat, when people of its group are polled."""
    have = {copy.linked_chat for copy in outbox.copies(work, board_card, operation)}
    chats = [chat for chat in work.all(LinkedChat, unlinked_at=None) if chat not in have]
    groups = set(headcounts(work, operation)) if chats else set()
    concerned = [chat for chat in chats if groups and chat.group_id in (None, *groups)]
    outbox.show(work, concerned, board_card, operation, Priority.NOTICE)
