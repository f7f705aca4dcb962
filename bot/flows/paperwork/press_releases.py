"""Keeps a press statement as an ICS 306 too, so that it is written and approved once."""

from bot.engine.work import Work
from bot.flows.paperwork import editing, press_statements, signing
from bot.forms.definitions import forms
from bot.rules.paperwork.record import Record
from db.models import Operation, Sheet, Statement


def write(work: Work, operation: Operation, text: str) -> None:
    statement = press_statements.write_statement(work, operation, text)
    sheet = editing.begin(work, operation, forms()["306"])
    sheet.statement = statement
    sheet.changed_at = work.now


def approve(work: Work, statement: Statement, agency_approver: str) -> None:
    press_statements.decide_statement(work, statement, agency_approver)
    record = Record(work, statement.operation)
    for sheet in work.all(Sheet, statement_id=statement.id):
        for step in forms()["306"].steps:
            person = agency_approver if step.by == "agency" else None
            signing.record_signature(work, record, record.of(sheet), step, person)
