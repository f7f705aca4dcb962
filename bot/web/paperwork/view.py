"""Turns a sheet into the data that its page's script takes."""

from dataclasses import asdict, dataclass
from typing import Any

from sqlalchemy import func, select

from bot.cards.paperwork.words import CONFIDENTIAL, picked, shown, signature_line, standing
from bot.conversation.declaration import Context
from bot.conversation.fields import as_answer, kind_of
from bot.conversation.prompt import digest
from bot.engine import journal
from bot.engine.work import Work
from bot.flows.paperwork import events
from bot.forms.definitions import Field, Section
from bot.rules.paperwork import approvals, sheet_actions
from bot.rules.paperwork.access import Viewer, copy_for, writable
from bot.rules.paperwork.filled import Filled, Line, path_of
from bot.rules.paperwork.record import LATEST_ENTRIES, Record
from bot.wording import Joined, Reader, Text, _, plain
from db.models import JournalEntry, Sheet

PICKED_KINDS = ("choice", "choices", "member", "members")


def version_of(answer: Any) -> str:
    return digest(answer)


def sendings_of(work: Work, sheet: Sheet) -> int:
    """Return how often the sheet went to its team or its signer, both of which can be done again."""
    names = (events.ASSIGNED.name, events.ASKED.name)
    return sum(entry.event in names for entry in journal.history(work, sheet)) if sheet.id else 0


def stamp_of(viewer: Viewer, record: Record) -> str:
    """Return a digest that changes whenever the page might, and costs far less than the page."""
    latest = select(func.max(JournalEntry.id)).where(JournalEntry.operation_id == record.operation.id)
    sheets = [[sheet.answers, str(sheet.changed_at)] for sheet in record.stored.values()]
    files = [[one.id, one.sheet_id, bool(one.removed_at)] for one in record.attachments]
    minute = record.work.now.strftime("%H%M")
    return digest([record.work.session.scalar(latest), sheets, files, viewer.standing, minute])


def _unsent_revision(copy: Filled) -> Text:
    title = _("✏️ Assignment {number} has a revision that is not sent yet", number=copy.sheet.number)
    return Joined("\n", [title if copy["unsent"] else None, copy["unsent"], copy["in_the_field"]])


@dataclass(frozen=True)
class View:
    viewer: Viewer
    record: Record
    sheet: Sheet
    reader: Reader

    def whole(self) -> dict[str, Any]:
        filled = self.record.of(self.sheet)
        copy = copy_for(self.viewer, self.record, filled)
        found = approvals.signatures(self.record, filled)
        return {
            "stamp": stamp_of(self.viewer, self.record),
            "standing": self._words(standing(found)),
            "signatures": list(filter(None, (self._words(signature_line(one)) for one in found))),
            "revision": self._words(_unsent_revision(copy)),
            "actions": self._actions(filled),
            "sections": [self._section(copy, section) for section in copy.form.sections],
        }

    def _words(self, text: Text) -> str:
        return plain(text, self.reader)

    def _actions(self, filled: Filled) -> list[dict[str, Any]]:
        viewer = self.viewer
        record = self.record
        sendings = sendings_of(record.work, self.sheet)
        offers = [
            {
                "key": f"deed {one.deed} {one.row}",
                "label": self._words(one.label),
                "to": "deed",
                "body": {
                    "deed": one.deed,
                    "detail": one.row or sheet_actions.digest_for(record, filled, one.deed),
                    "sendings": sendings,
                },
            }
            for one in sheet_actions.offers(viewer, record, filled)
        ]
        signings: list[dict[str, Any]] = [
            {
                "key": f"signature {one.step.key}",
                "label": self._words(one.label),
                "to": "signature",
                "body": {"step": one.step.key, "seen": one.digest},
                "asks": one.needs_a_name and self._words(_("Who approved it for the police or lead agency?")),
            }
            for one in sheet_actions.signings(viewer, record, filled)
        ]
        return [*offers, *signings]

    def _section(self, copy: Filled, section: Section) -> dict[str, Any]:
        may_write = writable(self.viewer, copy, section)
        lines = copy.lines(section)
        is_cut = section.shape == "log" and len(lines) >= LATEST_ENTRIES // 2
        return {
            "key": section.key,
            "title": self._words(section.label),
            "remark": self._words(
                CONFIDENTIAL
                if section.secret and not section.gate
                else _("The latest entries. The PDF has them all.")
                if is_cut
                else None
            ),
            "rows": section.has_rows,
            "can_add": bool(may_write) and section.has_rows and not section.closed,
            "fields": [self._field(field, field in may_write) for field in section.fields],
            "lines": [
                {
                    "row": line.key,
                    "locked": line.locked,
                    "removable": bool(may_write) and line.is_added,
                    "cells": [self._cell(section, line, field) for field in section.fields],
                }
                for line in lines
            ],
        }

    def _field(self, field: Field, editable: bool) -> dict[str, Any]:
        options = []
        if editable and field.kind in PICKED_KINDS:
            work = self.record.work
            choices = kind_of(field).choices(Context(work, work.member, self.sheet, {}))
            options = [{"value": one.value, "label": self._words(one.label)} for one in choices]
        named = {key: value for key, value in asdict(field).items() if key in ("key", "kind", "width")}
        return {**named, "label": self._words(field.label), "editable": editable, "options": options}

    def _cell(self, section: Section, line: Line, field: Field) -> dict[str, Any]:
        value = line[field.key]
        cell: dict[str, Any] = {"text": self._words(shown(field, value))}
        if line.locked:
            return cell
        # Not for one who only reads: a digest of a short answer can be guessed back.
        if self.viewer.may_write(self.record.of(self.sheet).form, self.sheet, section, field):
            cell["version"] = version_of(self.sheet.answers.get(path_of(section, line.key, field.key)))
        if field.kind == "photo":
            cell["photos"] = [one.id for one in value or ()]
        elif field.kind == "tick":
            cell["picked"] = [True] if value else []
        elif field.kind in ("member", "members"):
            people = value if isinstance(value, list) else [value] if value else []
            cell["picked"] = [one.id for one in people]
            cell["options"] = [{"value": one.id, "label": one.name} for one in people]
        elif field.kind in PICKED_KINDS:
            cell["picked"] = picked(as_answer(field, value, self.reader))
        return cell
