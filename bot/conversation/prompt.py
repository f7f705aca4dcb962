"""Draws a draft's card, which shows its present question or its preview."""

import hashlib
import json
from dataclasses import replace
from datetime import datetime
from typing import Any

from bot.cards.common import labelled, short
from bot.cards.taps import Tap, in_rows
from bot.conversation import lateness
from bot.conversation.declaration import CONVERSATIONS, Ask, Choice, Context, Conversation
from bot.conversation.said import Said
from bot.engine.card import Button, Card, Entry, live_card
from bot.engine.work import Work
from bot.parsing.words import Unreadable
from bot.wording import Text, _, dotted, plain, spaced
from db.models import Draft, DraftState, Member, Place

ROW_LETTERS = 34  # what fits across a phone


class DraftTap(Tap):
    CHOOSE = "d.choose"
    SKIP = "d.skip"
    CLEAR = "d.clear"
    BACK = "d.back"
    CANCEL = "d.cancel"
    FIELDS = "d.fields"
    EDIT = "d.edit"
    CONFIRM = "d.confirm"
    USE = "d.use"


def is_known(work: Work, draft: Draft) -> bool:
    """Return whether this version can run a stored draft: its conversation, question and subject exist."""
    conversation = CONVERSATIONS.get(draft.conversation)
    if conversation is None or draft.field not in (None, *(ask.field for ask in conversation.asks)):
        return False
    about = conversation.about
    return (
        not (about and draft.subject_id) or work.keep(work.session.get(about, draft.subject_id)) is not None
    )


def context_of(work: Work, draft: Draft) -> Context:
    about = CONVERSATIONS[draft.conversation].about
    subject = work.get(about, draft.subject_id) if about and draft.subject_id else None
    return Context(
        work,
        work.get(Member, draft.member_id),
        subject,
        draft.answers,
        frozenset({*draft.answers, *draft.unread}),
    )


def title_of(work: Work, draft: Draft) -> Text:
    title = CONVERSATIONS[draft.conversation].title
    return title(context_of(work, draft)) if callable(title) else title


def label_of(work: Work, draft: Draft) -> Text:
    """Return the title, with the first answer if the sender has another draft of the same kind open."""
    alike = (Draft.member_id == draft.member_id, Draft.conversation == draft.conversation)
    if work.count(Draft, *alike, Draft.state == DraftState.OPEN) < 2:
        return title_of(work, draft)
    return dotted(
        title_of(work, draft), *_summary(CONVERSATIONS[draft.conversation], context_of(work, draft))[:1]
    )


