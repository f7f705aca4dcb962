"""Runs the two sides of a delivery: claiming what leaves, and recording what became of it."""

import hashlib
import json
from dataclasses import replace
from datetime import timedelta

from sqlalchemy import bindparam, select, update
from sqlalchemy.orm import joinedload

from bot.engine import group_chats, receipts
from bot.engine.card import LIVE_CARDS, PAGE_ENTITIES, PAGE_UNITS, Page, note, pages, text_for, units
from bot.engine.channel import Failed, Flooded, Moved, Parcel, Result, Sent, Vanished
from bot.engine.chase import CHASES, IS_OPEN
from bot.engine.exercises import join
from bot.engine.faults import report_fault
from bot.engine.outbox import IS_WAITING, queue, resend, tell
from bot.engine.store import DATABASE_TROUBLE
from bot.engine.work import Priority, Work
from bot.forms.document import EXERCISE_MARK
from bot.wording import Medium, _, plain
from db.models import (
    CardCopy,
    Delivery,
    Failure,
    LinkedChat,
    Member,
    Operation,
    OutboxRow,
    OutboxState,
    Question,
)

TURN_PAGE = "page"  # the action in a paging button's data
LEFT_BEHIND = -1  # as a message id: it stayed in the group that became a supergroup
LONG_FLOOD_SECONDS = 10
LATE_AFTER = timedelta(seconds=10)
PASSING_FAILURES = (Failure.NETWORK, Failure.REFUSED)  # say nothing about the recipient
WITH_THEIR_READERS = (
    select(OutboxRow)
    .where(OutboxRow.id.in_(bindparam("ids", expanding=True)))
    .options(joinedload(OutboxRow.card), joinedload(OutboxRow.member))
)


def release_claims(work: Work) -> None:
    """Queue again what was in flight at a crash, since it may or may not have arrived."""
    work.session.execute(
        update(OutboxRow).where(OutboxRow.state == OutboxState.SENDING).values(state=OutboxState.WAITING)
    )


def claim(work: Work, row_ids: list[int]) -> dict[int, Parcel]:
    """Mark the rows as sending and return their parcels, without those that have nothing to send.

    All are rendered before any row changes, so that the cards of a batch share what they read.
    """
    rows = _load(work, row_ids)
    packed = {row: _parcel(work, row) for row in rows if row.state == OutboxState.WAITING}
    for row, parcel in packed.items():
        if isinstance(parcel, Parcel):
            row.chat_id = parcel.chat_id
            row.state = OutboxState.SENDING
            row.attempts += 1
        elif parcel:
            row.chat_id = None
            record_all(work, [(Parcel(row.id, row.delivery, 0, {}), parcel)])
        else:
            row.state = OutboxState.WITHDRAWN
            row.finished_at = work.now
            if row.delivery == Delivery.MESSAGE:
                _start_clocks(work, {row: Failure.REFUSED})
    return {row.id: parcel for row, parcel in packed.items() if isinstance(parcel, Parcel)}


def _load(work: Work, row_ids: list[int]) -> list[OutboxRow]:
    rows = work.session.scalars(WITH_THEIR_READERS, {"ids": row_ids}) if row_ids else ()
    found = {row.id: row for row in rows}
    return work.keep([found[row_id] for row_id in row_ids if row_id in found])


def _parcel(work: Work, row: OutboxRow) -> Parcel | Failed | None:
    if _lost_its_point(work, row):
        return None
    if row.member:
        if not row.member.has_account:
            return Failed(Failure.NO_ACCOUNT)
        if row.chat_id != row.member.chat_id:
            row.chat_id = row.member.chat_id
    with work.about(row):
        parcel = _marked(work, row, _pack(work, row))
    if parcel and row.delivery in (Delivery.MESSAGE, Delivery.FILE) and work.must_be_silent(parcel.chat_id):
        return replace(parcel, silent=True)
    return parcel


