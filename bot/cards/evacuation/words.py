"""Holds the buttons and lines that a centre's cards share."""

from collections.abc import Iterable

from bot.cards.common import PhoneOf, labelled, with_phone
from bot.cards.reached import fate
from bot.cards.taps import Tap
from bot.engine.chase import open_questions
from bot.engine.fallback import reached
from bot.engine.work import Work
from bot.rules.evacuation import events
from bot.rules.evacuation.plan import plan_of
from bot.wording import Hour, Instruction, Text, _, dotted
from db.models import CentreEvent, Failure, Group, JournalEntry, Member, Phase, PhaseRun

BLANK = _("________ (blank in the plan)")
DO_NOT_PHONE = _("⚠️ Do not phone anyone who may be inside.")


class CentreTap(Tap):
    RAISE = "e.raise"
    ORDER = "e.order"
    LOCKDOWN = "e.lockdown"
    ACKNOWLEDGE = "e.ack"
    REACHED = "e.reached"
    TICK = "e.tick"
    TICK_AT_SITE = "e.sitetick"
    PHONED = "e.phoned"
    COMMENT = "e.comment"
    CHECKLIST = "e.list"
    PROGRESS = "e.progress"
    MENU = "e.menu"
    OVERRIDE = "e.override"
    ASSIGN = "e.assign"
    LEAVE = "e.leave"
    WHERE = "e.where"
    SEEN_OUT = "e.seen"
    ROLL_CALL = "e.roll"
    RELIEF = "e.relief"
    RELIEF_FOR = "e.relieffor"
    SHIFT = "e.shift"
    LOG = "e.log"
    REPORT = "e.report"
    BOOKLET = "e.booklet"
    CANCEL = "e.cancel"
    CLOSE = "e.close"


def centre_name(centre: Group | None) -> Text:
    return centre or _("9-1-1 centre")


def event_name(event: CentreEvent) -> Text:
    return dotted(event.operation.number, centre_name(event.group))


def person(event: CentreEvent, member: Member | None) -> Text:
    """Return a name with its phone, but with none while someone may be hiding: a tap would ring it."""
    return member if event.hushed else with_phone(member)


def people(event: CentreEvent, members: Iterable[Member]) -> list[Text]:
    return [person(event, member) for member in members]


def hazards(work: Work, event: CentreEvent) -> list[JournalEntry]:
    entries = events.recorded(work, event, events.RAISED, events.HAZARD_ADDED, events.ORDERED)
    return [entry for entry in entries if entry.facts["hazard"]]


def hazard_lines(work: Work, event: CentreEvent) -> list[Text]:
    return [
        dotted(labelled(_("Hazard"), entry.facts["hazard"]), person(event, entry.actor), Hour(entry.said_at))
        for entry in hazards(work, event)
    ]


def name_and_phone(member: Member) -> Text:
    return dotted(member, PhoneOf(member) if member.phone else _("no phone on file"))


def to_phone(member: Member) -> Text:
    """Return a member's name and phone, and why Telegram does not reach them if it does not."""
    why = member.unreachable if member.has_account else Failure.NO_ACCOUNT
    return dotted(name_and_phone(member), why)


def to_phone_about(work: Work, run: PhaseRun, kind: str) -> dict[Member, Text]:
    """Return each person whom a question still waits on, with their number and what became of it."""
    accounts = reached.of_questions(work, open_questions(work, kind, run))
    return {member: dotted(name_and_phone(member), fate(work, one)) for member, one in accounts.items()}


def site_line(run: PhaseRun) -> Text:
    return labelled(_("Backup site"), run.site or BLANK)


def assembly_line(event: CentreEvent) -> Text:
    return labelled(_("Assembly point"), plan_of(event).assembly_point or BLANK)


def meeting_lines(run: PhaseRun) -> list[Text]:
    return [
        Instruction(assembly_line(run.event)) if run.phase == Phase.IMMEDIATE else None,
        Instruction(site_line(run)),
    ]
