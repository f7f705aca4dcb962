"""Defines `rappel operations` and `rappel journal`."""

import json
from typing import Annotated

import typer

from bot.cli.console import app, fail, language, opened_store, settings_or_fail, words
from bot.engine import journal as entries
from bot.engine.work import Work
from bot.handlers.catalogue import load_handlers
from bot.rules.operations import by_number
from bot.wording import Text, _, dotted, plain
from db.models import JournalEntry, Operation, Request

STATES = {"open": _("open"), "stood_down": _("stood down"), "closed": _("closed")}


def _state(operation: Operation) -> str:
    return "closed" if operation.closed_at else "stood_down" if operation.stood_down_at else "open"


def _line(work: Work, text: Text) -> str:
    """Render one line without control characters, since what people typed must not steer the terminal."""
    line = plain(text, work.reader(language()))
    return "".join(letter if letter.isprintable() or letter == "\u00a0" else " " for letter in line)


@app.command(help=words(_("List the operations, each with its number.")))
def operations(as_json: Annotated[bool, typer.Option("--json", help=words(_("As JSON.")))] = False) -> None:
    def listing(work: Work) -> str:
        found = work.all(Operation)
        if as_json:
            return json.dumps([_as_json(operation) for operation in found], ensure_ascii=False, indent=2)
        lines: list[Text] = [
            dotted(one.number, one.opened_at, STATES[_state(one)], one.title) for one in found
        ]
        return "\n".join(_line(work, line) for line in lines or [_("There has been no operation yet.")])

    with opened_store(settings_or_fail()) as store:
        print(store.transact(listing))


def _as_json(operation: Operation) -> dict[str, str | bool | None]:
    return {
        "number": operation.number,
        "kind": operation.kind,
        "exercise": operation.exercise_id is not None,
        "title": operation.title,
        "state": _state(operation),
        "opened_at": operation.opened_at.isoformat(),
        "closed_at": operation.closed_at.isoformat() if operation.closed_at else None,
    }


@app.command(help=words(_("Print everything that happened in an operation, open or closed.")))
def journal(operation: Annotated[str, typer.Argument(help=words(_("Its number.")))]) -> None:
    def record(work: Work) -> list[str] | None:
        found = by_number(work, operation)
        if found is None:
            return None
        # A request has its first entries before it has an operation.
        asked = [entries.reference(one) for one in work.all(Request, operation_id=found.id)]
        rows = work.all(
            JournalEntry, (JournalEntry.operation_id == found.id) | JournalEntry.subject.in_(asked)
        )
        return [_line(work, dotted(row.said_at, entries.what(work, row), entries.who(row))) for row in rows]

    load_handlers()  # they declare the journal's sentences
    with opened_store(settings_or_fail()) as store:
        lines = store.transact(record)
    if lines is None:
        fail(_("There is no operation {number}. rappel operations lists them.", number=operation))
    print("\n".join(lines))