def digest(value: Any) -> str:
    """Return a short hash that stands for a value in a button, whose data is limited to 64 bytes."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:8]


def choice_key(choice: Choice) -> str:
    return digest([choice.value, choice.typed])


def offered(context: Context, draft: Draft, ask: Ask) -> tuple[Text, list[Choice]]:
    """Return why the last answer was not taken, if it was not, and the choices to offer."""
    unread = draft.unread.get(ask.field, {})
    if "text" not in unread:
        return None, ask.kind.choices(context)
    then = replace(context, work=replace(context.work, said_at=datetime.fromisoformat(unread["at"])))
    quoted = short(unread["text"], 60)
    pin = unread.get("place")
    try:
        readings = ask.kind.read(then, Said(unread["text"], Place(**pin) if pin else None))
    except Unreadable as error:
        why = _("⚠️ “{text}”: {why}", text=quoted, why=error.why) if quoted else spaced("⚠️", error.why)
        return why, ask.kind.choices(context)
    choices = [Choice(ask.kind.label(context, value), value) for value in readings]
    if doubt := ask.kind.doubt(then, readings):
        return _("⚠️ {doubt} Choose the right one, or send it again.", doubt=doubt), choices
    return _("⚠️ “{text}” can mean more than one thing. Which?", text=quoted), choices


def earlier_ask(conversation: Conversation[Any], context: Context, draft: Draft) -> Ask | None:
    asks = conversation.applicable(context)
    fields = [ask.field for ask in asks]
    before = asks[: fields.index(draft.field)] if draft.field in fields else asks
    return next((ask for ask in reversed(before) if ask.field in draft.answers and not ask.on_request), None)


@live_card("draft", Draft)
def draft_card(work: Work, reader: Member | None, draft: Draft) -> Card:
    if not is_known(work, draft):
        return Card(_("Draft cancelled. Nothing was sent."), bold=False)
    work = replace(work, actor=reader)  # a preview shows what this person's confirming would do
    conversation = CONVERSATIONS[draft.conversation]
    context = context_of(work, draft)
    title = title_of(work, draft)
    if draft.state != DraftState.OPEN:
        return _closed(conversation, context, draft)
    if draft.field:
        return _question(conversation, context, draft, conversation.ask(draft.field))
    cancel = DraftTap.CANCEL.button(_("Cancel"), draft)
    if draft.choosing_field or conversation.preview is None:
        fields = [
            DraftTap.EDIT.button(ask.label, draft, ask.field) for ask in conversation.applicable(context)
        ]
        lines = [
            *_summary(conversation, context),
            *(Entry(None, row) for row in _packed(work, reader, fields)),
        ]
        return Card(
            _("What do you want to change?"), lines, [[DraftTap.BACK.button(_("Back"), draft, None), cancel]]
        )
    preview = conversation.preview(context, conversation.validated(context))
    if preview.turned is not None:
        draft.shown = {"turned": [member.id for member in preview.turned]}
    confirm = (
        DraftTap.CONFIRM.main(preview.confirm, draft, digest(draft.answers)) if preview.can_confirm else None
    )
    edit = DraftTap.FIELDS.button(_("Change"), draft) if conversation.asks else None
    warnings = lateness.warnings(conversation, context, draft)
    lines = [*warnings, *_summary(conversation, context), "", *preview.lines]
    return Card(_("{title}: check and confirm", title=title), lines, [confirm, [edit, cancel]])


def _closed(conversation: Conversation[Any], context: Context, draft: Draft) -> Card:
    title = title_of(context.work, draft)
    summary = _summary(conversation, context)
    if draft.state == DraftState.DONE or conversation.on_answer or conversation.optional:
        return Card(title, summary or [_("Done.") if draft.state == DraftState.DONE else _("Closed.")])
    if conversation.left and not conversation.is_over(context.work, context.subject):
        title = conversation.left(context) if callable(conversation.left) else conversation.left
    return Card(title, [*summary, _("Draft cancelled. Nothing was sent.")])


def _summary(conversation: Conversation[Any], context: Context) -> list[Text]:
    answered = [
        ask for ask in conversation.applicable(context) if context.answers.get(ask.field) not in (None, {})
    ]
    return [labelled(ask.label, ask.kind.show(context, context.answers[ask.field])) for ask in answered]


def _question(conversation: Conversation[Any], context: Context, draft: Draft, ask: Ask) -> Card:
    problem, choices = offered(context, draft, ask)
    present = draft.answers.get(ask.field)
    picked = draft.unread.get(ask.field, {}).get("picked", present or []) if ask.kind.several else []
    if ask.kind.several and not picked:
        present = None
    buttons = [
        DraftTap.CHOOSE.button(
            spaced("✓" if choice.value in picked else None, choice.label),
            draft,
            ask.field,
            choice_key(choice),
        )
        for choice in choices
    ]
    onward: Button | None = None
    if picked:
        onward = DraftTap.SKIP.main(_("Done"), draft, ask.field)
    elif present is not None or not conversation.requires(ask):
        onward = DraftTap.SKIP.button(_("Skip") if present is None else _("Keep"), draft, ask.field)
    can_clear = present is not None and not conversation.requires(ask) and not conversation.on_answer
    leave = _("Finish") if conversation.on_answer or conversation.optional else _("Cancel")
    only_skips = conversation.optional and len(conversation.asks) == 1 and onward is not None
    navigation = [
        DraftTap.BACK.button(_("Back"), draft, ask.field)
        if earlier_ask(conversation, context, draft)
        else None,
        onward,
        DraftTap.CLEAR.button(_("Clear"), draft, ask.field) if can_clear else None,
        None if only_skips else DraftTap.CANCEL.button(leave, draft),
    ]
    lines: list[Entry | Text] = [problem, title_of(context.work, draft), *ask.hint(context)]
    if present is not None:
        lines.append(labelled(_("So far"), ask.kind.show(context, present)))
    lines += [Entry(None, row) for row in _packed(context.work, context.member, buttons)]
    return Card(ask.prompt, lines, [navigation])


def _packed(work: Work, member: Member | None, buttons: list[Button]) -> list[list[Button]]:
    reader = work.reader_for(member)
    longest = max((len(plain(button.label, reader)) for button in buttons), default=1)
    return in_rows(buttons, max(1, min(4, ROW_LETTERS // max(1, longest))))
