"""Handles /channels."""

from pydantic import BaseModel

from bot.cards.fallback import CHANNELS, NO_CHANNELS, ChannelTap, channels_card
from bot.conversation import runner
from bot.conversation.declaration import Ask, Context, Conversation, Kind
from bot.conversation.said import Said
from bot.engine import outbox
from bot.engine.fallback.channel_order import channel_name
from bot.engine.work import Refusal, Work
from bot.flows.fallback import channel_lists
from bot.handlers.registry import command, on_tap
from bot.parsing.fallback import Blank, recipient
from bot.parsing.words import Unreadable
from bot.wording import _, dotted
from db.models import Member

on_tap(ChannelTap.FIRST)(channel_lists.put_first)
on_tap(ChannelTap.SWITCH)(channel_lists.switch)


@command("channels", "canaux", CHANNELS, listed=lambda work, member: bool(work.settings.channels))
def my_channels(work: Work, said: Said) -> None:
    show_channels(work, work.member)


@on_tap(ChannelTap.OPEN)
def show_channels(work: Work, member: Member) -> None:
    channel_lists.must_manage(work, member)
    if not work.settings.channels:
        raise Refusal(NO_CHANNELS)
    outbox.present(work, channels_card, member)


class Address(Kind):
    def read(self, context: Context, said: Said) -> list[str]:
        if address := recipient(Blank.ADDRESS, said.text, context.work.settings.region):
            return [address]
        raise Unreadable(channel_lists.NOT_AN_ADDRESS)


class NewAddress(BaseModel):
    channel: str
    address: str


def _save(work: Work, new: NewAddress, member: Member) -> None:
    channel_lists.set_address(work, member, new.channel, new.address)
    outbox.present(work, channels_card, member)


ADDRESS = Conversation(
    "channel_address",
    lambda context: dotted(context.subject, channel_name(context.work, context.answers["channel"])),
    NewAddress,
    [
        Ask(
            "address",
            _("Address"),
            _("What is the topic or the user key in that app?"),
            Address(),
            hint=lambda context: [
                _("Whoever can read a topic can answer in your name: make it hard to guess.")
            ],
        )
    ],
    _save,
    about=Member,
    check=channel_lists.must_manage,
    is_over=lambda work, member: member.removed_at is not None,
    carried=["channel"],
)


@on_tap(ChannelTap.ADDRESS)
def ask_address(work: Work, member: Member, key: str) -> None:
    runner.start(work, ADDRESS, member, known={"channel": channel_lists.way_of(work, member, key).key})
