"""Reads one operation's paperwork as it stands now, each part only when needed and only once."""

from collections.abc import Callable
from datetime import datetime
from functools import cached_property
from typing import Any

from sqlalchemy import ColumnElement, select

from bot.engine import journal
from bot.engine.query_cache import remembered
from bot.engine.work import Refusal, Work
from bot.forms.definitions import Form, forms
from bot.parts import load_records
from bot.rules.operations import responses_where
from bot.rules.paperwork import revisions
from bot.rules.paperwork.filled import Filled
from bot.rules.paperwork.periods import Span, spans
from bot.rules.paperwork.scene import REPLAYED, Scene
from bot.wording import _
from db.models import (
    Approval,
    Attachment,
    JournalEntry,
    Member,
    Operation,
    OperationKind,
    Request,
    Response,
    Sheet,
    Stage,
)

Writer = Callable[["Record", Filled], None]
WRITERS: dict[str, Writer] = {}
EXERCISE_BREAKS = ("exercise.paused", "exercise.resumed", "exercise.ended")  # they name no operation
LATEST_ENTRIES = 200  # of a log, on a screen. Paper has them all.


def writes(*numbers: str) -> Callable[[Writer], Writer]:
    """Register a function that fills in these forms and works out their figures."""

    def declare(writer: Writer) -> Writer:
        WRITERS.update(dict.fromkeys(numbers, writer))
        return writer

    return declare


@remembered
def _approvals(work: Work, operation: Operation) -> list[Approval]:
    return work.all(
        Approval, Approval.sheet_id.in_(select(Sheet.id).where(Sheet.operation_id == operation.id))
    )


