"""Keeps each member's command menu in step with their roles and language."""

from bot.conversation.prompt import digest
from bot.engine import outbox
from bot.engine.work import Priority, Work
from bot.handlers.registry import COMMANDS, Command
from bot.wording import Reader, Text, _, plain
from db.models import Delivery, Member, Post
from locales import LANGUAGES

FOR_STRANGERS = ("start",)
# Picked from a group's menu, a command names the bot, and so reaches it even in privacy mode.
FOR_GROUPS = ("mayday", "ok", "link", "unlink")
# The order of the menu and the help. MAYDAY is first, where a thumb finds it.
TOPICS = (
    (_("Safety"), "mayday ok ack"),
    (_("Me and Rappel"), "start status help language me channels away cancel back skip"),
    (_("Responding"), "yes later no enroute arrived leaving home car log page"),
    (_("Calling out"), "request respond callout intake urgency level board record standdown resume close"),
    (_("On scene"), "command post team solo par radio extend"),
    (_("Forms"), "form clue track message km walkin period"),
    (_("Dispatch"), "bulletin equipment press supervisor conflict"),
    (_("9-1-1 centre"), "evacuation shift"),
    (_("The network"), "invite roster unclear test drill link unlink"),
)
# What the empty chat shows before Start, in 512 characters at most, and the bot's profile, in 120.
DESCRIPTION = _(
    "Rappel calls out the members of an emergency network, and keeps track of them until they are home. "
    "It is for members only: open your invitation link, or press Start. In an emergency, call 9-1-1."
)
SHORT_DESCRIPTION = _("Callouts and safety for an emergency network's members. In an emergency, call 9-1-1.")


def in_each_language(text: Text) -> dict[str, str]:
    return {language: plain(text, Reader(language)) for language in LANGUAGES}


def menu(commands: list[Command], language: str) -> list[tuple[str, str]]:
    return [(one.name(language), plain(one.does, Reader(language))) for one in commands]


def default_menu(language: str) -> list[tuple[str, str]]:
    return menu([COMMANDS[name] for name in FOR_STRANGERS], language)


def group_menu(language: str) -> list[tuple[str, str]]:
    return menu([COMMANDS[name] for name in FOR_GROUPS], language)


def listed_for(work: Work, member: Member) -> list[Command]:
    return [
        COMMANDS[name]
        for _heading, names in TOPICS
        for name in names.split()
        if COMMANDS[name].listed(work, member)
    ]


def sync_menu(work: Work, member: Member, *, thoroughly: bool = False) -> None:
    """Send the member's menu anew if their own standing has changed, since working it out is slow.

    `thoroughly` also notices what depends on others, such as standing in for a vacant role.
    """
    if not member.has_account or member.removed_at:
        return
    language = member.language or work.settings.language
    posts = work.count(Post, member_id=member.id)
    standing = digest([member.chat_id, language, sorted(member.roles), posts, sorted(COMMANDS)])
    known_standing, _colon, sent = (member.menu or "").partition(":")
    if standing == known_standing and not thoroughly:
        return
    commands = menu(listed_for(work, member), language)
    content = digest([member.chat_id, commands])
    member.menu = f"{standing}:{content}"
    if content != sent:
        outbox.queue(work, member, Delivery.MENU, Priority.EDIT, {"commands": commands})
