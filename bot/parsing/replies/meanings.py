"""The states in which a reply is read, and what it can mean."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import StrEnum, auto


class State(StrEnum):
    """What the sender was last asked, or is in the middle of."""

    POLLED = auto()
    TOLD_TO_GO = auto()
    EN_ROUTE = auto()
    ON_SCENE = auto()
    HOMEWARD = auto()
    CHECK_IN = auto()
    RECEIPT = auto()
    COORDINATOR = auto()
    DECISION = auto()


class Meaning(StrEnum):
    YES = auto()
    LATER = auto()
    NO = auto()
    ACK = auto()
    EN_ROUTE = auto()
    ARRIVED = auto()
    ETA = auto()
    LEAVING = auto()
    HOME = auto()
    OK = auto()
    OFFER = auto()
    THANKS = auto()
    POLL = auto()  # a coordinator wants the district polled
    COMMAND = auto()  # takes command, which implies a yes


@dataclass(frozen=True)
class Reply:
    """What a message says. Its times are in UTC."""

    meaning: Meaning | None  # None: not clear, so nothing may change
    likely: tuple[Meaning, ...] = ()  # when not clear: what to offer as buttons first
    since: datetime | None = None  # LATER: free from then; None means that the hour must be asked
    arrives_at: datetime | None = None  # YES, COMMAND, EN_ROUTE, ETA and OFFER
    late_by: timedelta | None = None  # an ETA given as a delay
    until: datetime | None = None  # "good till 21:00"
    at: datetime | None = None  # "arrived 13:40": when the move was made
    count: int | None = None  # OFFER
    remark: str = ""  # the words left over, as typed
    why: str = ""  # the rule that decided
