"""Links Telegram groups, which then get the board and can raise a MAYDAY."""

from bot.engine import group_chats, outbox
from bot.engine.card import LIVE_CARDS, Card, link_button, note
from bot.engine.work import Origin, Priority, Refusal, Work
from bot.flows.operations import board, events
from bot.rules.desks import districts_under, groups_under, only
from bot.rules.operations import open_operations
from bot.wording import ByMedium, Link, Text, _
from db.models import AdminChat, CardCopy, Group, LinkedChat, Member, Operation, Role

START_PARAMETER = "link"  # then the id of the network's group, if any. It stays in people's chats.
DEAF_TO_MAYDAY = _(
    "⚠️ I cannot see a plain MAYDAY in this group, only /mayday. To fix that, make me an admin of the group."
)
ADDED_IN_PRIVACY_MODE = _(
    "If I joined this group before privacy mode was turned off, I cannot see a plain MAYDAY here. "
    "To be sure, make me an admin of the group, or remove me, add me again and send /link."
)


def may_link(work: Work, member: Member) -> bool:
    return bool(member.roles & {Role.ADMIN, Role.COORDINATOR, Role.GROUP_DISPATCHER})


def linked(work: Work, chat_id: int) -> LinkedChat | None:
    return work.first(LinkedChat, chat_id=chat_id, unlinked_at=None)


def _group_origin(work: Work) -> Origin:
    only(may_link(work, work.member), Role.ADMIN, Role.COORDINATOR, Role.GROUP_DISPATCHER)
    if work.origin is None or work.origin.chat_id > 0:
        raise Refusal(_("Add me to the Telegram group, then send this command there."))
    return work.origin


def _must_speak_for(work: Work, group: Group | None) -> None:
    member = work.member
    only(may_link(work, member), Role.ADMIN, Role.COORDINATOR, Role.GROUP_DISPATCHER)
    if Role.ADMIN not in member.roles:
        own_district = group and group.district in districts_under(member)
        own_groups = (member.group, *groups_under(member, Role.GROUP_DISPATCHER))
        only(group is not None and bool(group in own_groups or own_district), Role.ADMIN)


def offer_to_join(work: Work, group: Group | None) -> None:
    """Give the actor a link that adds the bot to a Telegram group, as an admin who may pin, and links it."""
    _must_speak_for(work, group)
    parameter = f"{START_PARAMETER}{group.id if group else ''}"
    address = f"https://t.me/{work.bot.username}?startgroup={parameter}&admin=pin_messages"
    lines = [
        _(
            "Choose a Telegram group of which you are an admin. I join it as an admin too, "
            "to see a plain MAYDAY and to pin the board."
        ),
        _("It will be linked to {group}.", group=group) if group else _("It will be linked to the network."),
        _("If I say nothing there, or to use a topic, send /link in the group."),
        ByMedium(None, Link(_("Choose the group"), address), names_a_key=True),
    ]
    outbox.reply(work, Card(_("Link a Telegram group"), lines, [link_button(_("Choose the group"), address)]))


def link(work: Work, name: str, group: Group | None) -> None:
    """Link this chat to a group or, with None, to the whole network and the board of every operation."""
    origin = _group_origin(work)
    member = work.member
    _must_speak_for(work, group)
    chat = work.first(LinkedChat, chat_id=origin.chat_id) or LinkedChat(chat_id=origin.chat_id)
    chat.name = name
    chat.thread_id = origin.thread_id
    chat.group_id = group.id if group else None
    chat.language = member.language or origin.language
    chat.linked_by = member
    chat.unlinked_at = None
    chat.muted_at = None
    work.add(chat)
    events.CHAT_LINKED.record(work, None, chat, name=name)
    title = (
        _("✅ This group is linked to {group}", group=group)
        if group
        else _("✅ This group is linked to the network")
    )
    lines = [
        _("It gets the board, with nothing confidential. Anyone here can raise a MAYDAY."),
        *_doubt_about_hearing(work, chat),
    ]
    outbox.tell(work, chat, Card(title, lines))
    for operation in open_operations(work):
        board.post_in_groups(work, operation)


def unlink(work: Work) -> None:
    chat = linked(work, _group_origin(work).chat_id)
    if chat is None:
        raise Refusal(_("This group is not linked."))
    only(Role.ADMIN in work.member.roles or chat.linked_by is work.actor, Role.ADMIN, chat.linked_by)
    chat.unlinked_at = work.now
    events.CHAT_UNLINKED.record(work, None, chat, name=chat.name)
    outbox.reply(work, note(_("This group is not linked.")))


def _how_to_call(work: Work) -> Text:
    """Say how to call in privacy mode, where a bare command goes only to the bot that wrote last."""
    return _(
        "Until then, pick /mayday from the menu, or write {command}.", command=f"/mayday@{work.bot.username}"
    )


def _doubt_about_hearing(work: Work, chat: LinkedChat) -> list[Text]:
    """Return the warning for a group in which a plain MAYDAY may not reach the bot."""
    if work.first(AdminChat, chat_id=chat.chat_id):
        return []
    if work.bot.reads_all_group_messages:
        return [ADDED_IN_PRIVACY_MODE]
    return [DEAF_TO_MAYDAY, _how_to_call(work)]


def bot_status_changed(work: Work, chat_id: int, *, present: bool, admin: bool) -> None:
    known = work.first(AdminChat, chat_id=chat_id)
    chat = linked(work, chat_id)
    if admin and not known:
        work.add(AdminChat(chat_id=chat_id))
    elif known and not admin:
        work.session.delete(known)
        if chat and present:
            doubt = _doubt_about_hearing(work, chat)
            if not work.bot.reads_all_group_messages:
                outbox.tell(work, chat, Card(doubt[0], doubt[1:], bold=False))
            lines = [_("A plain MAYDAY there may no longer reach me. Make me an admin again.")]
            group_chats.tell_keeper(
                work, chat, Card(_("⚠️ I am no longer an admin of {name}", name=chat.name), lines)
            )
    if chat and not present:
        chat.unlinked_at = work.now
        events.CHAT_UNLINKED.record(work, None, chat, name=chat.name)
        removed = _("⚠️ I was removed from {name}. A MAYDAY there reaches nobody.", name=chat.name)
        group_chats.tell_keeper(work, chat, note(removed))


def bot_muted(work: Work, chat_id: int, *, muted: bool) -> None:
    """Record whether the bot may write in the group, and catch its boards up once it may again."""
    chat = group_chats.set_muted(work, chat_id, muted=muted)
    if chat and not muted:
        copies = work.all(CardCopy, linked_chat_id=chat.id)
        boards = {operation.id for operation in open_operations(work)}
        missed = [
            copy for copy in copies if LIVE_CARDS[copy.kind].model is Operation and copy.subject_id in boards
        ]
        outbox.resend(work, missed, Priority.NOTICE, only_while_asked=False)