def _marked(work: Work, row: OutboxRow, parcel: Parcel | None) -> Parcel | None:
    if parcel is None or row.exercise is None:
        return parcel
    recipient = row.member or work.first(LinkedChat, chat_id=parcel.chat_id)
    mark = plain(EXERCISE_MARK, work.reader_for(recipient))
    marked: dict[str, str] = {
        key: f"{mark} · {parcel.content[key]}" for key in ("text", "caption") if key in parcel.content
    }
    return replace(parcel, content={**parcel.content, **marked})


def _lost_its_point(work: Work, row: OutboxRow) -> bool:
    if row.member and row.member.removed_at:
        return True
    if row.card and row.card.linked_chat and row.card.linked_chat.unlinked_at:
        return True
    if not row.only_while_asked:
        return False
    return all(
        one.card_id != row.card_id for one in work.all(Question, member_id=row.member_id, closed_at=None)
    )


def _pack(work: Work, row: OutboxRow) -> Parcel | None:
    if row.chat_id is None:
        return None
    if row.card is None:
        if row.content.get("merge"):
            _merge_followers(work, row)
        return Parcel(row.id, row.delivery, row.chat_id, row.content, silent="quiet" in row.content)
    message_id = row.content.get("message_id") or row.card.message_id
    if row.delivery == Delivery.EDIT and message_id == LEFT_BEHIND:
        resend(work, [row.card], Priority.NOTICE, only_while_asked=False)
    if row.delivery != Delivery.MESSAGE and message_id in (None, LEFT_BEHIND):
        return None
    if row.delivery == Delivery.PIN:
        is_past = message_id != row.card.message_id or _is_closed(work, row.card)
        return Parcel(row.id, row.delivery, row.chat_id, {"unpin": is_past}, message_id)
    laid_out = _render(work, row, row.card)
    if not laid_out:
        return None
    page = _page_shown(laid_out, row.card)
    digest = hashlib.sha256(json.dumps(page).encode()).hexdigest()[:32]
    if row.delivery == Delivery.EDIT and message_id == row.card.message_id and digest == row.card.digest:
        return None
    return Parcel(
        row.id, row.delivery, row.chat_id, {**row.content, **page}, message_id, digest, pages=len(laid_out)
    )


def _is_closed(work: Work, copy: CardCopy) -> bool:
    subject = work.get(LIVE_CARDS[copy.kind].model, copy.subject_id)
    return isinstance(subject, Operation) and subject.closed_at is not None


def _merge_followers(work: Work, row: OutboxRow) -> None:
    same = (
        OutboxRow.topic == row.topic,
        OutboxRow.chat_id == row.chat_id,
        OutboxRow.priority == row.priority,
    )
    for follower in work.all(OutboxRow, IS_WAITING, OutboxRow.id > row.id, *same):
        text = f"{row.content['text']}\n{follower.content.get('text')}"
        alike = (
            follower.exercise is row.exercise
            and follower.content.get("merge")
            and follower.content["buttons"] == row.content["buttons"]
        )
        if not alike or units(text) > PAGE_UNITS or text.count("</") > PAGE_ENTITIES:
            break
        elsewhere = {
            medium.value: f"{text_for(row.content, medium)}\n{text_for(follower.content, medium)}"
            for medium in Medium
            if medium != Medium.CHAT
        }
        row.content = {**row.content, "text": text, "elsewhere": elsewhere}
        follower.state = OutboxState.WITHDRAWN
        follower.finished_at = work.now


def _render(work: Work, row: OutboxRow, copy: CardCopy) -> list[Page]:
    recipient = copy.member or copy.linked_chat
    reader = work.reader_for(recipient)
    try:
        live = LIVE_CARDS[copy.kind]
        card = live.render(work, copy.member, work.get(live.model, copy.subject_id))
        laid_out = pages(card, reader) if card else []
    except DATABASE_TROUBLE:
        raise
    except Exception as error:
        report_fault(work, error, _("A message to {name} could not be written.", name=recipient))
        if row.delivery == Delivery.EDIT:
            return []
        urgent = _("🆘 EMERGENCY. Rappel cannot show the details: use the radio or phone now.")
        other = _("Rappel has a message for you that it cannot show. Contact your dispatcher.")
        laid_out = pages(note(urgent if row.priority == Priority.EMERGENCY else other), reader)
    return laid_out


