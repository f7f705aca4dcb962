"""Holds the callout's buttons, and the labels of its states."""

from bot.cards.common import short
from bot.cards.taps import Tap
from bot.engine.card import SHARE_POSITION, Button
from bot.engine.work import Work
from bot.rules.accountability import open_maydays
from bot.rules.operations import OUT, crew_of, own_responses
from bot.wording import Hour, Text, _, dotted, labels, pgettext
from db.models import (
    Answer,
    BulletinKind,
    Crew,
    CrewKind,
    Member,
    Operation,
    Outcome,
    PostKind,
    Response,
    Role,
    Stage,
)


class CalloutTap(Tap):
    ANSWER = "c.answer"
    DETAILS = "c.details"
    NOTED = "c.noted"
    MOVE = "c.move"
    LEAVE = "c.leave"
    NOT_IN_CAR = "c.notin"
    TURNED = "c.turned"
    CARS = "c.cars"
    OFFER_SEATS = "c.seats"
    RIDE = "c.ride"
    TAKE_COMMAND = "c.command"
    ANSWER_TRANSFER = "c.transfer"
    NAME_POST = "c.post"
    BOARD = "c.board"
    TOOLS = "c.tools"
    TOOL = "c.tool"
    ROSTER = "c.roster"
    CALL_DOWN = "c.calldown"
    PERSON = "c.person"
    ANSWER_FOR = "c.answerfor"
    MOVE_FOR = "c.movefor"
    PAGE_AGAIN = "c.again"
    RELEASE_SURPLUS = "c.surplus"
    CLOSING = "c.closing"
    ASK_GROUPS = "c.askgroups"
    ACCEPT = "c.accept"
    CLOSE_DISPATCH = "c.closedispatch"
    CLOSE = "c.close"
    RESUME = "c.resume"
    TAKE_SUMMONS = "c.take"
    END_SUMMONS = "c.end"
    BULLETIN_READ = "c.read"
    DECIDE_STATEMENT = "c.statement"
    BASE_CALLED = "c.base"
    RIDE_HOME = "c.ridehome"
    TEAM_BACK = "c.teamback"
    MAP = "c.map"


labels(Answer, {Answer.YES: _("yes"), Answer.LATER: _("later"), Answer.NO: _("no")})
labels(
    Stage,
    {
        Stage.STANDBY: _("on standby"),
        Stage.CALLED: _("told to go"),
        Stage.EN_ROUTE: _("en route"),
        Stage.ON_SCENE: _("on scene"),
        Stage.HOMEWARD: _("homeward"),
        Stage.HOME: pgettext("stage", "home"),
        Stage.RELEASED: _("released"),
    },
)
labels(
    Outcome,
    {Outcome.FOUND: _("Found"), Outcome.SUSPENDED: _("Suspended"), Outcome.CANCELLED: _("No longer needed")},
)
labels(
    PostKind,
    {
        PostKind.COMMANDER: _("Incident commander"),
        PostKind.AGENCY_REPRESENTATIVE: _("Agency representative"),
        PostKind.ALERT_OFFICER: _("Alert officer"),
        PostKind.DISPATCHER: _("Dispatcher"),
        PostKind.DISPATCH_SUPERVISOR: _("Dispatch supervisor"),
        PostKind.SAFETY_OFFICER: _("Safety officer"),
        PostKind.OPERATIONS_OFFICER: _("Operations officer"),
        PostKind.PLANNING_OFFICER: _("Planning officer"),
        PostKind.LOGISTICS_OFFICER: _("Logistics officer"),
        PostKind.SAR_COMMANDER: _("SAR commander (lead agency)"),
    },
)
labels(
    BulletinKind,
    {
        BulletinKind.WEATHER: _("Weather change"),
        BulletinKind.BASE: _("Base has moved"),
        BulletinKind.DIRECTIONS: _("New directions"),
        BulletinKind.CALL_IN: _("554 Call dispatch"),
    },
)

MAYDAY_KEY = Button("🆘 MAYDAY", "mayday", "danger")
EXERCISE_KEY = Button(_("🎭 MAYDAY EXERCISE"), "mayday")
OK_KEY = Button("✅ OK", "ok", "success")
HELP_KEY = Button(_("🆘 Need help"), "mayday", "danger")
POSITION_KEY = Button(_("📌 My position"), SHARE_POSITION)
# The keys offered at each stage. A key's data is the command that it stands for.
MOVEMENT_KEYS = {
    Stage.EN_ROUTE: Button(_("📍 Arrived on scene"), "arrived"),
    Stage.ON_SCENE: Button(_("🚗 Leaving the scene"), "leaving"),
    Stage.HOMEWARD: Button(_("🏠 Back home"), "home"),
}


def keys_for(stage: Stage, *, exercise: bool) -> list[list[Button]]:
    routine = [OK_KEY, MOVEMENT_KEYS[stage], POSITION_KEY]
    return [routine, [HELP_KEY, MAYDAY_KEY], *([[EXERCISE_KEY]] if exercise else [])]


def post_name(kind: PostKind) -> Text:
    """Return a post's name. One that is also a role takes the network's own name for it."""
    return Role(kind.value) if kind.value in list(Role) else kind


def subject_line(operation: Operation) -> Text:
    return short(operation.title)


def crew_name(crew: Crew) -> Text:
    return crew.name if crew.kind == CrewKind.TEAM else _("{driver}'s car", driver=crew.leader)


def crew_and_members(work: Work, crew: Crew) -> Text:
    members = [response.member for response in crew_of(work, crew)] or [crew.leader]
    return (
        members[0]
        if crew.kind == CrewKind.CAR and len(members) == 1
        else _("{crew} ({members})", crew=crew_name(crew), members=members)
    )


def own_times(response: Response) -> Text:
    """Return from when the member is free, when they arrive and until when they can stay."""
    travelling = (
        response.stage in (Stage.STANDBY, Stage.CALLED, *MOVEMENT_KEYS) and response.stage != Stage.ON_SCENE
    )
    return dotted(
        _("from {time}", time=Hour(response.available_from)) if response.answer == Answer.LATER else None,
        _("arrives {time}", time=Hour(response.arrives_at)) if response.arrives_at and travelling else None,
        _("until {time}", time=Hour(response.available_until)) if response.available_until else None,
    )


def particulars(response: Response) -> Text:
    """Return the conditions that came with an answer: times, transport and remark."""
    return dotted(
        own_times(response),
        _("needs a ride") if response.needs_ride else None,
        _("by air") if response.by_air else None,
        response.remark,
        _("recorded by {name}", name=response.recorded_by) if response.recorded_by else None,
    )


def standing(response: Response) -> Text:
    if response.stage != Stage.STANDBY:
        return response.stage
    return response.answer or _("no answer")


def rescue_goes_on(work: Work, operation: Operation) -> Text:
    """Return the warning that goes with a stand-down while a MAYDAY is open."""
    maydays = open_maydays(work, operation)
    names = [one.subject or one.subject_name or one.caller or one.caller_name for one in maydays]
    return (
        _("🆘 The MAYDAY for {names} stays open, and its rescue goes on.", names=names) if maydays else None
    )


def keys_of(work: Work, member: Member) -> list[list[Button]]:
    """Return the keys for the operation in which the member last moved, a real one before an exercise."""
    out = own_responses(work, member, *OUT)
    latest = max(out, key=lambda one: (one.operation.exercise is None, one.stage_since), default=None)
    return keys_for(latest.stage, exercise=bool(latest.operation.exercise)) if latest else []
