"""Wraps every action: it finds who is acting, undoes a refusal, and answers a tap."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime

from bot.cards.accountability.words import SafetyTap
from bot.cards.common import short
from bot.cards.taps import CommonTap
from bot.conversation.heard import Chat as Chat
from bot.conversation.heard import Heard
from bot.conversation.said import Account, Said
from bot.engine import outbox
from bot.engine.card import note, units
from bot.engine.contacts import TELEGRAM
from bot.engine.follow_ups import follow_up, or_else
from bot.engine.inbox import Feedback
from bot.engine.work import Origin, Priority, Refusal, Work
from bot.flows.accountability import checkins, mayday
from bot.flows.callouts import group_chats
from bot.flows.fallback import links
from bot.forms.document import EXERCISE_MARK
from bot.handlers import messages
from bot.handlers.accountability import trouble_words
from bot.handlers.menus import sync_menu
from bot.handlers.registry import BINDINGS, unknown_button
from bot.handlers.registry import on_tap as bind
from bot.rules.exercises import real_maydays
from bot.wording import ByMedium, Text, _, plain
from db.models import CardCopy, Exercise, Failure, InboxRow, LinkedChat, Member, OutboxRow, Row
from locales import LANGUAGES

TOAST_UNITS = 200
OPEN_TO_A_GROUP = (CommonTap.PAGE, SafetyTap.DECLARE)  # these check for themselves where they were pressed
LAST_PAGE = 10_000


@dataclass(frozen=True)
class Tapped:
    id: str
    data: str
    message_id: int


def on_message(chat: Chat, said: Said, sent_at: datetime, work: Work, row: InboxRow) -> None:
    act(work, row, Heard(TELEGRAM, chat, said, sent_at), None)


def on_tap(chat: Chat, account: Account, tapped: Tapped, work: Work, row: InboxRow) -> Feedback | None:
    said = Said(account=account)
    heard = Heard(TELEGRAM, chat, said, tap=tapped.data, tap_id=tapped.id, reply_to_message=tapped.message_id)
    return act(work, row, heard, replied_to(work, heard))


def act(work: Work, row: InboxRow, heard: Heard, sent: OutboxRow | None) -> Feedback | None:
    """Run the handlers on what was heard in reply to `sent`. Return the answer that a tap waits for."""
    work.actor = member_of(work, heard.said.account)
    origin = set_origin(work, row, heard, sent)
    if work.actor and origin.private and heard.channel == TELEGRAM:
        work.actor.unreachable = work.actor.answered_elsewhere_at = None
        work.actor.language = origin.language
    elif work.actor and origin.private:
        links.note_presence(work)
    if heard.tap is None:
        _take_message(work, heard.said)
        return None
    feedback = _take_tap(work, origin, heard, sent)
    if not heard.tap_id and feedback.if_too_late:
        feedback.if_too_late(work)
    return feedback if heard.tap_id else None


def member_of(work: Work, account: Account | None) -> Member | None:
    return work.first(Member, **Member.chat_columns(account.id), removed_at=None) if account else None


def replied_to(work: Work, heard: Heard) -> OutboxRow | None:
    """Return Rappel's message that was tapped or quoted."""
    if not heard.reply_to_message:
        return None
    return work.first(OutboxRow, chat_id=heard.chat.id, message_id=heard.reply_to_message)


def set_origin(work: Work, row: InboxRow, heard: Heard, sent: OutboxRow | None = None) -> Origin:
    """Give the action its time, its chat and its language, and the card that it answers."""
    chat = heard.chat
    account = heard.said.account
    spoken = (account.language or "")[:2] if account else ""
    language = spoken if spoken in LANGUAGES else work.settings.language
    if work.actor:
        row.member_id = work.actor.id  # they may have joined since it was stored
    if work.actor and chat.id > 0:
        language = work.actor.language or language
    if chat.id < 0 and (linked := work.first(LinkedChat, LinkedChat.chat_id == chat.id)):
        language = linked.language
    work.said_at = min(heard.said_at, work.now) if heard.said_at else row.received_at
    work.origin = origin = Origin(chat.id, language, row.id, chat.thread_id, private=chat.id > 0)
    origin.takes_files = heard.channel == TELEGRAM
    if account:
        origin.account_id = account.id
        origin.account_name = account.name or (work.actor.name if work.actor else "")
    copy = work.get(CardCopy, heard.reply_to_card) if heard.reply_to_card else sent.card if sent else None
    if heard.tap is None:
        origin.quoted_copy = copy
    else:
        origin.tapped_message_id = heard.reply_to_message or -1
        origin.tapped_copy = copy
    return origin


