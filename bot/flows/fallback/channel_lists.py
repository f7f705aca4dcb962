"""Lets a member, or an admin for them, order and switch their channels."""

from sqlalchemy import delete

from bot.engine.fallback.channel_order import Way, all_ways, channel_name, list_of
from bot.engine.journal import Event
from bot.engine.maintenance.retention import on_forget
from bot.engine.work import Refusal, Work
from bot.parsing.fallback import Blank, recipient
from bot.rules.desks import only
from bot.rules.people.authority import is_admin, must_be_on_roster
from bot.wording import _
from db.models import ChannelList, Member, Role

CHANGED = Event("fallback.list_changed", _("{channel} changed in the channels of {member}"))
NOT_AN_ADDRESS = _("Send only the topic or the user key: up to 64 letters, digits, _ or -.")


def must_manage(work: Work, member: Member) -> None:
    """Allow only an admin or the confirmed member. An unconfirmed account could divert officers' pages."""
    own = member is work.member and not member.awaits_confirmation
    only(own or is_admin(work.member), member, Role.ADMIN)
    must_be_on_roster(member)


def way_of(work: Work, member: Member, key: str) -> Way:
    must_manage(work, member)
    way = next((way for way in all_ways(work, member) if way.key == key), None)
    if way is None:
        raise Refusal(_("The network no longer has that channel."))
    return way


def _changing(work: Work, member: Member, key: str) -> ChannelList:
    way_of(work, member, key)
    CHANGED.record(work, None, member, channel=channel_name(work, key), member=member)
    return list_of(work, member) or work.add(ChannelList(member_id=member.id))


def put_first(work: Work, member: Member, key: str) -> None:
    order = [way.key for way in all_ways(work, member)]
    _changing(work, member, key).first_to_last = list(dict.fromkeys([key, *order]))


def switch(work: Work, member: Member, key: str, on: bool) -> None:
    own = _changing(work, member, key)
    own.switched_off = [other for other in own.switched_off if other != key] + ([] if on else [key])


def set_address(work: Work, member: Member, key: str, address: str) -> None:
    checked = recipient(Blank.ADDRESS, address, work.settings.region)
    if checked is None or way_of(work, member, key).channel.blank != Blank.ADDRESS:
        raise Refusal(NOT_AN_ADDRESS)
    own = _changing(work, member, key)
    own.addresses = {**own.addresses, key: checked}


@on_forget
def _erase(work: Work, member: Member) -> None:
    work.session.execute(delete(ChannelList).where(ChannelList.member_id == member.id))
