"""Holds a press statement until the commander has approved it."""

from bot.cards.callouts.dispatch import statement_card
from bot.engine import outbox
from bot.engine.chase import Chase, Rung
from bot.engine.work import Priority, Work, out_of_date
from bot.flows.chasing import report_silent, then_slowly
from bot.flows.operations import events
from bot.rules.desks import only
from bot.rules.operations import dispatchers, must_be_open, must_help_run, statement_approvers
from bot.rules.question_kinds import Asked
from bot.wording import _
from db.models import Operation, Question, Role, Statement


def _statement_unread(work: Work, statement: Statement, silent: list[Question]) -> None:
    title = _("📞 Your press statement has no answer yet")
    quiet = [question.member for question in silent]
    report_silent(work, statement.operation, [statement.written_by], title, quiet, Priority.NOTICE)


STATEMENT = Chase(
    Asked.STATEMENT,
    Statement,
    statement_card,
    Priority.NOTICE,
    [
        Rung(lambda timers: timers.step_reminder),
        Rung(lambda timers: timers.step_reminder, _statement_unread),
        *then_slowly(_statement_unread),
    ],
)


def _held_statements(work: Work, operation: Operation) -> list[Statement]:
    return work.all(Statement, operation_id=operation.id, released=None)


def write_statement(work: Work, operation: Operation, text: str) -> Statement:
    must_help_run(work, operation)
    statement = work.add(Statement(operation=operation, text=text, written_by=work.member))
    events.STATEMENT_WRITTEN.record(work, operation, statement, text=text)
    outbox.show(work, work.member, statement_card, statement, Priority.REPLY)
    ask_for_approvals(work, operation)
    return statement


def ask_for_approvals(work: Work, operation: Operation) -> None:
    """Ask whoever has command now to approve each statement that is held."""
    approvers = statement_approvers(work, operation)
    for statement in _held_statements(work, operation):
        asked = [question.member for question in STATEMENT.waiting(work, statement)]
        STATEMENT.close(work, statement, [member for member in asked if member not in approvers])
        STATEMENT.ask(work, statement, approvers)


def must_decide(work: Work, statement: Statement) -> None:
    must_be_open(statement.operation)
    only(work.actor in statement_approvers(work, statement.operation), Role.COMMANDER)
    if statement.released is not None:
        raise out_of_date()


def decide_statement(work: Work, statement: Statement, agency_approver: str | None) -> None:
    """Approve a statement or, with no approver for the lead agency, decline it."""
    must_decide(work, statement)
    settle_statement(work, statement, agency_approver)


def settle_statement(work: Work, statement: Statement, agency_approver: str | None) -> None:
    statement.released = agency_approver is not None
    statement.agency_approver = agency_approver
    statement.decided_by = work.member
    event = events.STATEMENT_RELEASED if statement.released else events.STATEMENT_REFUSED
    event.record(work, statement.operation, statement, approver=agency_approver)
    STATEMENT.close(work, statement)
    outbox.refresh(work, statement_card, statement)
    outbox.show(
        work,
        [statement.written_by, *dispatchers(work, statement.operation)],
        statement_card,
        statement,
        Priority.NOTICE,
    )


def stop_asking(work: Work, operation: Operation) -> None:
    """Stop asking for approval of the operation's statements."""
    for statement in _held_statements(work, operation):
        STATEMENT.close(work, statement)
