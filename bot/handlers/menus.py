"""Each member's command menu follows their roles and language."""

from bot.conversation.prompt import digest
from bot.engine import outbox
from bot.engine.work import Priority, Work
from bot.handlers.registry import COMMANDS, Command, all_commands
from bot.wording import Reader, plain
from db.models import Delivery, Member, Post

FOR_STRANGERS = ("start",)


def menu(commands: list[Command], language: str) -> list[tuple[str, str]]:
    return [(one.name(language), plain(one.does, Reader(language))) for one in commands]


def default_menu(language: str) -> list[tuple[str, str]]:
    return menu([COMMANDS[name] for name in FOR_STRANGERS], language)


def listed_for(work: Work, member: Member) -> list[Command]:
    """MAYDAY first, where a thumb finds it."""
    commands = [one for one in all_commands() if one.listed(work, member)]
    return sorted(commands, key=lambda one: (one.english != "mayday", one.english != "start"))


def sync_menu(work: Work, member: Member, *, thoroughly: bool = False) -> None:
    """Working out a menu is slow, so it is done when the member's own standing has changed.

    `thoroughly` also notices what depends on others, such as standing in for a vacant role.
    """
    if member.telegram_id is None or member.removed_at:
        return
    language = member.language or work.settings.language
    posts = len(work.all(Post, Post.member_id == member.id))
    standing = digest([member.telegram_id, language, sorted(member.roles), posts, list(COMMANDS)])
    known_standing, _colon, sent = (member.menu or "").partition(":")
    if standing == known_standing and not thoroughly:
        return
    commands = menu(listed_for(work, member), language)
    content = digest([member.telegram_id, commands])
    member.menu = f"{standing}:{content}"
    if content != sent:
        outbox.queue(work, member, Delivery.MENU, Priority.EDIT, {"commands": commands})
