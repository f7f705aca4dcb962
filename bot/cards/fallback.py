"""Draws the cards and buttons for a member's other channels."""

from collections import defaultdict
from dataclasses import dataclass, field

from sqlalchemy import select

from bot.cards.people.words import NOT_YOURS
from bot.cards.taps import Tap
from bot.engine.card import Button, Card, Entry, live_card, note
from bot.engine.chase import about
from bot.engine.fallback.channel_order import Way, all_ways, channel_name
from bot.engine.work import Work
from bot.parsing.fallback import Blank
from bot.rules.operations import NOT_HOME
from bot.rules.people.authority import is_admin
from bot.wording import Text, _, dotted, spaced
from db.models import AnswerLink, Detour, DetourState, Member, Question, Response, Row

CHANNELS = _("Other ways to reach me")
NO_CHANNELS = _("The network has no other channel yet. An admin sets them in rappel.toml.")
LACKING = {
    Blank.PHONE: _("⚠️ no usable phone on file"),
    Blank.EMAIL: _("⚠️ no usable e-mail on file"),
    Blank.ADDRESS: _("⚠️ no address yet"),
}


class ChannelTap(Tap):
    OPEN = "ch.open"
    FIRST = "ch.first"
    SWITCH = "ch.switch"
    ADDRESS = "ch.address"


class LinkTap(Tap):
    GIVE = "ch.link"
    REVOKE = "ch.revoke"
    REVOKE_FOR = "ch.revokefor"


@dataclass
class Trail:
    """The other channels that one question took."""

    sent: list[Text] = field(default_factory=list)
    failed: list[Text] = field(default_factory=list)
    answered_by: Text = "Telegram"

    @property
    def tried(self) -> Text:
        return dotted(
            _("sent by {channels}", channels=self.sent) if self.sent else None,
            _("failed: {channels}", channels=self.failed) if self.failed else None,
        )


def trails(work: Work, kind: str, subject: Row) -> dict[int | None, Trail]:
    """Return, by question id, the other channels that each question about the subject took."""
    found: dict[int | None, Trail] = defaultdict(Trail)
    for detour in work.all(Detour, Detour.question_id.in_(select(Question.id).where(*about(kind, subject)))):
        trail = found[detour.question_id]
        name = channel_name(work, detour.channel)
        listed = {DetourState.SENT: trail.sent, DetourState.FAILED: trail.failed}.get(detour.state, [])
        listed += [] if name in listed else [name]
        trail.answered_by = name if detour.answered_at else trail.answered_by
    return found


def channels_button(work: Work, member: Member) -> Button | None:
    return ChannelTap.OPEN.button(_("Other channels"), member) if work.settings.channels else None


def _has_links(work: Work, member: Member) -> bool:
    return work.exists(AnswerLink, AnswerLink.detour.has(Detour.member_id == member.id))


def link_buttons(work: Work, response: Response) -> list[Button | None]:
    """Return an officer's buttons for the page of a member, if Telegram is not their only way."""
    member = response.member
    needs_one = work.settings.channels or not member.has_account or member.unreachable
    return [
        LinkTap.GIVE.button(_("New link"), response) if needs_one and response.stage in NOT_HOME else None,
        LinkTap.REVOKE_FOR.button(_("Revoke links"), response) if _has_links(work, member) else None,
    ]


@live_card("channels", Member)
def channels_card(work: Work, reader: Member | None, member: Member) -> Card:
    if member.removed_at or not (is_admin(reader) or (reader is member and not member.awaits_confirmation)):
        return note(NOT_YOURS)
    lines: list[Entry | Text] = [_("When Telegram fails or stays unanswered, a page tries these in turn.")]
    lines += [_line(work, member, way, place) for place, way in enumerate(all_ways(work, member), 1)]
    revoke = LinkTap.REVOKE.button(_("Revoke links"), member) if _has_links(work, member) else None
    return Card(_("Other channels: {name}", name=member), lines, [revoke])


def _line(work: Work, member: Member, way: Way, place: int) -> Entry:
    name = channel_name(work, way.key)
    on = way.switched_on
    state = (way.address or LACKING[way.channel.blank]) if on else _("switched off")
    switch = _("Switch off {channel}") if on else _("Switch on {channel}")
    buttons = [
        ChannelTap.FIRST.button(_("{channel} first", channel=name), member, way.key)
        if on and place > 1
        else None,
        ChannelTap.ADDRESS.button(_("Set {channel}", channel=name), member, way.key)
        if on and way.channel.blank == Blank.ADDRESS
        else None,
        ChannelTap.SWITCH.button(switch.filled(channel=name), member, way.key, not on),
    ]
    return Entry(dotted(spaced(f"{place}.", name), state), buttons)
