"""The link to the board in a browser."""

from bot.cards.wall.taps import WallTap
from bot.engine import outbox
from bot.engine.work import Work
from bot.flows.access import link_card
from bot.handlers.registry import on_tap
from bot.rules.desks import only
from bot.rules.wall import audience_of, open_to
from bot.wording import _
from db.models import Member


def sees_a_board(work: Work, member: Member) -> bool:
    return not audience_of(work, member).sees_nothing


def has_one_to_see(work: Work, member: Member) -> bool:
    return bool(open_to(work, audience_of(work, member)))


@on_tap(WallTap.LINK)
def send_link(work: Work) -> None:
    only(sees_a_board(work, work.member), _("the network's officers"))
    work.despite_a_pause = True
    outbox.reply(work, link_card(work, _("The live board, in a browser"), "/board"))
