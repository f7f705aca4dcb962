"""Lists all that a wall screen and the API may show. The docstrings are the API's reference."""

from datetime import datetime
from enum import StrEnum
from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field
from pydantic.json_schema import SkipJsonSchema

from db.models import OperationKind, Outcome, Phase, PostKind, Reason, Role

# Words for the page, in no language yet. They are never written as JSON.
ForThePage = Annotated[SkipJsonSchema[Any], Field(exclude=True)]


class Shown(BaseModel):
    confidential: ForThePage = None  # filled in only for an officer who is signed in


class OpenMayday(Shown):
    """An open MAYDAY. `name` is empty for someone who is not a member, or who may be hiding."""

    name: str | None
    team: str | None
    operation: str | None
    exercise: bool
    declared_at: datetime
    acknowledged_by: str | None
    air_until: datetime | None


class Absence(StrEnum):
    PAR_MISSING = "par_missing"
    OVERDUE = "overdue"
    ROLL_CALL = "roll_call"
    PAR_WAITING = "par_waiting"
    INCOMING = "incoming"
    TOLD_TO_STAY = "told_to_stay"


class Unaccounted(Shown):
    """Someone missing from a PAR or a centre's roll call, overdue, or yet to acknowledge a turn-around."""

    reason: Absence
    name: str
    team: str | None
    operation: str
    exercise: bool
    since: datetime | None


class Tally(Shown):
    """A running PAR."""

    accounted_for: int
    total: int
    team: str | None = None  # for a PAR of one team
    exercise: bool = False
    real: bool = False  # a real PAR on the scene of an exercise
    operation: str | None = None


class WaitingAlert(Shown):
    """A page to the alert officers that nobody has taken."""

    sent_at: datetime
    paged: int
    exercise: bool


class Poll(Shown):
    """A poll's counts, without walk-ins or removed members. `committed` counts only those who said yes."""

    polled: int = 0
    answered: int = 0
    said_yes: int = 0
    committed: int = 0


class Officer(Shown):
    post: PostKind
    name: str


class Need(Shown):
    """A need. `kind` is a qualification, empty for anyone; for a request, it is a kind of searcher."""

    kind: str
    request: int | None
    needed: int
    committed: int
    label: ForThePage = None


class Arrival(Shown):
    """People expected together, or who came in the last hour. `at` is empty if they gave no time."""

    names: list[str]
    at: datetime | None
    arrived: bool


class Standing(StrEnum):
    ON_SCENE = "on_scene"
    EN_ROUTE = "en_route"
    CALLED = "called"
    AVAILABLE = "available"
    LATER = "later"
    HOMEWARD = "homeward"
    HOME = "home"
    RELEASED = "released"
    UNAVAILABLE = "unavailable"
    SILENT = "silent"


class People(Shown):
    """The people in one state. Those who said no, or nothing, are counted and not named."""

    state: Standing
    count: int
    names: list[str]


class Unit(Shown):
    """A car, led by its driver, or a team."""

    name: str | None
    leader: str
    people: int
    state: Standing
    due_at: datetime | None
    last_contact_at: datetime | None
    overdue: bool


class Link(Shown):
    """One step of a request's chain."""

    step: Literal["ask", "relay", "answer", "report", "confirm", "acknowledge"]
    role: Role
    state: Literal["done", "waiting", "ahead"]
    at: datetime | None


class DistrictAnswer(Shown):
    """A district's answer to a request. `offered` is empty until it has answered."""

    district: str | None
    offered: int | None


class Chain(Shown):
    """A request for volunteers."""

    id: int
    reason: Reason
    exercise: bool
    needed: int
    found: int
    needed_at: datetime
    links: list[Link]
    districts: list[DistrictAnswer]


class Progress(Shown):
    """A role's checklist. With no role, the one that all staff share."""

    role: Role | None
    carried_by: list[str]
    done: int
    steps: int
    held: bool
    label: ForThePage = None


class Evacuation(Shown):
    """A centre's event. While someone may be hiding, all but the centre and the phase is withheld."""

    centre: str | None
    phase: Phase
    withheld: bool = False
    staff: int | None = None
    out: int | None = None
    yet_to_acknowledge: int | None = None
    checklists: list[Progress] = []


class Mark(Shown):
    """The base, a clue or a track by its number, or someone on scene by their last known position."""

    kind: Literal["base", "mayday", "missing", "person", "traveller", "clue", "track"]
    label: str
    latitude: float
    longitude: float
    at: datetime | None


class Board(Shown):
    """An operation. Its title, places, phones, intake and log are confidential, and never given."""

    number: str
    kind: OperationKind
    exercise: bool
    state: Literal["open", "stood_down", "closed"]
    level: int | None
    outcome: Outcome | None
    opened_at: datetime
    lacks_commander: bool
    officers: list[Officer]
    maydays: list[OpenMayday]
    unaccounted: list[Unaccounted]
    par: list[Tally]
    needs: list[Need]
    poll: Poll = Poll()
    arrivals: list[Arrival]
    people: list[People]
    cars: list[Unit]
    teams: list[Unit]
    requests: list[Chain]
    evacuation: Evacuation | None
    positions: list[Mark]
    not_reached: int = 0  # of the silent, those for whom the poll has left by no channel
