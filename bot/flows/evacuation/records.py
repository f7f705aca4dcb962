"""Writes in the operations log, and sends an event's documents."""

from dataclasses import replace

from bot.cards.evacuation.booklets import booklet
from bot.cards.evacuation.documents import event_report, operations_log
from bot.cards.evacuation.words import centre_name
from bot.engine import outbox
from bot.engine.card import note
from bot.engine.work import Priority, Work
from bot.flows.evacuation.phases import plan_in_force
from bot.rules.desks import CENTRE_ROLES, centre_of
from bot.rules.evacuation import events
from bot.rules.evacuation.staff import must_be_staff, must_lead, staff_of
from bot.rules.evacuation.state import must_be_open, open_event
from bot.wording import _
from db.models import CentreEvent


def must_be_able_to_log(work: Work, event: CentreEvent) -> None:
    must_be_staff(work, event.group)
    must_be_open(event)


def log(work: Work, event: CentreEvent, columns: dict[str, str | None]) -> None:
    must_be_able_to_log(work, event)
    events.LOGGED.record(work, event.operation, event, **columns)
    outbox.reply(
        work, note(_("✅ Written in the log of {number}. It alerts nobody.", number=event.operation.number))
    )


def send_log(work: Work, event: CentreEvent) -> None:
    must_lead(work, event.group, event)
    outbox.send_document(work, work.member, operations_log(work, event), Priority.REPLY)


def send_report(work: Work, event: CentreEvent) -> None:
    must_lead(work, event.group, event)
    outbox.send_document(work, work.member, event_report(work, event), Priority.REPLY)


def send_booklets(work: Work) -> None:
    """Send the actor the booklets of their own roles and, during an event, of those that they carry."""
    member = work.member
    centre = centre_of(work.member)
    must_be_staff(work, centre)
    event = open_event(work, centre)
    carried = staff_of(work, centre, event).duties(member) if event else []
    for role in CENTRE_ROLES:
        if role in member.roles or role in carried:
            document = booklet(plan_in_force(work, centre), centre_name(centre), role)
            outbox.send_document(
                work, member, replace(document, exercise=bool(work.exercise)), Priority.REPLY
            )