def _take_message(work: Work, said: Said) -> None:
    """Act on a message, and count it as contact."""
    # Apart from the action, so that a refused command cannot take a call for help down with it.
    is_settled = or_else(work, lambda: trouble_words.hear(work, said), False)
    if not is_settled and (refusal := attempt(work, lambda: messages.hear(work, said))):
        outbox.reply(work, note(refusal))
    # After the action, which may be a MAYDAY. A live position moves by edits, and proves nothing.
    _after_contact(work, deliberate=not said.edited)


def _after_contact(work: Work, *, deliberate: bool = True) -> None:
    """Restart the actor's check-in clocks and update their menu. Neither can undo the action."""
    if work.actor and deliberate:
        with follow_up(work):
            checkins.heard_from(work, work.actor)
    if work.actor:
        with follow_up(work):
            sync_menu(work, work.actor)


def _take_tap(work: Work, origin: Origin, heard: Heard, sent: OutboxRow | None) -> Feedback:
    """Run the button, redraw its card and return the toast."""
    copy = origin.tapped_copy
    refusal = attempt(work, lambda: press(work, heard.tap or "", sent or copy))
    _after_contact(work)
    if copy and (copy.linked_chat or copy.member is work.actor):
        earlier = None if heard.reply_to_message == copy.message_id else heard.reply_to_message
        with follow_up(work):
            outbox.edit(work, [copy], origin.redraw, earlier)
    language = (work.actor and work.actor.language) or origin.language
    text = plain(refusal or work.toast, work.reader(language))
    member_id = work.actor.id if work.actor else None

    exercise_id = work.exercise.id if work.exercise else None

    def as_message(later: Work) -> None:
        later.turn_to(later.get(Exercise, exercise_id) if exercise_id else None)
        outbox.tell(later, later.get(Member, member_id), note(text), Priority.REPLY)

    toast = f"{plain(EXERCISE_MARK, work.reader(language))} · {text}" if text and exercise_id else text
    if member_id and units(toast) > TOAST_UNITS:
        as_message(work)
        return Feedback(heard.tap_id, "", alert=False)
    toast = toast if units(toast) <= TOAST_UNITS else short(toast, TOAST_UNITS // 2)
    is_on_the_card = origin.redraw != Priority.REPLY and not refusal
    return Feedback(
        heard.tap_id, toast, bool(refusal), as_message if member_id and text else None, is_on_the_card
    )


def on_membership(work: Work, chat_id: int, present: bool, admin: bool) -> None:
    if chat_id < 0:
        group_chats.bot_status_changed(work, chat_id, present=present, admin=admin)
    elif member := work.first(Member, Member.with_chat(chat_id)):
        member.unreachable = None if present else Failure.BLOCKED
        mayday.recheck_all(work)


def attempt(work: Work, action: Callable[[], None]) -> Text:
    """Run the action in a savepoint. If it is refused, undo it and return the reason."""
    try:
        with work.session.begin_nested():
            action()
            paused = work.exercise and work.exercise.paused_at and not work.despite_a_pause
            # With a real MAYDAY on its scene, the exercise's tools are needed in earnest.
            if paused and work.exercise and not real_maydays(work, work.exercise):
                raise Refusal(
                    ByMedium(
                        _("The exercise is paused. In real danger, write MAYDAY alone."),
                        _("The exercise is paused. In real danger, call 9-1-1."),
                    )
                )
    except Refusal as refusal:
        if work.actor and work.actor not in work.session:  # enrolled by the action that was undone
            work.actor = None
        if work.exercise and work.exercise not in work.session:  # begun by it
            work.turn_to(None)
        return refusal.why
    return None


def press(work: Work, data: str, sent: OutboxRow | CardCopy | None) -> None:
    """Run the handler that a button's data names, with its arguments read and checked."""
    name, *written = data.split(":")
    if name not in BINDINGS:
        raise unknown_button()
    if name not in OPEN_TO_A_GROUP:
        if work.actor is None:
            raise Refusal(_("Only members of the network can do this."))
        if work.origin:
            work.origin.private = True
    arguments = BINDINGS[name].arguments(work, written)
    # A button that names no row belongs where its message does, so an exercise's menu orders nothing real.
    named = next((argument for argument in arguments if isinstance(argument, Row)), None)
    work.turn_to(named or sent)
    if named is None and work.exercise and work.exercise.ended_at and name not in OPEN_TO_A_GROUP:
        raise Refusal(_("That exercise has ended."))
    BINDINGS[name].run(work, *arguments)


@bind(CommonTap.PAGE)
def turn_page(work: Work, number: int) -> None:
    copy = work.origin.tapped_copy if work.origin else None
    if copy is None or not 0 <= number < LAST_PAGE:
        raise unknown_button()
    copy.page = number
    work.despite_a_pause = True
