"""Moves a draft from question to question. Drafts are rows, so a restart loses none."""

from contextlib import nullcontext
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

from pydantic_core import to_jsonable_python

from bot.conversation import lateness
from bot.conversation.declaration import CONVERSATIONS, Ask, Conversation
from bot.conversation.pasted import split_pasted
from bot.conversation.prompt import choice_key, context_of, digest, draft_card, earlier_ask, is_known, offered
from bot.conversation.said import Said
from bot.engine import outbox
from bot.engine.card import Card, note
from bot.engine.follow_ups import follow_up
from bot.engine.work import Priority, Refusal, Work, out_of_date
from bot.parsing.words import Unreadable
from bot.wording import _
from db.models import Draft, DraftState, Member, Row

ABANDONED_AFTER = timedelta(hours=24)
NOT_PASSED_ON = _("Your message was passed to nobody.")


def open_drafts(work: Work, member: Member) -> list[Draft]:
    """Return the member's open drafts, the front one first, and cancel those that are over."""
    drafts = work.all(Draft, Draft.member_id == member.id, Draft.state == DraftState.OPEN)
    for draft in drafts:
        if (
            not is_known(work, draft)
            or CONVERSATIONS[draft.conversation].is_over(work, context_of(work, draft).subject)
            or (draft.exercise and draft.exercise.ended_at)
            or work.now - draft.touched_at > ABANDONED_AFTER
        ):
            close(work, draft, DraftState.CANCELLED)
    still_open = [draft for draft in drafts if draft.state == DraftState.OPEN]
    return sorted(still_open, key=lambda draft: (draft.in_front_since, draft.id), reverse=True)


def front_draft(work: Work) -> Draft | None:
    """Return the draft that was in front when this message was sent, as a MAYDAY may have overtaken it."""
    for draft in begun_before(work):
        conversation = CONVERSATIONS[draft.conversation]
        if conversation.optional and work.said_at - draft.touched_at > conversation.lapses_after:
            close(work, draft, DraftState.CANCELLED)
        else:
            return draft
    return None


def begun_before(work: Work) -> list[Draft]:
    """Return the sender's open drafts, without those of urgent commands that overtook this message."""
    return [one for one in open_drafts(work, work.member) if one.in_front_since <= _position(work)]


def start(
    work: Work,
    conversation: Conversation[Any],
    subject: Row | None = None,
    text: str = "",
    *,
    known: dict[str, Any] | None = None,
    brief: bool = False,
    at: str | None = None,
    texts: dict[str, str] | None = None,
    sent_at: datetime | None = None,
) -> None:
    """Begin a conversation, taking any answers from `text`.

    `known` prefills answers, `brief` asks only for what is required, and `at` is the field to ask first.
    `texts` are words already sorted by field, and `sent_at` is when they were written, if not just now.
    """
    if subject:
        work.turn_to(subject)
    conversation.check(work, subject)
    subject_id = subject.id if subject else None
    earlier = _make_way(work, conversation, subject_id)
    answers = {field: value for field, value in (known or {}).items() if value is not None}
    draft = Draft(member_id=work.member.id, conversation=conversation.name, subject_id=subject_id)
    draft.answers = to_jsonable_python(answers)
    draft.unread = {}
    draft.brief = brief or bool(text.strip() or texts)
    draft.in_front_since = _position(work)
    draft.touched_at = work.now
    draft.said_at = work.said_at
    draft.exercise = work.exercise
    work.add(draft)
    line, texts = split_pasted(conversation, text) if texts is None else ("", texts)
    if line and conversation.one_line:
        texts = {**conversation.one_line(context_of(work, draft), line), **texts}
    elif line:
        unanswered = [
            ask for ask in conversation.applicable(context_of(work, draft)) if ask.field not in answers
        ]
        texts = {**{ask.field: line for ask in unanswered[:1]}, **texts}
    _take_all(work, draft, texts, sent_at)
    for other in earlier:
        if other.field is None and lateness.is_repeat(draft, other):
            draft.repeated_at = other.said_at
            close(work, other, DraftState.CANCELLED)
    if at and at not in texts:
        draft.field = str(at)
        _prompt(work, draft)
    else:
        _advance(work, draft, resume=False)


def _make_way(work: Work, conversation: Conversation[Any], subject_id: int | None) -> list[Draft]:
    """Close the drafts that a new one replaces, and return the earlier ones of its conversation.

    One whose yes was held stays open: its sender believes that it went, and may still want it.
    """
    earlier = []
    for other in open_drafts(work, work.member):
        same = (other.conversation, other.subject_id) == (conversation.name, subject_id)
        if same and other.exercise is work.exercise:
            earlier.append(other)
            if not other.held_at:
                close(work, other, DraftState.CANCELLED)
        elif CONVERSATIONS[other.conversation].optional and conversation.priority != Priority.EMERGENCY:
            close(work, other, DraftState.CANCELLED)
    return earlier


