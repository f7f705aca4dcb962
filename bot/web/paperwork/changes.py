"""Saves what a page changes. An answer is saved only over the version that its writer saw."""

import asyncio
from collections.abc import Callable
from typing import Any

from fastapi import APIRouter, Response
from fastapi.responses import JSONResponse
from pydantic import BaseModel, Field, StrictBool, StrictInt

from bot.conversation.declaration import Context
from bot.conversation.fields import kind_of
from bot.conversation.said import Said
from bot.engine.inbox import cleaned
from bot.engine.work import Refusal, Work
from bot.flows.paperwork import attachments, attendance, editing, fieldwork, sheet_actions, signing
from bot.flows.paperwork.editing import Cell
from bot.forms.pictures import as_jpeg
from bot.parsing.words import Unreadable
from bot.rules.paperwork.filled import is_blank
from bot.rules.paperwork.sheet_actions import Deed
from bot.web.paperwork.pages import SHEET, Number, entered, form_of, readable
from bot.web.paperwork.view import PICKED_KINDS, sendings_of, version_of
from bot.web.visitors import Problem, TheVisit, Visit
from bot.wording import Joined, Text, _, plain
from db.models import Attachment, Member, Sheet

routes = APIRouter(include_in_schema=False)


class Spot(BaseModel):
    section: str
    row: str | None = None


class Answer(Spot):
    field: str
    version: str
    text: str = ""
    picked: list[StrictBool | StrictInt | str] = []
    reading: int | None = None  # which, when the text has several


class Act(BaseModel):
    deed: Deed
    detail: str = ""
    sendings: int | None = None  # as the page knew them
    agreed: str = ""  # the warning that its reader accepted


class Signature(BaseModel):
    step: str
    seen: str
    name: str | None = Field(None, max_length=200)


class NotSaved(Exception):
    """Undoes the request's changes, and makes the page ask its writer what to do."""

    def __init__(self, why: Text, **details: Any) -> None:
        self.why = why
        self.details = details


async def _change(
    visit: Visit, where: tuple[int, str, int], change: Callable[[Work, Sheet], Any]
) -> Response:
    def act(work: Work) -> Any:
        sheet = work.add(readable(work, *where)[2])
        if work.exercise and work.exercise.paused_at:
            raise Refusal(_("The exercise is paused. In real danger, write MAYDAY alone."))
        try:
            return change(work, sheet)
        except NotSaved as trouble:
            trouble.why = plain(trouble.why, visit.reader)  # while the rows that it names can be read
            raise

    try:
        return JSONResponse(await visit.act(act) or {})
    except NotSaved as trouble:
        return JSONResponse({"error": trouble.why, **trouble.details}, 409)


@routes.post(f"{SHEET}/answer")
async def answer(visit: TheVisit, operation: Number, form: str, number: Number, given: Answer) -> Response:
    def save(work: Work, sheet: Sheet) -> dict[str, str]:
        cell = Cell.at(sheet, given.section, given.row, given.field)
        editing.must_be_writable(work, cell)
        context = Context(work, work.member, sheet, {})
        value = _read(visit, context, cell, given)
        author = cell.author(work)
        is_stale = given.version != version_of(cell.answer) and value != cell.answer
        if is_stale and author:
            raise _clash(visit, context, cell, author)
        editing.write(work, cell, value)
        return {"version": version_of(value)}

    return await _change(visit, (operation, form, number), save)


def _clash(visit: Visit, context: Context, cell: Cell, author: Member) -> NotSaved:
    kind = kind_of(cell.field)
    answer = cell.answer
    theirs = "" if is_blank(answer) else plain(kind.show(context, answer), visit.reader)
    why = (
        _("You changed this meanwhile on another device or tab, to: {text}", text=theirs or "–")
        if author is context.member
        else _("{name} changed this meanwhile, to: {text}", name=author.name, text=theirs or "–")
    )
    is_picked = cell.field.kind in (*PICKED_KINDS, "tick")
    picked = (answer if isinstance(answer, list) else [answer] if answer else []) if is_picked else None
    return NotSaved(why, theirs=theirs, picked=picked, version=version_of(answer))


