"""Runs assignments (ICS 204) and messages (ICS 213), from sending to the answer."""

from bot.cards.callouts.dispatch import consequences
from bot.cards.callouts.lists import silent_officers
from bot.cards.common import named
from bot.cards.paperwork.sheets import sheet_card
from bot.cards.paperwork.words import FormTap
from bot.engine import outbox
from bot.engine.card import note
from bot.engine.chase import Chase, Rung
from bot.engine.work import Priority, Refusal, Work
from bot.flows import facts
from bot.flows.chasing import report_silent, then_slowly
from bot.flows.paperwork import attachments, editing, events, signing
from bot.rules.operations import base, response_of
from bot.rules.paperwork import approvals, revisions
from bot.rules.paperwork.autofill.fieldwork import task_name, team_of
from bot.rules.paperwork.filled import Filled
from bot.rules.paperwork.record import Record
from bot.rules.question_kinds import Asked
from bot.rules.teams import reshuffle
from bot.wording import Text, _, plain
from db.models import Question, Sheet


def _not_started(work: Work, sheet: Sheet, silent: list[Question]) -> None:
    title = _("📞 Assignment {number} is not marked as started", number=sheet.number)
    quiet = [one.member for one in silent]
    report_silent(work, sheet.operation, base(work, sheet.operation), title, quiet, Priority.NOTICE)


def _unread(work: Work, sheet: Sheet, silent: list[Question]) -> None:
    title = _("📞 Your message {number} is not read yet", number=sheet.number)
    outbox.tell(work, sheet.begun_by, silent_officers(title, [one.member for one in silent]), Priority.PAGE)


BRIEFING = Chase(
    Asked.BRIEFING,
    Sheet,
    sheet_card,
    Priority.PAGE,
    [
        Rung(lambda timers: 3 * timers.step_reminder),
        Rung(lambda timers: timers.step_reminder, _not_started),
        *then_slowly(_not_started),
    ],
)
MESSAGE = Chase(
    Asked.MESSAGE,
    Sheet,
    sheet_card,
    Priority.PAGE,
    [
        Rung(lambda timers: timers.poll_reminder),
        Rung(lambda timers: timers.poll_reminder, _unread),
        *then_slowly(_unread),
    ],
    on_unreachable=lambda work, sheet, question: _unread(work, sheet, [question]),
)


def upsets(work: Work, sheet: Sheet) -> list[Text]:
    """Return the warnings about the people whom sending this assignment would take from a team."""
    if sheet.form != "204":
        return []
    task = Record(work, sheet.operation).of(sheet)
    changes = reshuffle(work, sheet.operation, _team_name(work, task), team_of(task))
    is_own_team = bool(task["sent_at"]) and revisions.as_sent(sheet).get("team") == task["team"]
    if changes.taken or (changes.dropped and not is_own_team):
        return consequences(changes, task["out_by"])
    return []


def _team_name(work: Work, task: Filled) -> str:
    return task["team"] or plain(_("Team {number}", number=task.sheet.number), work.reader())


def brief(work: Work, record: Record, task: Filled, seen: str) -> None:
    """Send an assignment, and form the team that check-ins and a PAR use."""
    sheet = task.sheet
    operation = record.operation
    team = team_of(task)
    if approvals.is_draft(approvals.signatures(record, task)):
        signing.sign(work, sheet, "planning", seen)
    if task["out_by"] and task["out_by"] <= work.now:
        raise Refusal(_("{time} has already passed.", time=task["out_by"]))
    name = _team_name(work, task)
    facts.team_assigned(work, operation, name, team, task["out_by"], fast=False)
    sent_at = None if revisions.unsent(sheet) else sheet.answers.get("sent_at")
    sent = revisions.snapshot({**sheet.answers, "team": name})
    editing.store(
        work, sheet, {"team": name, "sent_at": sent_at or work.now.isoformat(), revisions.AS_SENT: sent}
    )
    details = {"team": name, "number": sheet.number, "name": task["name"] and f"({task['name']})"}
    events.ASSIGNED.record(work, operation, sheet, **details)
    BRIEFING.close(work, sheet)
    if not task["started"]:
        BRIEFING.ask(work, sheet, [task["leader"]], owed=True)
    others = [member for member in team if member is not work.actor]
    outbox.show(work, others, sheet_card, sheet, Priority.PAGE)
    attachments.forward(work, task["map"], others, task_name(task))
    outbox.confirm(work, _("✅ Sent to {names}", names=team))


def start(work: Work, record: Record, task: Filled, _seen: str) -> None:
    editing.store(work, task.sheet, {"started": work.said_at.isoformat()})
    events.STARTED.record(work, record.operation, task.sheet, team=task["team"], number=task.sheet.number)
    BRIEFING.close(work, task.sheet)
    _heard_from_the_team(work, task, _("{team} started: {name}", team=task["team"], name=task_name(task)))


def finish(work: Work, record: Record, task: Filled, _seen: str) -> None:
    """Record that the assignment is finished. The team keeps its check-in clock until it is back at base."""
    editing.store(work, task.sheet, {"finished": work.said_at.isoformat()})
    events.FINISHED.record(work, record.operation, task.sheet, team=task["team"], number=task.sheet.number)
    _heard_from_the_team(work, task, _("{team} finished: {name}", team=task["team"], name=task_name(task)))


def _heard_from_the_team(work: Work, task: Filled, news: Text) -> None:
    sheet = task.sheet
    operation = task.sheet.operation
    button = FormTap.OPEN.button(task_name(task), operation, sheet.form, sheet.number)
    outbox.tell_others(work, base(work, operation), note(news, button))
    response = response_of(work, operation, task["leader"])
    if response and response.team and work.actor is task["leader"]:
        facts.crew_heard(work, response.team, work.said_at)


def send(work: Work, record: Record, message: Filled, _seen: str) -> None:
    sheet = message.sheet
    editing.store(work, sheet, {"sent_at": work.said_at.isoformat()})
    events.MESSAGE_SENT.record(work, record.operation, sheet, number=sheet.number, member=message["to"])
    MESSAGE.ask(work, sheet, [message["to"]], owed=True)
    outbox.confirm(work, _("✅ Sent to {names}", names=message["to"]))


def read(work: Work, record: Record, message: Filled, _seen: str = "") -> None:
    sheet = message.sheet
    editing.store(work, sheet, {"read_at": work.said_at.isoformat(), "read_by": work.member.id})
    events.MESSAGE_READ.record(work, record.operation, sheet, number=sheet.number)
    MESSAGE.answer(work, sheet, work.member)
    receipt = _("✅ {name} has read your message {number}.", name=work.member, number=sheet.number)
    outbox.tell_others(work, sheet.begun_by, note(receipt))
    outbox.confirm(work, _("✅ Acknowledged: {what}", what=named(record.operation)))