def buttons_on(work: Work, row: OutboxRow, copy: CardCopy) -> set[str]:
    """Return the data of every button that the card has now, on any of its pages."""
    with work.about(row):
        laid_out = _render(work, row, copy)
    return {button["data"] for page in laid_out for buttons in page["buttons"] for button in buttons}


def _page_shown(laid_out: list[Page], copy: CardCopy) -> Page:
    if len(laid_out) == 1:
        return laid_out[0]
    count = len(laid_out)
    number = min(copy.page, count - 1)
    turns = [(f"◀ {number}/{count}", number - 1), (f"{number + 2}/{count} ▶", number + 1)]
    buttons = [{"text": text, "data": f"{TURN_PAGE}:{to}"} for text, to in turns if 0 <= to < count]
    return {**laid_out[number], "buttons": [*laid_out[number]["buttons"], buttons]}


def record_all(work: Work, results: list[tuple[Parcel, Result]]) -> None:
    """Record the result of each delivery, and start the clocks of the questions that it carried."""
    by_id = {parcel.row_id: (parcel, result) for parcel, result in results}
    tried = {}
    for row in _load(work, list(by_id)):
        parcel, result = by_id[row.id]
        _record(work, row, parcel, result)
        receipts.settled(work, row)
        if row.delivery == Delivery.MESSAGE and (isinstance(result, Sent | Failed) or _holds_up(row, result)):
            tried[row] = row.failure
    _start_clocks(work, tried)
    _note_those_held_up(work, [row for row in tried if row.state == OutboxState.SENT and row.attempts > 1])


def _note_those_held_up(work: Work, recovered: list[OutboxRow]) -> None:
    """Mark the questions that waited behind these as failed, so that their delivery redraws the count."""
    untried = (IS_OPEN, Question.delivered_at.is_(None), Question.failure.is_(None))
    theirs = Question.member_id.in_({row.member_id for row in recovered})
    for question in work.all(Question, theirs, *untried) if recovered else ():
        question.failure = Failure.NETWORK


def _record(work: Work, row: OutboxRow, parcel: Parcel, result: Result) -> None:
    row.state = OutboxState.WAITING
    row.finished_at = None
    match result:
        case Sent(message_id):
            row.state = OutboxState.SENT
            row.finished_at = work.now
            row.failure = None
            _remember_message(work, row, parcel, message_id)
        case Failed(Failure.NETWORK):
            row.failure = Failure.NETWORK
        case Failed(failure):
            row.state = OutboxState.FAILED
            row.finished_at = work.now
            row.failure = failure
        case Moved(chat_id):
            move_chat(work, parcel.chat_id, chat_id)
            row.chat_id = chat_id
            return
        case Vanished():
            row.state = OutboxState.WITHDRAWN
            row.finished_at = work.now
            if row.card and parcel.message_id == row.card.message_id:
                row.card.message_id = None
                resend(work, [row.card], Priority.NOTICE, only_while_asked=False)
            return
        case Flooded():
            if _holds_up(row, result):
                row.failure = Failure.NETWORK
            return
    if parcel.chat_id < 0:
        _note_rights(work, row, parcel.chat_id)
    if row.delivery == Delivery.FILE and row.state == OutboxState.FAILED:
        _tell_sender_of_file(work, row)
    if row.delivery == Delivery.MENU and row.member and row.state == OutboxState.FAILED:
        row.member.menu = None  # it is sent again when they next write
    if row.delivery == Delivery.MESSAGE:
        if row.member and row.failure not in PASSING_FAILURES:
            row.member.unreachable = row.failure
        if row.member and row.exercise and row.failure is None:
            join(work, row.exercise, row.member).reached = True


def _holds_up(row: OutboxRow, result: Result) -> bool:
    """Return whether a flood wait counts as a failed try: its chase then starts, and other channels may."""
    if not isinstance(result, Flooded) or row.delivery != Delivery.MESSAGE:
        return False
    return row.priority == Priority.EMERGENCY or result.seconds > LONG_FLOOD_SECONDS