def _read(visit: Visit, context: Context, cell: Cell, given: Answer) -> Any:
    field = cell.field
    kind = kind_of(cell.field)
    text = cleaned(given.text)
    if field.kind == "photo":
        raise Refusal(editing.NO_SUCH_PART)
    if field.kind == "tick":
        return bool(given.picked)
    if field.kind in PICKED_KINDS:
        earlier = cell.answer if isinstance(cell.answer, list) else [cell.answer or None]
        known = [*(one.value for one in kind.choices(context)), *earlier]
        if any(one not in known or isinstance(one, bool) for one in given.picked):
            raise Problem(422, _("That is not one of the choices."))
        return list(dict.fromkeys(given.picked)) if kind.several else next(iter(given.picked), "")
    try:
        readings = kind.read(context, Said(text)) if text.strip() else [""]
    except Unreadable as error:
        raise Problem(422, error.why) from None
    if given.reading is not None and 0 <= given.reading < len(readings):
        return readings[given.reading]
    doubt = kind.doubt(context, readings) or attendance.doubt_about_name(context.work, cell, readings[0])
    if doubt or len(readings) > 1:
        labels = [plain(kind.label(context, one), visit.reader) for one in readings]
        raise NotSaved(doubt or _("This can mean more than one thing. Which?"), readings=labels)
    return readings[0]


@routes.post(f"{SHEET}/row")
async def add_or_remove_row(
    visit: TheVisit, operation: Number, form: str, number: Number, spot: Spot
) -> Response:
    """Remove the row that is named or, with none named, add one."""

    def change(work: Work, sheet: Sheet) -> dict[str, str]:
        section = editing.section_of(sheet, spot.section)
        row = spot.row or editing.reserve_row(work, sheet, section)
        editing.show_row(work, sheet, section, row, shown=not spot.row)
        return {"row": row}

    return await _change(visit, (operation, form, number), change)


@routes.post(f"{SHEET}/deed")
async def deed(visit: TheVisit, operation: Number, form: str, number: Number, act: Act) -> Response:
    def do(work: Work, sheet: Sheet) -> None:
        if act.deed in (Deed.BRIEF, Deed.ASK_APPROVAL) and act.sendings not in (
            None,
            sendings_of(work, sheet),
        ):
            raise NotSaved(_("It has just been sent. Nothing was sent a second time."))
        upsets = fieldwork.upsets(work, sheet) if act.deed == Deed.BRIEF else []
        sheet_actions.do(work, sheet, act.deed, act.detail)  # first, so that only one who may send is warned
        warning = plain(Joined("\n", [*upsets, _("Send it to the team all the same?")]), visit.reader)
        if upsets and act.agreed != warning:
            raise NotSaved(warning, warns=True)

    return await _change(visit, (operation, form, number), do)


@routes.post(f"{SHEET}/signature")
async def sign(visit: TheVisit, operation: Number, form: str, number: Number, given: Signature) -> Response:
    name = cleaned(given.name or "").strip()
    return await _change(
        visit,
        (operation, form, number),
        lambda work, sheet: signing.sign(work, sheet, given.step, given.seen, name),
    )


@routes.post("/forms/{operation}/{form}")
async def begin(visit: TheVisit, operation: Number, form: str) -> dict[str, str]:
    sheet = await visit.act(
        lambda work: editing.begin(work, entered(work, operation)[1].operation, form_of(form))
    )
    return {"location": f"/forms/{operation}/{form}/{sheet.number}"}


@routes.post(f"/uploads{SHEET}/{{section}}/{{field}}")
async def upload(
    visit: TheVisit, operation: Number, form: str, number: Number, section: str, field: str
) -> Response:
    await visit.look(lambda work: readable(work, operation, form, number))  # before the body is read
    picture = await asyncio.to_thread(as_jpeg, await visit.request.body())
    if picture is None:
        raise Problem(422, _("That is not a picture that Rappel can read. Send a JPEG or a PNG."))
    return await _change(
        visit,
        (operation, form, number),
        lambda work, sheet: attachments.add_photo(work, Cell.at(sheet, section, None, field), picture),
    )


@routes.post(f"{SHEET}/{{section}}/{{field}}/{{photo}}/removal")
async def remove_photo(
    visit: TheVisit, operation: Number, form: str, number: Number, section: str, field: str, photo: Number
) -> Response:
    def remove(work: Work, sheet: Sheet) -> None:
        attachments.remove_photo(work, Cell.at(sheet, section, None, field), work.get(Attachment, photo))

    return await _change(visit, (operation, form, number), remove)