def hear(work: Work, draft: Draft, said: Said) -> None:
    """Take a message as the answer to the draft's question, or to several, and go on."""
    conversation = CONVERSATIONS[draft.conversation]
    work.turn_to(draft)
    shares = conversation.sort(context_of(work, draft), draft.field or "", said)
    line, texts = split_pasted(conversation, said.text if shares is None else "")
    if shares is not None:
        for field, share in shares.items():
            _take(work, draft, conversation.ask(field), share)
    elif draft.field and (line or not texts):
        _take(work, draft, conversation.ask(draft.field), replace(said, text=line) if texts else said)
    elif not texts:
        kept = _("Your draft is kept. Confirm it, change it or /cancel.")
        outbox.reply(work, Card(kept, [NOT_PASSED_ON], bold=False))
    draft.brief |= len(texts) > 1
    _take_all(work, draft, texts, said.first_sent_at)
    _advance(work, draft)


def hear_forwarded(work: Work, draft: Draft, field: str | None, said: Said) -> None:
    """Take a message as the answer to `field`, once its sender has said that it is one."""
    _own(work, draft)
    if field != draft.field:
        raise out_of_date()
    hear(work, draft, said)


def choose(work: Work, draft: Draft, field: str, key: str) -> None:
    """Take a pressed choice as the answer, or toggle it if several may be picked."""
    ask = _asked(work, draft, field)
    choices = offered(context_of(work, draft), draft, ask)[1]
    choice = next((choice for choice in choices if choice_key(choice) == key), None)
    if choice is None:
        raise out_of_date()
    if choice.typed:
        _take(work, draft, ask, Said(choice.typed))
    elif ask.kind.several:
        picked = draft.unread.get(field, {}).get("picked", draft.answers.get(field) or [])
        toggled = [one for one in picked if one != choice.value] + [choice.value] * (
            choice.value not in picked
        )
        draft.unread = {**draft.unread, field: {"picked": toggled}}
    else:
        _set(work, draft, ask, choice.value)
    _advance(work, draft)


def skip(work: Work, draft: Draft, field: str | None) -> None:
    """Go on with what is there: the earlier answer, the ticked choices, or nothing."""
    ask = _asked(work, draft, field)
    value = draft.unread.get(ask.field, {}).get("picked", draft.answers.get(ask.field))
    value = None if value == [] else value
    if value is None and CONVERSATIONS[draft.conversation].requires(ask):
        raise Refusal(_("This answer is needed. /cancel leaves the conversation."))
    _set(work, draft, ask, value)
    _advance(work, draft)


def clear(work: Work, draft: Draft, field: str) -> None:
    draft.answers = {**draft.answers, _asked(work, draft, field).field: None}
    draft.unread = {name: text for name, text in draft.unread.items() if name != field}
    skip(work, draft, field)


def back(work: Work, draft: Draft, field: str | None) -> None:
    _own(work, draft)
    if field != draft.field:
        raise out_of_date()
    earlier = earlier_ask(CONVERSATIONS[draft.conversation], context_of(work, draft), draft)
    if earlier and not draft.choosing_field:
        draft.field = earlier.field
    draft.choosing_field = False
    _prompt(work, draft)


def list_fields(work: Work, draft: Draft) -> None:
    _own(work, draft)
    draft.choosing_field = draft.field is None
    _prompt(work, draft)


def edit(work: Work, draft: Draft, field: str) -> None:
    _own(work, draft)
    if field not in [
        ask.field for ask in CONVERSATIONS[draft.conversation].applicable(context_of(work, draft))
    ]:
        raise out_of_date()
    draft.field = field
    draft.choosing_field = False
    _prompt(work, draft)


def confirm(work: Work, draft: Draft, shown: str) -> None:
    """Finish the draft, unless its answers differ from those on the preview, whose digest is `shown`."""
    _own(work, draft)
    if draft.field or shown != digest(draft.answers):
        raise out_of_date()
    if _turns_others_now(work, draft):
        outbox.reply(work, note(_("⚠️ Nothing was sent: this now turns around someone else. Check it again.")))
        draft.touched_at = work.now
        outbox.show(work, work.member, draft_card, draft, Priority.REPLY)
    else:
        _finish(work, draft, resume=True)


def _turns_others_now(work: Work, draft: Draft) -> bool:
    """Return whether confirming would turn around someone whom the preview did not name."""
    conversation = CONVERSATIONS[draft.conversation]
    context = context_of(work, draft)
    if "turned" not in draft.shown or conversation.preview is None:
        return False
    turned = conversation.preview(context, conversation.validated(context)).turned
    return any(member.id not in draft.shown["turned"] for member in turned or ())


def shown_at(work: Work, draft: Draft, message_id: int | None) -> datetime | None:
    """Return when the draft's card reached its sender, or None if not before they sent that message."""
    copies = outbox.copies(work, draft_card, draft, work.member)
    return lateness.shown_at(work, copies[0] if copies else None, message_id)


