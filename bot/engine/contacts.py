"""Lists a member's contact methods: their chat account and their other channels, together."""

from dataclasses import dataclass

from bot.engine.fallback.channel_order import usable_ways
from bot.engine.query_cache import remembered
from bot.engine.work import Work
from db.models import Detour, DetourState, Member, Question

TELEGRAM = "telegram"
WEB = "web"  # Rappel's own pages, which hear from a member but cannot call one


@dataclass(frozen=True)
class ContactMethod:
    channel: str  # TELEGRAM, or the key of a channel in the settings
    address: str
    two_way: bool  # they can answer what it brings them


@remembered
def contact_methods(work: Work, member: Member) -> list[ContactMethod]:
    """Return the ways to the member that have an address and are switched on, in the order they are tried.

    Another channel is answered through the link in its message, which needs a public address and cannot be
    spoken.
    """
    links_open = work.settings.public_url is not None
    account = [ContactMethod(TELEGRAM, str(member.chat_id), True)] if member.has_account else []
    return account + [
        ContactMethod(way.key, str(way.address), links_open and not way.channel.spoken)
        for way in usable_ways(work, member)
    ]


def answers_by_link(work: Work, member: Member) -> bool:
    """Return whether a channel other than Telegram brings the member questions that they can answer."""
    return any(one.two_way and one.channel != TELEGRAM for one in contact_methods(work, member))


def has_two_way_channel(work: Work, member: Member) -> bool:
    """Return whether the member can be asked something and answer it, and so can fill a desk."""
    return member.has_account or answers_by_link(work, member)


def may_answer_by_link(work: Work, question: Question) -> bool:
    """Return whether the question's link has left, or is still to leave with no failure so far."""
    if not answers_by_link(work, question.member):
        return False
    states = {detour.state for detour in work.all(Detour, Detour.question_id == question.id)}
    return DetourState.SENT in states or states <= {DetourState.QUEUED}
