"""Holds the buttons and the shared words of MAYDAYs, PARs and check-ins."""

from enum import StrEnum

from bot.cards.taps import Tap
from bot.engine.card import Button
from bot.wording import Text, _, labels
from db.models import Attestation, Mayday, Member, Operation


class SafetyTap(Tap):
    DECLARE = "m.declare"
    DECLARE_FOR = "m.for"
    MAKE_REAL = "m.real"
    ACKNOWLEDGE = "m.ack"
    REACHED = "m.reached"
    DUTY = "m.duty"
    LUNAR = "m.lunar"
    SAFE = "m.safe"
    MISTAKE = "m.mistake"
    WRITE = "m.write"
    CANCEL = "m.cancel"
    MERGE = "m.merge"
    RESCUE_ACK = "m.rescue"
    PAR_OK = "m.ok"
    PAR_CLOSE = "m.parclose"
    PAR_STOP_REPEATING = "m.parstop"
    CHECK_IN = "m.checkin"
    HEARD = "m.heard"
    EXTEND = "m.extend"
    DUTY_BY_RADIO = "m.byradio"
    IS_FOR = "m.isfor"
    AIR = "m.air"
    AM_THERE = "m.there"
    AM_NOT_THERE = "m.notthere"
    NO_TEAM = "m.noteam"
    SOLO = "m.solo"
    CORRECT_TRAFFIC = "m.correct"
    ALSO_HEARD = "m.also"
    DECLARE_NAMED = "m.named"
    IS_FOR_ALL = "m.forall"
    DUTY_SEEN = "m.seen"
    MAP = "m.map"


REAL = _("REAL, NOT AN EXERCISE")
# In a MAYDAY's details, until the caller answers: whom their words named. Members' ids, or one name.
MAY_BE_FOR = "may_be_for"
ALSO_NAMED = "also_named"  # once they have answered: the ids of the others whom their words named
ANSWERED_BY = "answered_by"  # what each message answered, so that an edit of it corrects that


class Duty(StrEnum):
    """The steps of the commander's checklist, in order."""

    DISPATCH = "dispatch"
    FAST = "fast"
    OPERATIONS = "operations"
    SECOND_FAST = "second_fast"
    CHANNEL = "channel"


class Means(StrEnum):
    """The way in which a step was done when Rappel paged nobody."""

    RADIO = "radio"


class Lunar(StrEnum):
    LOCATION = "location"
    UNIT = "unit"
    NAME = "name"
    ASSIGNMENT = "assignment"
    RESOURCES = "resources"


labels(
    Duty,
    {
        Duty.DISPATCH: _("Have dispatch start its MAYDAY procedure"),
        Duty.FAST: _("Send the FAST team"),
        Duty.OPERATIONS: _("Tell the operations officer"),
        Duty.SECOND_FAST: _("Ask for a second FAST team"),
        Duty.CHANNEL: _("Enter the alternate channel"),
    },
)
labels(Means, {Means.RADIO: _("by radio or phone")})
labels(
    Lunar,
    {
        Lunar.LOCATION: _("Location"),
        Lunar.UNIT: _("Unit"),
        Lunar.NAME: _("Name"),
        Lunar.ASSIGNMENT: _("Assignment and air"),
        Lunar.RESOURCES: _("Resources needed"),
    },
)
labels(
    Attestation,
    {
        Attestation.SEEN_SAFE: _("Seen out and safe"),
        Attestation.MISTAKE: _("A mistake; accounted for"),
    },
)


def in_trouble(mayday: Mayday) -> Text:
    return mayday.subject or mayday.subject_name or mayday.caller_name or _("someone unknown")


def declare_for(operation: Operation, member: Member, *, in_exercise: bool) -> Button:
    label = _("Real MAYDAY for {name}") if in_exercise else _("MAYDAY for {name}")
    return SafetyTap.DECLARE_FOR.button(label.filled(name=member), operation, member, style="danger")


def need_help(*, in_exercise: bool) -> Button:
    return SafetyTap.DECLARE.button(
        _("Need real help") if in_exercise else _("Need help"), None, style="danger"
    )


def checklist_of(mayday: Mayday) -> str:
    return f"mayday:{mayday.id}"
