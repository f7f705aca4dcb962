"""The kinds of question that can wait on someone. The names are stored."""

from enum import StrEnum


class Asked(StrEnum):
    REQUEST_STEP = "request_step"
    OFFER = "offer"
    NOTICE = "notice"
    POLL = "poll"
    GO = "go"
    SUMMONS = "summons"
    EQUIPMENT = "equipment"
    TRANSFER = "transfer"
    BULLETIN = "bulletin"
    STATEMENT = "statement"
    BASE_CONTACT = "base_contact"
    RIDE_HOME = "ride_home"
    TURN_AROUND = "turn_around"
    HAND_OVER = "hand_over"
    CLOSING = "closing"
    SIGNATURE = "signature"
    BRIEFING = "briefing"
    MESSAGE = "message"
    CHECK_IN = "check_in"
    MAYDAY = "mayday"
    RESCUE = "rescue"
    PAR = "par"
