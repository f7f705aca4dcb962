"""Draws an exercise's card, and builds its report."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import timedelta
from statistics import median

from sqlalchemy import select

from bot.cards.common import labelled, with_phone
from bot.cards.taps import Tap
from bot.engine import journal
from bot.engine.card import ButtonRow, Card, live_card
from bot.engine.exercises import participants
from bot.engine.work import Work
from bot.forms.document import Document, Heading, Paragraph, Table
from bot.rules.callouts import may_open
from bot.rules.desks import CENTRE_ROLES
from bot.rules.exercises import directs, without_exercise_for_a_year
from bot.rules.question_kinds import Asked
from bot.rules.requests import may_ask
from bot.wording import ByMedium, Stopwatch, Text, _, dotted, plain
from db.models import Exercise, JournalEntry, Mayday, Member, Operation, Question

QUESTION_NAMES: dict[str, Text] = {
    Asked.REQUEST_STEP: _("A request's steps"),
    Asked.OFFER: _("Districts' answers"),
    Asked.NOTICE: _("Notices to groups"),
    Asked.POLL: _("Polls"),
    Asked.GO: _("Orders to go"),
    Asked.SUMMONS: _("Pages to officers"),
    Asked.TURN_AROUND: _("Turn-arounds"),
    Asked.MAYDAY: "MAYDAY",
    Asked.RESCUE: _("FAST team"),
    Asked.PAR: "PAR",
}


class DrillTap(Tap):
    RUN = "x.run"
    INJECT = "x.inject"
    PAUSE = "x.pause"
    RESUME = "x.resume"
    END = "x.end"
    REPORT = "x.report"


def outside_calls(exercise: Exercise) -> Text:
    return _("Outside parties are really called.") if exercise.calls_outside else _("Call no outside party.")


@live_card("exercise", Exercise)
def exercise_card(work: Work, reader: Member | None, exercise: Exercise) -> Card:
    leads = directs(reader, exercise)
    if exercise.ended_at:
        report = DrillTap.REPORT.button(_("Get the report"), exercise) if leads else None
        return Card(_("🏁 Over, thank you: {name}", name=exercise.name), buttons=[report])
    lines = [
        labelled(_("Director"), with_phone(exercise.director)),
        outside_calls(exercise),
        _("It tests the process, not you."),
        ByMedium(
            _("A plain MAYDAY is always real. To simulate one, write MAYDAY EXERCISE."),
            _("A call for help is always real, unless it says MAYDAY EXERCISE."),
        ),
    ]
    end = DrillTap.END.button(_("End the exercise"), exercise) if leads else None
    if exercise.paused_at:
        resume = DrillTap.RESUME.main(_("Resume"), exercise) if leads else None
        return Card(_("⏸ Paused: {name}", name=exercise.name), lines, [resume, end])
    procedures = {
        "request": (_("Ask for volunteers"), reader and may_ask(work, reader)),
        "callout": (_("Open a callout"), reader and may_open(work, reader)),
        "evacuation": (_("Run the centre's plan"), reader and reader.roles & set(CENTRE_ROLES)),
    }
    buttons: list[ButtonRow] = [
        DrillTap.RUN.button(label, exercise, name) for name, (label, may) in procedures.items() if may
    ]
    if leads:
        buttons += [
            DrillTap.INJECT.button(_("Inject a MAYDAY"), exercise),
            [DrillTap.PAUSE.button(_("Pause"), exercise), end],
        ]
    return Card(_("▶️ Under way: {name}", name=exercise.name), lines, buttons)


def report(work: Work, exercise: Exercise) -> Document:
    """Build an exercise's report. It judges the process, so no time stands beside a name."""
    entries = work.all(JournalEntry, exercise_id=exercise.id)
    unpractised = sorted(
        without_exercise_for_a_year(work), key=lambda one: (one.group.key if one.group else "", one.name)
    )
    blocks: list[Heading | Paragraph | Table] = [
        Paragraph(
            _(
                "This report judges the process and ranks nobody. "
                "Times include any pause, and real calls would lengthen them."
            )
        ),
        *_real_maydays(work, exercise),
        Heading(_("Time each step took")),
        Table(
            [_("Since the start"), _("Since the step before"), _("Step"), _("Times"), _("Last time")],
            _steps(work, exercise, entries),
            [0, 0, 1, 0, 0],
        ),
        Heading(_("Answers")),
        _answers(work, exercise),
        Heading(_("No exercise in the past year")),
        Table([_("Name"), _("Group")], [[one, one.group] for one in unpractised], [1, 1])
        if unpractised
        else Paragraph(_("Everyone has had one.")),
    ]
    subtitle = dotted(
        exercise.started_at.astimezone(work.settings.timezone).date(),
        labelled(_("Director"), exercise.director),
        labelled(_("Participants"), len(participants(work, exercise))),
        work.session.scalars(select(Operation.number).where(Operation.exercise_id == exercise.id)).all(),
    )
    return Document(_("Exercise report: {name}", name=exercise.name), subtitle, blocks, exercise=True)