class Record:
    """A cached view of one operation's paperwork. Make a new one after any change."""

    def __init__(self, work: Work, operation: Operation, *, whole: bool = False) -> None:
        if operation.kind != OperationKind.RESPONSE:
            raise Refusal(_("{number} is not a callout.", number=operation.number))
        load_records()  # which fills WRITERS
        self.work = work
        self.operation = operation
        self._whole = whole
        self._filled: dict[tuple[str, int], Filled] = {}
        self._blanks: dict[tuple[str, int], Sheet] = {}
        self._scenes: dict[int, Scene] = {}

    @cached_property
    def spans(self) -> list[Span]:
        return spans(self.work, self.operation)

    @property
    def period(self) -> Span:
        return self.spans[-1]

    def span_at(self, moment: datetime) -> Span:
        return next(span for span in self.spans if span.holds(moment))

    @property
    def intake(self) -> dict[str, Any]:
        return self.operation.callout.intake if self.operation.callout else {}

    @cached_property
    def requests(self) -> list[Request]:
        return self.work.all(Request, Request.operation_id == self.operation.id)

    @cached_property
    def responses(self) -> list[Response]:
        """Return the responses of those who answered or moved."""
        took_part = Response.answer.is_not(None) | (Response.stage != Stage.STANDBY)
        return responses_where(self.work, Response.operation_id == self.operation.id, took_part)

    def entries(self, *conditions: ColumnElement[bool]) -> list[JournalEntry]:
        """Return the operation's journal entries, with those of its requests from before it opened."""
        asked = [journal.reference(request) for request in self.requests]
        ours = (JournalEntry.operation_id == self.operation.id) | JournalEntry.subject.in_(asked)
        if exercise := self.operation.exercise:
            ours |= (
                (JournalEntry.subject == journal.reference(exercise))
                & JournalEntry.event.in_(EXERCISE_BREAKS)
                & JournalEntry.said_at.between(
                    self.operation.opened_at, self.operation.closed_at or self.work.now
                )
            )
        latest = select(JournalEntry).where(ours, *conditions).order_by(JournalEntry.id.desc())
        return list(self.work.session.scalars(latest if self._whole else latest.limit(LATEST_ENTRIES)))[::-1]

    def events(self, *names: str) -> list[JournalEntry]:
        ours = JournalEntry.operation_id == self.operation.id
        return self.work.all(JournalEntry, ours, JournalEntry.event.in_(names))

    @cached_property
    def movements(self) -> list[JournalEntry]:
        return self.events(*REPLAYED) if self.responses or self.operation.posts else []

    def scene(self, span: Span | None = None) -> Scene:
        """Return the scene as it stood at the end of that period, or as it stands now."""
        span = span or self.period
        if span.number not in self._scenes:
            earlier = (entry for entry in self.movements if not span.ended_by(entry.said_at))
            self._scenes[span.number] = Scene(self.work).replay(earlier)
        return self._scenes[span.number]

    @cached_property
    def stored(self) -> dict[tuple[str, int], Sheet]:
        found = self.work.all(Sheet, Sheet.operation_id == self.operation.id)
        return {(sheet.form, sheet.number): sheet for sheet in found}

    @cached_property
    def attachments(self) -> list[Attachment]:
        return self.work.all(Attachment, Attachment.operation_id == self.operation.id)

    @property
    def approvals(self) -> list[Approval]:
        return _approvals(self.work, self.operation)

    def numbers(self, form: Form) -> list[int]:
        if form.per == "period":
            return [span.number for span in self.spans]
        begun = {number for key, number in self.stored if key == form.key}
        return sorted(begun | {1} if form.per == "operation" or form.first_exists else begun)

    def sheet(self, form: Form, number: int) -> Sheet:
        """Return a form's sheet by number. One that nobody has opened is made up, and not stored."""
        if number not in self.numbers(form):
            raise Refusal(_("ICS {form} has no sheet or period {number}.", form=form.key, number=number))
        return self.stored.get((form.key, number)) or self._unopened(form, number)

    def filled(self, key: str, number: int = 1) -> Filled:
        """Return a sheet with its answers, its photos and all that Rappel fills in."""
        if (key, number) not in self._filled:
            form = forms()[key]
            filled = self.as_answered(form, self.sheet(form, number))
            self._add_photos(filled)
            if key in WRITERS:
                WRITERS[key](self, filled)
            filled.put_in_order()
            self._filled[key, number] = filled
        return self._filled[key, number]

    def of(self, sheet: Sheet) -> Filled:
        return self.filled(sheet.form, sheet.number)

    def every(self, key: str) -> list[Filled]:
        return [self.of(sheet) for sheet in self.sheets(forms()[key])]

    def sheets(self, form: Form) -> list[Sheet]:
        """Return the form's sheets, without those that someone began and left blank."""
        found = [self.sheet(form, number) for number in self.numbers(form)]
        return [one for one in found if one.changed_at or form.per != "sheet" or not one.begun_by_id]

    def assignment_of(self, member: Member) -> Sheet | None:
        """Return the latest assignment that the member was sent on."""
        for sheet in reversed(self.sheets(forms()["204"])):
            sent = revisions.as_sent(sheet)
            if sent.get("sent_at") and member.id in (sent.get("leader"), *(sent.get("members") or ())):
                return sheet
        return None

    def blank(self, form: Form) -> Filled:
        return Filled.answered(self.work, form, self._unopened(form, 0), self.period)

    def as_answered(self, form: Form, sheet: Sheet) -> Filled:
        span = self.spans[sheet.number - 1] if form.per == "period" else self.span_at(sheet.begun_at)
        return Filled.answered(self.work, form, sheet, self.period if form.per == "operation" else span)

    def _unopened(self, form: Form, number: int) -> Sheet:
        begun_at = self.spans[number - 1].start if form.per == "period" else self.operation.opened_at
        made = Sheet(form=form.key, number=number, answers={}, authors={}, begun_at=begun_at)
        made.operation = self.operation
        return self._blanks.setdefault((form.key, number), made)

    def _add_photos(self, filled: Filled) -> None:
        for field in filled.form.single_fields():
            if field.kind == "photo" and filled.sheet.id:
                filled.single.values[field.key] = [
                    one
                    for one in self.attachments
                    if (one.sheet_id, one.field) == (filled.sheet.id, field.key) and not one.removed_at
                ]