def confirm_typed(work: Work, draft: Draft, message_id: int | None) -> None:
    """Confirm on a typed yes, unless that yes is old or was sent blind. The preview then asks again."""
    _own(work, draft)
    conversation = CONVERSATIONS[draft.conversation]
    context = context_of(work, draft)
    if lateness.may_confirm(conversation, context, draft, shown_at(work, draft, message_id)):
        confirm(work, draft, digest(draft.answers))
    else:
        draft.held_at = work.now
        draft.choosing_field = False
        _prompt(work, draft)


def cancel(work: Work, draft: Draft) -> None:
    _own(work, draft)
    work.despite_a_pause = True
    close(work, draft, DraftState.CANCELLED)
    outbox.present(work, draft_card, draft)
    CONVERSATIONS[draft.conversation].on_leave(work, context_of(work, draft).subject)
    _resume(work)


def _position(work: Work) -> int:
    return work.origin.inbox_id if work.origin else 0


def _own(work: Work, draft: Draft) -> None:
    if draft not in open_drafts(work, work.member):
        raise out_of_date()
    work.turn_to(draft)
    draft.in_front_since = max(draft.in_front_since, _position(work))


def _asked(work: Work, draft: Draft, field: str | None) -> Ask:
    _own(work, draft)
    if field is None or field != draft.field:
        raise out_of_date()
    return CONVERSATIONS[draft.conversation].ask(field)


def _take_all(work: Work, draft: Draft, texts: dict[str, str], sent_at: datetime | None = None) -> None:
    for ask in CONVERSATIONS[draft.conversation].asks:  # in order: a reading may depend on an earlier answer
        if texts.get(ask.field):
            _take(work, draft, ask, Said(texts[ask.field], first_sent_at=sent_at))


def _take(work: Work, draft: Draft, ask: Ask, said: Said) -> None:
    """Read and store one answer. Keep what is unclear for the card to explain, with any ticked choices."""
    sent_at = said.first_sent_at or work.said_at
    earlier = draft.unread.get(ask.field, {})
    context = context_of(replace(work, said_at=sent_at), draft)
    try:
        readings = ask.kind.read(context, said)
    except Unreadable as error:
        if "text" in earlier and not (said.text or said.place):  # a sticker must not wipe a "which?"
            outbox.reply(work, note(error.why))
            return
        readings = []
    if len(readings) == 1 and not ask.kind.doubt(context, readings):
        _set(work, draft, ask, readings[0])
    else:
        unread = {**earlier, "text": said.text, "place": said.place, "at": sent_at.isoformat()}
        draft.unread = {**draft.unread, ask.field: to_jsonable_python(unread)}


def _set(work: Work, draft: Draft, ask: Ask, value: Any) -> None:
    changed = value != draft.answers.get(ask.field)
    draft.answers = {**draft.answers, ask.field: value}
    draft.said_at = work.said_at
    draft.held_at = draft.repeated_at = None
    draft.unread = {field: text for field, text in draft.unread.items() if field != ask.field}
    conversation = CONVERSATIONS[draft.conversation]
    context = context_of(work, draft)
    if conversation.on_answer and changed and value is not None:
        conversation.on_answer(work, conversation.validated(context), context.subject, ask.field)


def _advance(work: Work, draft: Draft, *, resume: bool = True) -> None:
    conversation = CONVERSATIONS[draft.conversation]
    asks = conversation.applicable(context_of(work, draft))
    unread = [ask for ask in asks if ask.field in draft.unread]
    missing = [
        ask
        for ask in asks
        if ask.field not in draft.answers
        and (conversation.requires(ask) or not (draft.brief or ask.on_request))
    ]
    draft.field = next((ask.field for ask in unread + missing), None)
    draft.choosing_field = False
    if draft.field or conversation.preview:
        _prompt(work, draft)
    else:
        _finish(work, draft, resume=resume)


def _prompt(work: Work, draft: Draft) -> None:
    draft.touched_at = work.now
    outbox.present(work, draft_card, draft, CONVERSATIONS[draft.conversation].priority)


def _finish(work: Work, draft: Draft, *, resume: bool) -> None:
    conversation = CONVERSATIONS[draft.conversation]
    context = context_of(work, draft)
    answers = conversation.validated(context)
    draft.touched_at = work.now
    close(work, draft, DraftState.DONE)
    before = open_drafts(work, work.member)
    conversation.finish(work, answers, context.subject)
    # An emergency stands even if an unrelated draft cannot be shown again.
    with follow_up(work) if conversation.priority == Priority.EMERGENCY else nullcontext():
        if resume and before == open_drafts(work, work.member):  # else it began a conversation of its own
            _resume(work)


def close(work: Work, draft: Draft, state: DraftState) -> None:
    draft.state = state
    outbox.retract(work, draft_card, draft)
    outbox.refresh(work, draft_card, draft)


def _resume(work: Work) -> None:
    for draft in open_drafts(work, work.member)[:1]:
        outbox.show(work, work.member, draft_card, draft, Priority.REPLY)
