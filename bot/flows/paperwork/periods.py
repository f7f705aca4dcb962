"""Begins an operational period."""

from datetime import timedelta

from bot.cards.paperwork.lists import renewal_card
from bot.engine import outbox
from bot.engine.work import Refusal, Work
from bot.flows.paperwork import events
from bot.forms.definitions import Form, forms
from bot.rules.operations import must_be_open
from bot.rules.paperwork.access import Standing, viewer_of
from bot.rules.paperwork.record import Record
from bot.wording import _
from db.models import Operation, Period, Sheet

SHORTEST_PERIOD = timedelta(minutes=1)  # two officers who confirm at once begin one period, not two


def must_be_able_to_begin(work: Work, operation: Operation) -> None:
    must_be_open(operation)
    viewer_of(work, operation).must_be(Standing.COMMAND)
    period = Record(work, operation).period
    if period.number > 1 and work.now - period.start < SHORTEST_PERIOD:
        raise Refusal(_("Period {number} has only just begun.", number=period.number))


def begin(work: Work, operation: Operation) -> None:
    must_be_able_to_begin(work, operation)
    before = Record(work, operation)
    number = before.period.number + 1
    for (key, of_period), sheet in before.stored.items():
        if forms()[key].carried and of_period == number - 1:
            _carry(work, forms()[key], sheet)
    work.add(Period(operation_id=operation.id, number=number, starts_at=work.now))
    work.said_at = work.now  # so that this entry is the first of the new period
    events.PERIOD.record(work, operation, number=number)
    card = renewal_card(Record(work, operation))
    outbox.reply(work, card)
    outbox.tell_others(work, [post.member for post in operation.posts], card)


def _carry(work: Work, form: Form, sheet: Sheet) -> None:
    fresh = {
        (one.key if one.has_rows else "", field.key)
        for one in form.sections
        for field in one.fields
        if field.fresh
    }

    def is_carried(path: str) -> bool:
        section, _dot, rest = path.partition(".")
        return ((section, rest.partition(".")[2]) if rest else ("", path)) not in fresh

    answers = {path: answer for path, answer in sheet.answers.items() if is_carried(path)}
    authors = {path: author for path, author in sheet.authors.items() if path in answers}
    work.add(
        Sheet(
            operation=sheet.operation,
            form=form.key,
            number=sheet.number + 1,
            answers=answers,
            authors=authors,
            begun_at=work.now,
        )
    )
