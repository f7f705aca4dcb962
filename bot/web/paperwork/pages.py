"""Serves the forms' pages and files. Every request works out anew what its member may see."""

import asyncio
from typing import Annotated, Any
from urllib.parse import quote

from fastapi import APIRouter, Path, Response

from bot.cards.common import labelled, named
from bot.cards.paperwork.lists import sheet_line, state
from bot.cards.paperwork.words import FAMILIES, period_line, sheet_name
from bot.engine.work import Work
from bot.flows.paperwork import print_jobs
from bot.flows.paperwork.signing import CHANGED_SINCE
from bot.forms.definitions import Form, forms
from bot.forms.pictures import as_jpeg
from bot.rules.paperwork.access import (
    Standing,
    Viewer,
    copy_for,
    must_read,
    readable_forms,
    readable_sheets,
    viewer_of,
)
from bot.rules.paperwork.record import Record
from bot.web.pages import page
from bot.web.paperwork.view import View, stamp_of
from bot.web.visitors import Problem, TheVisit
from bot.wording import _, plain
from db.models import Attachment, Operation, Sheet

routes = APIRouter(include_in_schema=False)
Number = Annotated[int, Path(ge=0, lt=2**31)]
SHEET = "/forms/{operation}/{form}/{number}"
NO_SUCH_PAGE = _("There is no such page.")
WORDS = {
    "saved": _("All saved"),
    "saving": _("Saving…"),
    "offline": _("No connection. Your answers wait here: keep this page open."),
    "kept": _("No connection. Your answers are kept on this device, and will be sent."),
    "signed_out": _(
        "You are no longer signed in. Open a new link in this browser, and your answers will be sent."
    ),
    "failed": _("Rappel does not answer. Try again."),
    "unsent": _("Typed on this device, and not saved yet"),
    "again": _("Try again"),
    "discard": _("Discard it"),
    "discarding": _("Discard what you typed?"),
    "changed": CHANGED_SINCE,
    "attention": _("Some answers are not saved"),
    "add": _("Add a row"),
    "remove": _("Remove this row"),
    "removing": _("Remove it?"),
    "photo": _("Add a photo"),
    "drop": _("Remove the photo"),
    "mine": _("Keep mine"),
    "theirs": _("Keep theirs"),
    "both": _("Keep both"),
    "empty": _("Nothing yet."),
}


def form_of(key: str) -> Form:
    if key not in forms():
        raise Problem(404, NO_SUCH_PAGE)
    return forms()[key]


def entered(work: Work, operation_id: int) -> tuple[Viewer, Record]:
    operation = work.get(Operation, operation_id)
    viewer = viewer_of(work, operation)
    work.turn_to(operation)
    viewer.must_be(Standing.PAST_SEARCHER)
    return viewer, Record(work, operation)


def readable(work: Work, operation: int, key: str, number: int) -> tuple[Viewer, Record, Sheet]:
    (viewer, record) = entered(work, operation)
    form = form_of(key)
    must_read(viewer, form, record.stored.get((key, number)))
    return viewer, record, record.sheet(form, number)


def _common(visit: TheVisit, record: Record) -> dict[str, Any]:
    return {
        "token": visit.token,
        "operation": record.operation,
        "name": named(record.operation),
        "exercise": _("EXERCISE / EXERCICE") if record.operation.exercise_id else None,
        "member": record.work.member,
        "owner": visit.owner,
        "words": {key: plain(text, visit.reader) for key, text in WORDS.items()},
    }


@routes.get("/forms/{operation}")
async def index(visit: TheVisit, operation: Number) -> Response:
    def listing(work: Work) -> Response:
        viewer, record = entered(work, operation)
        listed: list[dict[str, Any]] = [
            {
                "form": form,
                "state": state(viewer, record, form),
                "sheets": [
                    (one.number, sheet_line(record, form, one))
                    for one in readable_sheets(viewer, record, form)
                ],
                "may_begin": viewer.may_begin(form),
            }
            for form in readable_forms(viewer, record)
        ]
        files = [
            (f"{print_jobs.PLAN}/{record.period.number}", _("📄 Action plan"), Standing.SEARCHER),
            (f"{print_jobs.RECORD}/0", _("🗂 The whole record"), Standing.COMMAND),
        ]
        return page(
            "paperwork/index.html",
            visit.reader,
            _("Forms"),
            **_common(visit, record),
            period=labelled(_("Operational period"), period_line(record.period)),
            families=[
                (name, [one for one in listed if one["form"].family == key]) for key, name in FAMILIES.items()
            ],
            files=[(path, label) for path, label, needed in files if viewer.standing >= needed],
            new=_("New sheet"),
        )

    return await visit.look(listing)


@routes.get(SHEET)
async def sheet_page(visit: TheVisit, operation: Number, form: str, number: Number) -> Response:
    def shell(work: Work) -> Response:
        _viewer, record, sheet = readable(work, operation, form, number)
        values: dict[str, Any] = {"sheet": sheet, "note": form_of(form).note, "all_forms": _("All forms")}
        title = sheet_name(form_of(form), sheet)
        return page("paperwork/sheet.html", visit.reader, title, **_common(visit, record), **values)

    return await visit.look(shell)


@routes.get(f"{SHEET}/state", response_model=None)
async def sheet_state(
    visit: TheVisit, operation: Number, form: str, number: Number, stamp: str = ""
) -> dict[str, Any] | Response:
    def present(work: Work) -> dict[str, Any] | Response:
        viewer, record, sheet = readable(work, operation, form, number)
        if stamp == stamp_of(viewer, record):
            return Response(status_code=204)
        return View(viewer, record, sheet, visit.reader).whole()

    return await visit.look(present)


@routes.get(f"{SHEET}/photos/{{photo}}")
async def photo(visit: TheVisit, operation: Number, form: str, number: Number, photo: Number) -> Response:
    def content(work: Work) -> bytes:
        viewer, record, sheet = readable(work, operation, form, number)
        values = copy_for(viewer, record, record.of(sheet)).single.values.values()
        shown = (one for value in values if isinstance(value, list) for one in value)
        return next(
            (one.content or b"" for one in shown if isinstance(one, Attachment) and one.id == photo), b""
        )

    picture = await asyncio.to_thread(as_jpeg, await visit.look(content))
    if picture is None:
        raise Problem(404, NO_SUCH_PAGE)
    return Response(picture, media_type="image/jpeg")


@routes.get("/files/{operation}/{what}/{number}")
async def download(visit: TheVisit, operation: Number, what: str, number: Number) -> Response:
    order = await visit.look(
        lambda work: print_jobs.order_for(work, work.get(Operation, operation), what, number)
    )
    file = await print_jobs.made_apart(visit.engine.store, order)
    if what == print_jobs.RECORD:
        await visit.act_unnamed(lambda work: print_jobs.note_export(work, order))
    kind, shown = ("zip", "attachment") if what == print_jobs.RECORD else ("pdf", "inline")
    headers = {"Content-Disposition": f"{shown}; filename*=UTF-8''{quote(file.name)}"}
    return Response(file.content, media_type=f"application/{kind}", headers=headers)
