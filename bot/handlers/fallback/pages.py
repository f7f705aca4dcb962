"""Runs a button pressed or words typed on a page through the same handlers as in the chat."""

import json
import secrets
from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta

from sqlalchemy import func, select

from bot.conversation import off_topic, runner
from bot.conversation.heard import Heard
from bot.conversation.prompt import draft_card
from bot.conversation.said import Said
from bot.engine import outbox
from bot.engine.chase import waiting_on
from bot.engine.contacts import WEB
from bot.engine.follow_ups import or_else
from bot.engine.inbox import cleaned
from bot.engine.work import Priority, Refusal, Work
from bot.flows.accountability import checkins, reports
from bot.flows.callouts import dispatch
from bot.flows.fallback import card_updates, links
from bot.handlers import actions, messages
from bot.handlers.accountability import distress, lunar, trouble_words
from bot.handlers.accountability.details import LUNAR
from bot.handlers.disambiguation import run_command
from bot.handlers.translators import from_a_page
from bot.parsing import trouble
from bot.parsing.assent import is_ok
from bot.parsing.distress import Distress
from bot.rules.own_page import outings
from bot.wording import Text, _
from db.models import CardCopy, Delivery, Detour, Draft, InboxRow, InboxState, OutboxRow, OutboxState

REPEATED_WITHIN = timedelta(minutes=1)  # later, the same OK is a new check-in

card_updates.follow_reach()


@dataclass(frozen=True)
class Outcome:
    feedback: Text
    refused: bool
    replies: list[OutboxRow]


def press(work: Work, data: str, on: CardCopy | OutboxRow | None, by: Detour | None = None) -> Outcome:
    copy = on if isinstance(on, CardCopy) else None
    _keep(work, tap=cleaned(data), card=copy.id if copy else None)
    outcome = _act(work, lambda: actions.press(work, data, on), by)
    if copy:
        outbox.edit(work, [copy], Priority.EDIT)
    return outcome


def write(work: Work, text: str) -> Outcome:
    """Handle text from a page as if it were typed in the chat."""
    said = _said(work, text)
    return _act(work, lambda: messages.hear(work, said), None, said)


def fill_in(work: Work, text: str, draft: Draft, by: Detour) -> Outcome:
    """Take the words as the answer to that conversation's question. Those that report harm also go on."""
    said = _said(work, text)

    def hear() -> None:
        if distress.hear(work, said) or draft not in runner.open_drafts(work, work.member):
            return
        if draft.conversation == LUNAR.name and lunar.hear_from_caller(work, said, draft):
            return
        field = draft.field
        may_be_stray = off_topic.may_be_stray(work, draft, said)
        runner.hear(work, draft, said)
        if may_be_stray or field in draft.unread:
            _pass_on_harm(work, said)

    return _act(work, hear, by, said)


def _pass_on_harm(work: Work, said: Said) -> bool:
    """Send command any words that report harm. Return whether these words have gone to it."""
    if trouble.reports_harm(said.text):
        return trouble_words.hear_leftover(work, said)
    return reports.was_passed(work)


def is_a_call_for_help(text: str) -> bool:
    return distress.reading(text, out=True) == Distress.DECLARED


def write_to_base(work: Work, text: str, by: Detour) -> Outcome:
    """Pass words to base, never as a command. A MAYDAY is heard as one, and "OK" checks in."""
    said = _said(work, text)

    def hear() -> None:
        is_doubtful = distress.reading(said.text, out=True) == Distress.POSSIBLE  # base reads it meanwhile
        if (distress.hear(work, said) and not is_doubtful) or lunar.hear_from_caller(work, said, None):
            return
        out = outings(work, work.member)
        if not out:
            raise Refusal(_("You are not out in any operation."))
        if is_ok(said.text) or trouble_words.is_yes_to_are_you_ok(work, said.text):
            run_command(work, "ok", Said())
        elif not _pass_on_harm(work, said):
            work.turn_to(out[0].operation)
            dispatch.log(work, out[0].operation, said.text)

    return _act(work, hear, by, said)


def note_done(work: Work, name: str) -> None:
    """Name what the member has just done on a page, so that it is known if it comes again."""
    if work.origin:
        row = work.get(InboxRow, work.origin.inbox_id)
        row.fingerprint = name + row.fingerprint[len(name) :]


def was_just_done(work: Work, name: str, *, ever: bool) -> bool:
    """Return whether something whose name starts so was done in the last minute, or `ever`."""
    alike = select(func.max(InboxRow.received_at)).where(InboxRow.fingerprint.between(name, f"{name}g"))
    last = work.session.scalar(alike)
    return last is not None and (ever or last > work.now - REPEATED_WITHIN)


def _said(work: Work, text: str) -> Said:
    return _keep(work, text=cleaned(text).strip()).said


def _keep(work: Work, **posted: object) -> Heard:
    """Store what was posted as a row that is already handled, since the page answers at once."""
    row = InboxRow(
        channel=WEB,
        fingerprint=secrets.token_hex(20),
        payload=json.dumps(posted),
        sender_id=work.member.chat_id,
        member_id=work.member.id,
        priority=Priority.REPLY,
        state=InboxState.DONE,
        received_at=work.now,
    )
    heard = from_a_page(posted, work.member.chat_id)
    actions.set_origin(work, work.add(row), heard)
    return heard


def _act(work: Work, action: Callable[[], None], by: Detour | None, said: Said | None = None) -> Outcome:
    member = work.member
    undiverted = (
        outbox.IS_WAITING,
        OutboxRow.member_id == member.id,
        OutboxRow.delivery == Delivery.MESSAGE,
        OutboxRow.diverted_at.is_(None),
    )
    last_id = work.session.scalar(select(func.max(OutboxRow.id))) or 0
    before = work.all(OutboxRow, *undiverted)
    asked = waiting_on(work, member)
    links.note_presence(work)
    # As in the chat, and apart from the action, so that its refusal cannot take worrying words down with it.
    is_settled = said is not None and or_else(work, lambda: trouble_words.hear(work, said), False)
    refusal = None if is_settled else actions.attempt(work, action)
    checkins.heard_from(work, member)
    links.note_answers(work, asked, by)
    replies = [row for row in work.all(OutboxRow, *undiverted) if row not in before]
    for row in replies:
        row.diverted_at = work.now  # the page shows it
        if row.id > last_id and _is_only_for_the_page(row):
            row.state = OutboxState.WITHDRAWN
            row.finished_at = work.now
    return Outcome(refusal or work.toast, bool(refusal), replies)


def _is_only_for_the_page(row: OutboxRow) -> bool:
    """Return whether a reply is withheld from Telegram, which still gets lasting cards and the keys."""
    if row.card:
        return row.card.kind == draft_card.name
    return row.priority == Priority.REPLY and "keys" not in row.content
