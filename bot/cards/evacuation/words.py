"""The buttons and lines that a centre's cards share."""

from bot.cards.common import labelled, with_phone, with_phones
from bot.cards.taps import Tap
from bot.engine.work import Work
from bot.rules.evacuation import events
from bot.rules.evacuation.staff import Staff
from bot.wording import Hour, Text, _, dotted
from db.models import CentreEvent, Failure, Group, JournalEntry, Member, Role


class CentreTap(Tap):
    RAISE = "e.raise"
    ACKNOWLEDGE = "e.ack"
    REACHED = "e.reached"
    TICK = "e.tick"
    CHECKLIST = "e.list"
    PROGRESS = "e.progress"
    CANCEL = "e.cancel"
    CLOSE = "e.close"


def centre_name(centre: Group | None) -> Text:
    return centre or _("9-1-1 centre")


def event_name(event: CentreEvent) -> Text:
    return dotted(event.operation.number, centre_name(event.group))


def hazards(work: Work, event: CentreEvent) -> list[JournalEntry]:
    return events.recorded(work, event, events.RAISED, events.HAZARD_ADDED)


def hazard_lines(work: Work, event: CentreEvent) -> list[Text]:
    return [
        dotted(labelled(_("Hazard"), entry.facts["hazard"]), with_phone(entry.actor), Hour(entry.said_at))
        for entry in hazards(work, event)
    ]


def to_phone(member: Member) -> Text:
    """Their number, and why Telegram does not reach them if it does not."""
    why = member.unreachable if member.telegram_id else Failure.NO_ACCOUNT
    return dotted(member, member.phone or _("no phone on file"), why)


def carried_by(staff: Staff, role: Role) -> Text:
    names = with_phones(staff.carriers(role))
    return names if staff.holders(role) else _("nobody reachable, so {names}", names=names)
