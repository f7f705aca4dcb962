"""Sends the link to the board in a browser."""

from urllib.parse import urlencode

from bot.cards.callouts.board import board_card
from bot.cards.live_board.taps import WallTap
from bot.engine import outbox
from bot.engine.work import Work
from bot.flows.personal_links import link_card
from bot.handlers.registry import on_tap
from bot.rules.desks import only
from bot.rules.live_board import audience_of, open_to
from bot.wording import _
from db.models import Member, Operation


def sees_a_board(work: Work, member: Member) -> bool:
    return not audience_of(work, member).sees_nothing


def has_one_to_see(work: Work, member: Member) -> bool:
    return bool(open_to(work, audience_of(work, member)))


@on_tap(WallTap.LINK)
def send_link(work: Work, *, operation: Operation | None = None) -> None:
    """Send a link to this operation's board, or else to that of the card whose button was pressed."""
    only(sees_a_board(work, work.member), _("the network's officers"))
    work.despite_a_pause = True
    operation = operation or _pressed_on(work)
    path = f"/board?{urlencode({'operation': operation.number})}" if operation else "/board"
    outbox.reply(work, link_card(work, _("The live board, in a browser"), path))


def _pressed_on(work: Work) -> Operation | None:
    copy = work.origin.tapped_copy if work.origin else None
    return work.get(Operation, copy.subject_id) if copy and copy.kind == board_card.name else None