def _note_rights(work: Work, row: OutboxRow, chat_id: int) -> None:
    """Note whether the bot may write in a group, as Telegram sends no update when one goes read-only."""
    shows_rights = row.delivery == Delivery.MESSAGE or (row.delivery == Delivery.EDIT and row.failure)
    if shows_rights and row.failure not in PASSING_FAILURES:
        group_chats.set_muted(work, chat_id, muted=row.failure is not None)


def _tell_sender_of_file(work: Work, row: OutboxRow) -> None:
    if receipts.is_followed(row) or row.ordered_by_id is None:
        return
    sender = work.get(Member, row.ordered_by_id)
    if row.member is sender:
        if row.failure not in PASSING_FAILURES:
            return
        line = _("⚠️ Telegram refused a file that Rappel had for you.")
    elif "file_id" in row.content:
        recipient = row.member or work.first(LinkedChat, chat_id=row.chat_id)
        line = _("⚠️ Your file did not reach {name}: {why}.", name=recipient, why=row.failure)
    else:
        return
    with work.about(row):
        tell(work, sender, note(line), Priority.NOTICE, topic="file_failed", merge=True)


def _remember_message(work: Work, row: OutboxRow, parcel: Parcel, message_id: int | None) -> None:
    copy = row.card
    if row.delivery == Delivery.MESSAGE:
        row.message_id = message_id
    if copy and row.delivery == Delivery.MESSAGE:
        earlier = copy.message_id
        copy.message_id = message_id
        copy.digest = parcel.digest
        if copy.linked_chat and row.priority == Priority.NOTICE:  # a board, never an alarm
            if earlier not in (None, LEFT_BEHIND):
                queue(work, copy.linked_chat, Delivery.PIN, Priority.EDIT, {"message_id": earlier}, card=copy)
            queue(work, copy.linked_chat, Delivery.PIN, Priority.EDIT, card=copy)
    elif copy and row.delivery == Delivery.EDIT and parcel.message_id == copy.message_id:
        copy.digest = parcel.digest


def _start_clocks(work: Work, tried: dict[OutboxRow, Failure | None]) -> None:
    failures = {row.card_id: failure for row, failure in tried.items() if row.card_id}
    asked = work.all(Question, card_id=list(failures), closed_at=None)
    news = [one for one in asked if _changes_the_account(work, one, failures[one.card_id])]
    for question in asked:
        if question.closed_at:  # by what an earlier one's failure set off
            continue
        failure = failures[question.card_id]
        try:
            # Only a failure runs a procedure's own code, which may have to be undone.
            with work.session.begin_nested() if failure else work.session.no_autoflush, work.about(question):
                CHASES[question.kind].attempted(work, question, failure)
        except DATABASE_TROUBLE:
            raise
        except Exception as error:
            report_fault(
                work, error, _("A question to {name} could not be followed up.", name=question.member)
            )
    receipts.reach_changed(work, news)


def _changes_the_account(work: Work, question: Question, failure: Failure | None) -> bool:
    """Return whether this try changes who counts as reached. One that waited long may count as missed."""
    is_late = question.delivered_at is None and work.now - question.asked_at > LATE_AFTER
    return failure != question.failure or (failure is None and is_late)


def move_chat(work: Work, old_id: int, new_id: int) -> None:
    """Follow a group that became a supergroup. Its messages stay behind, so each card goes anew on change."""
    unsent = OutboxRow.state.in_((OutboxState.WAITING, OutboxState.SENDING))
    work.session.execute(update(OutboxRow).where(OutboxRow.chat_id == old_id, unsent).values(chat_id=new_id))
    chat = work.first(LinkedChat, chat_id=old_id)
    if chat and work.first(LinkedChat, chat_id=new_id):
        chat.unlinked_at = work.now
    elif chat:
        chat.chat_id = new_id
        sent = work.all(CardCopy, CardCopy.linked_chat_id == chat.id, CardCopy.message_id.is_not(None))
        for copy in sent:
            copy.message_id = LEFT_BEHIND
            copy.digest = None
