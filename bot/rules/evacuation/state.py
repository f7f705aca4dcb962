"""Says where a centre's event stands, and which phase may follow which."""

from sqlalchemy import ColumnElement

from bot.engine.chase import open_questions
from bot.engine.work import Refusal, Work
from bot.wording import _, labels
from db.models import CentreEvent, Group, Mayday, Member, Operation, Phase, PhaseRun, Whereabouts

# Kinds of question; their names are stored.
ASKED_ALERT = "evacuation_alert"
ASKED_EMERGENCY = "evacuation_emergency"
ASKED_ORDERS = (ASKED_ALERT, ASKED_EMERGENCY)
ASKED_ROLL_CALL = "evacuation_roll_call"
ASKED_RELIEF = "evacuation_relief"

LOCKDOWNS = (Phase.SHOOTER, Phase.CRIME_OUTSIDE, Phase.HAZMAT, Phase.OWN_CRIMINAL, Phase.OWN_OTHER)
CRIMINAL = (Phase.SHOOTER, Phase.CRIME_OUTSIDE, Phase.OWN_CRIMINAL)
EMERGENCIES = (Phase.IMMEDIATE, *LOCKDOWNS)
EVACUATIONS = (Phase.SCENARIO_A, Phase.SCENARIO_B, Phase.IMMEDIATE)
ENDINGS = (Phase.CANCELLATION, Phase.RETURN)
PAGING_NEXT_SHIFT = (Phase.SCENARIO_A, Phase.SHOOTER, Phase.HAZMAT, Phase.OWN_CRIMINAL, Phase.OWN_OTHER)
AUTHORITIES = {"police": _("Police"), "fire": _("Fire service")}

_BEFORE_PLANNED = (None, Phase.ALERT, Phase.CARRIER_LOSS, Phase.SCENARIO_A, Phase.SCENARIO_B, *LOCKDOWNS)
# None is a centre with no danger standing. An emergency may follow anything.
MAY_FOLLOW: dict[Phase, tuple[Phase | None, ...]] = {
    Phase.SCENARIO_A: _BEFORE_PLANNED,
    Phase.SCENARIO_B: _BEFORE_PLANNED,
    Phase.CARRIER_LOSS: (None, Phase.ALERT),
    Phase.CANCELLATION: (Phase.ALERT, Phase.CARRIER_LOSS, *EVACUATIONS, *LOCKDOWNS),
    Phase.RETURN: (Phase.CARRIER_LOSS, *EVACUATIONS, *LOCKDOWNS),
}

labels(
    Phase,
    {
        Phase.ALERT: _("Evacuation alert"),
        Phase.SCENARIO_A: _("Planned evacuation, scenario A"),
        Phase.SCENARIO_B: _("Planned evacuation, scenario B"),
        Phase.IMMEDIATE: _("Immediate evacuation"),
        Phase.SHOOTER: _("Lockdown: active shooter inside"),
        Phase.CRIME_OUTSIDE: _("Lockdown: crime outside"),
        Phase.HAZMAT: _("Lockdown: hazardous material"),
        Phase.OWN_CRIMINAL: _("Lockdown: possible crime"),
        Phase.OWN_OTHER: _("Lockdown: other cause"),
        Phase.CARRIER_LOSS: _("Loss of the carrier's 9-1-1 service"),
        Phase.CANCELLATION: _("Cancellation of the alert"),
        Phase.RETURN: _("Return to the centre"),
    },
)
labels(
    Whereabouts,
    {
        Whereabouts.INSIDE: _("inside the building"),
        Whereabouts.OUT: _("out and safe"),
        Whereabouts.AWAY: _("not in the building"),
    },
)


def at_centre(centre: Group | None) -> ColumnElement[bool]:
    return CentreEvent.group_id == centre.id if centre else CentreEvent.group_id.is_(None)


def open_events(work: Work, centre: Group | None) -> list[CentreEvent]:
    """Return the centre's open events, the real one before any exercise."""
    found = work.all(CentreEvent, at_centre(centre), CentreEvent.operation.has(Operation.closed_at.is_(None)))
    return sorted(found, key=lambda event: event.operation.exercise is not None)


def open_event(work: Work, centre: Group | None) -> CentreEvent | None:
    return next((one for one in open_events(work, centre) if one.operation.exercise is work.exercise), None)


def latest_event(work: Work, centre: Group | None) -> CentreEvent | None:
    found = reversed(work.all(CentreEvent, at_centre(centre)))
    return next((event for event in found if event.operation.exercise is work.exercise), None)


def standing_event(work: Work, centre: Group | None) -> CentreEvent | None:
    """Return the centre's open event, unless its danger is over."""
    event = open_event(work, centre)
    return event if event and event.phase not in ENDINGS else None


def is_replaced(work: Work, event: CentreEvent) -> bool:
    """Return whether the centre has had a later event, real or in the same exercise as this one."""
    later = work.all(CentreEvent, at_centre(event.group), CentreEvent.id > event.id)
    return any(one.operation.exercise is event.operation.exercise for one in later)


def maydays_at(work: Work, event: CentreEvent) -> list[Mayday]:
    """Return the real open MAYDAYs, whoever called them, except those of another operation."""
    found = work.all(Mayday, ended_at=None, exercise_id=None)
    return [mayday for mayday in found if mayday.operation in (None, event.operation)]


def asked(work: Work, run: PhaseRun, *kinds: str) -> list[Member]:
    """Return the members who have not yet answered these kinds of question in the phase."""
    people = [question.member for kind in kinds for question in open_questions(work, kind, run)]
    return [member for member in people if not member.removed_at]


def silent(work: Work, run: PhaseRun) -> list[Member]:
    return asked(work, run, ASKED_EMERGENCY if run.phase in EMERGENCIES else ASKED_ALERT)


def must_be_open(event: CentreEvent) -> None:
    if event.operation.closed_at:
        raise Refusal(_("Operation {number} is closed.", number=event.operation.number))


def must_be_current(run: PhaseRun) -> None:
    must_be_open(run.event)
    if not run.is_over:
        return
    if run.event.phase == Phase.CANCELLATION:
        number = run.operation.number
        raise Refusal(_("Alert {number} was cancelled. /status shows what is left to do.", number=number))
    raise Refusal(_("The order has changed: {phase}. /status shows your checklist.", phase=run.event.phase))
