"""Lists the other channels to one member, in their order."""

from collections.abc import Callable
from dataclasses import dataclass

from bot.engine.work import Work
from bot.parsing.fallback import Blank, recipient
from bot.settings import FallbackChannel
from bot.wording import Text
from db.models import ChannelList, Member

# Each says whether a sound would put this member in danger, as SILENCERS do for a chat.
MAY_BE_HIDING: list[Callable[[Work, Member], bool]] = []
# Whether a member is out, so that every message to them must lead to their own page.
HAS_A_PAGE: list[Callable[[Work, Member], bool]] = []


@dataclass(frozen=True)
class Way:
    key: str
    channel: FallbackChannel
    address: str | None  # None while the member has none that this channel can use
    switched_on: bool


def list_of(work: Work, member: Member) -> ChannelList | None:
    return work.first(ChannelList, member_id=member.id)


def all_ways(work: Work, member: Member) -> list[Way]:
    """Return every channel in the member's order. One that the admin added since they chose comes last."""
    channels = work.settings.channels
    own = list_of(work, member) if channels else None
    order, off, addresses = (own.first_to_last, own.switched_off, own.addresses) if own else ([], [], {})
    ways = []
    for key in dict.fromkeys([*order, *channels]):
        if channel := channels.get(key):
            written = {Blank.PHONE: member.phone, Blank.EMAIL: member.email}.get(
                channel.blank, addresses.get(key)
            )
            ways.append(
                Way(key, channel, recipient(channel.blank, written, work.settings.region), key not in off)
            )
    return ways


def usable_ways(work: Work, member: Member) -> list[Way]:
    if member.removed_at:
        return []
    return [way for way in all_ways(work, member) if way.address and way.switched_on]


def is_hiding(work: Work, member: Member) -> bool:
    return work.must_be_silent(member.chat_id) or any(hides(work, member) for hides in MAY_BE_HIDING)


def channel_name(work: Work, key: str) -> Text:
    """Return a channel's name. An empty key stands for an answer given on the pages, to no message."""
    channel = work.settings.channels.get(key)
    return (channel.name if channel else None) or key or "Web"
