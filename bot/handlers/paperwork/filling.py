"""Fills in a section by conversation. Each section's conversation is made from its definition."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from functools import partial
from typing import Any

from pydantic import BaseModel, ConfigDict, create_model

from bot.cards.paperwork.sheets import line_card, section_card, sheet_card
from bot.cards.paperwork.words import FormTap, sheet_name
from bot.conversation import runner
from bot.conversation.declaration import Ask, Context, Conversation
from bot.conversation.fields import as_answer, kind_of
from bot.conversation.said import Said
from bot.engine import outbox
from bot.engine.card import note
from bot.engine.work import Priority, Refusal, Work
from bot.flows.operations import stored_files
from bot.flows.paperwork import attachments, clues, editing
from bot.flows.paperwork.editing import NO_SUCH_PART, Cell
from bot.forms.definitions import Field, Form, Section, forms
from bot.handlers.registry import on_tap
from bot.rules.paperwork.access import Viewer, copy_for, must_write, viewer_of, writable
from bot.rules.paperwork.filled import Filled, Line, added_rows, path_of
from bot.rules.paperwork.record import Record
from bot.wording import ByMedium, Text, _, dotted
from db.models import Sheet

# How long an unanswered question stays open.
IN_THE_FIELD = timedelta(minutes=10)
AT_A_DESK = timedelta(minutes=25)
NO_PHOTO_HERE = _("This page cannot send a photo.")
PROMPTS = {
    "photo": _("{label}: send a photo"),
    "place": _("{label}: send a pin, or type the place"),
    "needs": _("{label}: how many of each? For example: 4 FTM, 1 FTL"),
}


class Filling(BaseModel):
    """The answers that every section's conversation carries, besides the section's own fields."""

    model_config = ConfigDict(defer_build=True)  # there are a hundred, and start-up must not wait for them

    in_row: str = ""
    to_ask: list[str]
    as_seen: dict[str, Any]  # the stored answers, when the conversation began


def _prompt(form: Form, field: Field) -> Text:
    if (form.key, field.key) == ("204C", "description"):
        return _("What did you find?")
    label = field.label
    if field.kind not in PROMPTS:
        return label
    ask = PROMPTS[field.kind].filled(label=label)
    match field.kind:
        case "photo":
            return ByMedium(
                _("Send a photo.") if label.en == "Photo" else ask, NO_PHOTO_HERE, names_a_key=True
            )
        case "place":
            return ByMedium(ask, _("{label}: type the place", label=label), names_a_key=True)
    return ask


def _conversation(form: Form, section: Section) -> Conversation[Any]:
    def ask(field: Field) -> Ask:
        return Ask(
            field.key,
            field.label,
            _prompt(form, field),
            kind_of(field),
            when=lambda context: field.key in context.answers.get("to_ask", ()),
            hint=lambda context: [_("A dash (-) erases it.")] if _can_erase(field, context) else [],
        )

    fields = [field for field in section.fields if not field.fixed]
    optional: dict[str, Any] = {field.key: (Any, None) for field in fields}
    return Conversation(
        f"form.{form.key}.{section.key}",
        lambda context: dotted(sheet_name(form, context.subject), section.label),
        create_model("Answers", __base__=Filling, **optional),
        [ask(field) for field in fields],
        lambda work, answers, sheet: _finish(work, sheet, section),
        about=Sheet,
        on_answer=partial(_save, section),
        on_leave=lambda work, sheet: _finish(work, sheet, section),
        sort=partial(_sort, section),
        carried=list(Filling.model_fields),
        optional=True,
        lapses_after=IN_THE_FIELD if form.key in ("204C", "204T") else AT_A_DESK,
    )


def _can_erase(field: Field, context: Context) -> bool:
    return field.kind != "photo" and context.answers.get(field.key) not in (None, "")


def _save(section: Section, work: Work, answers: Filling, sheet: Sheet, key: str) -> None:
    cell = Cell.at(sheet, section.key, answers.in_row, key)
    answer = getattr(answers, key)
    if answer is None:  # pasted, for a field that was not offered
        editing.must_be_writable(work, cell)
        raise Refusal(NO_SUCH_PART)
    if cell.field.kind == "photo":
        attachments.add_photo(work, cell, answer)
        return
    before = cell.answer
    author = cell.author(work)
    editing.write(work, cell, answer)
    if author not in (None, work.actor) and before not in (answers.as_seen.get(key), answer, ""):
        context = Context(work, work.member, sheet, {})
        news = _(
            "⚠️ {sheet}, “{label}”: {name} replaced what {author} had just written: {before}",
            sheet=sheet_name(forms()[sheet.form], sheet),
            label=cell.field.label,
            name=work.member,
            author=author,
            before=kind_of(cell.field).show(context, before),
        )
        outbox.tell(work, [work.member, author], note(news), Priority.REPLY)


def _sort(section: Section, context: Context, asked: str, said: Said) -> dict[str, Said] | None:
    """Give a photo, a pin and words each to their own field, in whatever order they come."""
    fields = [one for one in section.fields if one.key in context.answers["to_ask"]]
    fields.sort(key=lambda one: (one.key != asked, one.key in context.given))

    def first(*kinds: str) -> str | None:
        return next((one.key for one in fields if one.kind in kinds), None)

    photo = first("photo")
    place = first("place")
    words = first("words", "long")
    unanswered = words if words == asked or words not in context.given else None
    if said.place and place:
        return {place: said}
    if not said.file or said.file["kind"] not in stored_files.KEPT_KINDS:
        return None
    if photo and said.file["kind"] == "photo" and (unanswered or not said.text):
        return {**({unanswered: Said(said.text)} if unanswered and said.text else {}), photo: said}
    if photo and said.file["kind"] == "photo":
        return {photo: replace(said, file={**said.file, "caption": said.text})}
    if section.secret or forms()[context.subject.form].readers == "command":
        stored_files.keep(context.work, context.subject.operation, said.file, said.text)
        outbox.reply(
            context.work, note(_("✅ Kept with {operation}.", operation=context.subject.operation.number))
        )
    else:
        attachments.take_unasked(context.work, context.subject.operation, said.file, said.text)
    return {}


def _finish(work: Work, sheet: Sheet, section: Section) -> None:
    if (sheet.form, section.key) == ("204", "debriefing"):
        clues.draw_from_debriefing(work, sheet)
    if section.has_rows:
        show_section(work, sheet, section.key)
    else:
        outbox.show(work, work.member, sheet_card, sheet, Priority.REPLY)


FILLING = {
    (form.key, section.key): _conversation(form, section)
    for form in forms().values()
    for section in form.sections
    if not all(field.fixed for field in section.fields)
}


def _own_copy(work: Work, sheet: Sheet, key: str) -> tuple[Viewer, Filled, Section]:
    viewer = viewer_of(work, sheet.operation)
    record = Record(work, sheet.operation)
    copy = copy_for(viewer, record, record.of(sheet))
    section = copy.form.section(key)
    if section is None:
        must_write(False, copy.form, editing.section_of(sheet, key))
        raise Refusal(NO_SUCH_PART)
    return viewer, copy, section


@on_tap(FormTap.SECTION)
def show_section(work: Work, sheet: Sheet, key: str) -> None:
    work.despite_a_pause = True
    outbox.reply(work, section_card(*_own_copy(work, sheet, key)))


@on_tap(FormTap.ROW)
def show_row(work: Work, sheet: Sheet, key: str, row: str) -> None:
    viewer, copy, section = _own_copy(work, sheet, key)
    outbox.reply(work, line_card(viewer, copy, section, _line(copy, section, row)))


def _line(copy: Filled, section: Section, row: str | None) -> Line:
    line = copy.line(section, row)
    if line is None:
        raise Refusal(NO_SUCH_PART)
    return line


@on_tap(FormTap.REMOVE)
def remove_row(work: Work, sheet: Sheet, key: str, row: str) -> None:
    editing.show_row(work, sheet, editing.section_of(sheet, key), row, shown=False)
    show_section(work, sheet, key)


@on_tap(FormTap.FILL)
def fill(work: Work, sheet: Sheet, key: str, row: str | None, field: str | None) -> None:
    """Ask for one field, or else for those that are blank in this row or in a new one."""
    ask_for(work, sheet, key, row, [field] if field else None, at=field)


def ask_for(
    work: Work, sheet: Sheet, key: str, row: str | None, only: Sequence[str] | None, at: str | None = None
) -> None:
    viewer, copy, section = _own_copy(work, sheet, key)
    allowed = writable(viewer, copy, section)
    fields = [one for one in allowed if (one.key in only if only else not one.later)]
    if not fields:
        editing.must_be_writable(
            work, Cell(sheet, section, row, section.field(at or "") or section.fields[0])
        )
        raise Refusal(NO_SUCH_PART)
    if work.origin and not work.origin.takes_files:
        fields = [one for one in fields if one.kind != "photo"]
        if not fields:
            raise Refusal(NO_PHOTO_HERE)
    if section.has_rows and row is None:
        row = editing.reserve_row(work, sheet, section)
    is_reserved = row in added_rows(sheet, section) if row else False
    stored = {one.key: sheet.answers.get(path_of(section, row, one.key)) for one in fields}
    line = copy.line(section, row)
    reader = work.reader_for(work.member)
    if line is None and not is_reserved:
        raise Refusal(NO_SUCH_PART)
    known = {one.key: as_answer(one, line[one.key], reader) for one in fields} if line else stored
    carried = {"in_row": row, "to_ask": [one.key for one in fields], "as_seen": stored}
    runner.start(work, FILLING[sheet.form, key], sheet, known={**known, **carried}, at=at)