def _real_maydays(work: Work, exercise: Exercise) -> list[Heading | Table]:
    """Return the section on the real MAYDAYs of its participants or its scene, if there was one."""
    during = (
        Mayday.said_at >= exercise.started_at.replace(microsecond=0),
        Mayday.said_at <= (exercise.ended_at or work.now),
    )
    people = participants(work, exercise)
    rows: list[Sequence[Text]] = [
        [
            _("Real MAYDAY"),
            Stopwatch(one.said_at - exercise.started_at),
            Stopwatch(one.acknowledged_at - one.said_at) if one.acknowledged_at else None,
            Stopwatch(one.ended_at - one.said_at) if one.ended_at else None,
            one.attestation,
        ]
        for one in work.all(Mayday, Mayday.exercise_id.is_(None), Mayday.merged_into_id.is_(None), *during)
        if one.subject in people
        or one.caller in people
        or (one.operation and one.operation.exercise is exercise)
    ]
    headers = [_("Event"), _("Since the start"), _("Acknowledged after"), _("Cancelled after"), _("Outcome")]
    return (
        [Heading(_("Real emergencies during the exercise")), Table(headers, rows, [0, 0, 0, 0, 1])]
        if rows
        else []
    )


def _steps(work: Work, exercise: Exercise, entries: list[JournalEntry]) -> list[list[Text]]:
    """Return a row for each step. What many did alike, such as answering a poll, is one row."""
    reader = work.reader()
    alike = defaultdict(list)
    for entry in entries:
        alike[entry.operation_id, plain(journal.what(work, entry, anonymous=True), reader)].append(entry)
    rows: list[list[Text]] = []
    before = exercise.started_at
    for first, *others in alike.values():
        last = Stopwatch(others[-1].recorded_at - exercise.started_at) if others else None
        times = [Stopwatch(first.recorded_at - exercise.started_at), Stopwatch(first.recorded_at - before)]
        rows.append([*times, journal.what(work, first, anonymous=True), len(others) + 1, last])
        before = first.recorded_at
    return rows


def _answers(work: Work, exercise: Exercise) -> Table | Paragraph:
    by_kind: dict[str, list[Question]] = defaultdict(list)
    for question in work.all(Question, exercise_id=exercise.id):
        by_kind[question.kind if question.kind in QUESTION_NAMES else ""].append(question)
    rows: list[Sequence[Text]] = []
    for kind, asked in by_kind.items():
        waits = [
            (one.closed_at - one.asked_at).total_seconds()
            for one in asked
            if one.answered_by_id and one.closed_at
        ]
        times = [Stopwatch(timedelta(seconds=pick(waits))) if waits else None for pick in (median, max)]
        rows.append([QUESTION_NAMES.get(kind, _("Other questions")), len(asked), len(waits), *times])
    headers = [_("Question"), _("Asked"), _("Answered"), _("Median"), _("Longest")]
    return Table(headers, rows, [1, 0, 0, 0, 0]) if rows else Paragraph(_("Nobody was asked anything."))
