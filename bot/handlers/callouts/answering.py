"""Handles a member's answers to polls, their details, and cars."""

import re
from collections.abc import Sequence
from datetime import datetime

from pydantic import BaseModel

from bot.cards.callouts.member_card import cars_card, mission_card
from bot.cards.callouts.words import CalloutTap
from bot.cards.common import named
from bot.conversation import runner
from bot.conversation.declaration import Ask, Context, Conversation
from bot.conversation.kinds import Count, Time, Until, Words, one_of
from bot.conversation.said import Said
from bot.engine import outbox
from bot.engine.card import note
from bot.engine.chase import waiting_on
from bot.engine.work import Refusal, Work, out_of_date
from bot.flows.callouts import answers, notices, travel
from bot.flows.callouts.answers import Detail, Transport
from bot.handlers.disambiguation import which
from bot.handlers.registry import ON_ACK, command, on_tap
from bot.handlers.scope import responds
from bot.parsing.times import NearlyATime, as_expected, looks_like_a_time, read_time
from bot.parsing.words import Unreadable, fold
from bot.rules.operations import NOT_HOME, must_be_active, must_speak_for, own_responses, response_of
from bot.rules.question_kinds import Asked
from bot.rules.requests import meeting_time
from bot.wording import Text, _
from db.models import Answer, Crew, Offer, Operation, Response, Stage

AFTER = re.compile(
    r"(?is)(?:\b(?:after|apr[eè]s|from|partir de|d[eè]s|pas avant|not before)|^(?:but|mais))\s+(.+)"
)
NOT_BEFORE = re.compile(
    r"(?is)(?:(?:\b(?:not|cannot|pas)|n['’]t)\b.{0,30}?\b(?:before|avant)|\b(?:only|seulement|juste))\s+(.+)"
)
# Words that set a condition of time without giving one that can be read.
ABOUT_TIME = re.compile(
    r"\b(?:later?|tard|retard|before|avant|after|apres|tomorrow|demain|tonight|soir|soiree|evening"
    r"|morning|matin|afternoon|noon|midi)\b"
)
# Those that put off a yes, even where no meeting time is set.
NOT_NOW = re.compile(
    r"^(?:(?:but|mais|only|seulement|juste),? )*(?:later|plus tard|after|apres|tomorrow|demain|tonight"
    r"|this evening|ce soir|a soir|en soiree|not before|not until|pas avant)\b"
)
UNTIL = re.compile(r"(?is)\b(?:until|till|jusqu.[aà])\s+(.+)")


def label(response: Response) -> Text:
    return named(response.operation)


def mine(work: Work, operation: Operation) -> Response:
    response = response_of(work, operation, work.member)
    if response is None:
        raise Refusal(_("You are not part of that operation."))
    return response


def polls(work: Work, said: Said, *, fall_back: bool = True) -> list[Response]:
    """Return the actor's polls that wait for an answer or, if none does, those that can still change."""
    asked = {one.subject_id for one in waiting_on(work, work.member) if one.kind == Asked.POLL}
    changeable = [
        one
        for one in own_responses(work, work.member, Stage.STANDBY, Stage.CALLED, Stage.RELEASED)
        if not one.operation.stood_down_at
    ]
    return [one for one in changeable if one.operation_id in asked] or (changeable if fall_back else [])


def _reads_as_time(work: Work, text: str) -> bool:
    try:
        return bool(read_time(text, work.said_at, work.settings.timezone))
    except Unreadable:
        return False


def nearly_a_time(work: Work, text: str) -> bool:
    try:
        read_time(text, work.said_at, work.settings.timezone)
    except Unreadable as error:
        return isinstance(error, NearlyATime)
    return False


def _time_after(work: Work, marker: re.Pattern[str], text: str) -> str | None:
    """Return the longest run of words after the marker that reads as a time."""
    found = marker.search(text)
    words = found[1].split()[:6] if found else []
    runs = (" ".join(words[:cut]).rstrip(",;") for cut in range(len(words), 0, -1))
    return next((run for run in runs if _reads_as_time(work, run)), None)


def _meeting_of(response: Response) -> list[datetime]:
    return [meeting_time(response.offer)] if response.offer else []


def _meeting(context: Context) -> list[datetime]:
    return _meeting_of(context.subject)


def _only_reading(work: Work, text: str | None, expected: Sequence[datetime] = ()) -> datetime | None:
    """Return the time that the text gives, unless it gives none or several."""
    readings = read_time(text, work.said_at, work.settings.timezone, arrival=True) if text else []
    readings = as_expected(readings, expected)
    return readings[0] if len(readings) == 1 and readings[0] > work.now else None


def say_yes(work: Work, response: Response, text: str) -> None:
    """Answer yes, reading the text as a condition, an arrival time or else a remark."""
    since = _time_after(work, NOT_BEFORE, text) or _time_after(work, AFTER, text)
    until = _time_after(work, UNTIL, text)
    arrival = text if not (since or until) and _reads_as_time(work, text) else None
    is_vague = not (since or until or arrival) and ABOUT_TIME.search(fold(text))
    if is_vague and (response.offer or NOT_NOW.search(fold(text))) and response.stage == Stage.STANDBY:
        # Counting them, or telling them to go, could be wrong, so they count once they have given the hour.
        answers.set_remark(work, response, text)
        outbox.reply(work, note(_("You are not counted yet. I need the time from which you can be there.")))
        runner.start(work, LATER, response)
        return
    if since:
        runner.start(work, LATER, response, since)
    else:
        answers.answer(
            work,
            response,
            Answer.YES,
            remark=None if arrival or until else text or None,
            arrives_at=_only_reading(work, arrival, _meeting_of(response)),
            until=_only_reading(work, until),
        )
    if arrival or until:
        runner.start(work, DETAILS, response, arrival or f"until: {until}")
    elif nearly_a_time(work, text):
        runner.start(work, DETAILS, response, text)
    elif not since and looks_like_a_time(text):
        runner.start(work, DETAILS, response)


def say_no(work: Work, response: Response, text: str) -> None:
    """Answer no. "No, but after 18:00" keeps its condition; "No, not from 14:00" is only a remark."""
    since = (
        None
        if re.search(r"(?i)\b(?:not|pas|plus)\b(?! (?:before|avant))", text)
        else _time_after(work, AFTER, text)
    )
    if since:
        runner.start(work, LATER, response, since)
    else:
        answers.answer(work, response, Answer.NO, remark=text or None)


class Later(BaseModel):
    since: datetime


def _must_answer(work: Work, response: Response) -> None:
    must_speak_for(work, response)
    must_be_active(response.operation)


LATER = Conversation(
    "later",
    lambda context: label(context.subject),
    Later,
    [Ask("since", _("Available from"), _("Available from when?"), Time((60, 120, 240), expected=_meeting))],
    lambda work, later, response: answers.answer(work, response, Answer.LATER, later.since),
    about=Response,
    check=_must_answer,
    is_over=lambda work, response: bool(response.operation.stood_down_at),
)


class Details(BaseModel):
    arrival: datetime | None = None
    until: datetime | None = None
    transport: Transport | None = None
    remark: str | None = None


def _take_detail(work: Work, details: Details, response: Response, field: str) -> None:
    if field == Detail.ARRIVAL and details.arrival:
        answers.set_arrival(work, response, details.arrival)
    elif field == Detail.UNTIL and details.until:
        answers.set_until(work, response, details.until)
    elif field == Detail.TRANSPORT and details.transport:
        answers.set_transport(work, response, details.transport)
    elif details.remark:
        answers.set_remark(work, response, details.remark)


DETAILS = Conversation(
    "details",
    lambda context: label(context.subject),
    Details,
    [
        Ask(
            "arrival",
            Detail.ARRIVAL,
            _("When would you arrive?"),
            Time((30, 60, 120), arrival=True, expected=_meeting),
            ["eta"],
        ),
        Ask("until", Detail.UNTIL, _("Until when can you stay?"), Time((240, 480, 720))),
        Ask("transport", Detail.TRANSPORT, _("How do you get there?"), one_of(Transport)),
        Ask("remark", Detail.REMARK, _("Anything dispatch should know?"), Words(300)),
    ],
    lambda work, details, response: outbox.present(work, mission_card, response.operation),
    about=Response,
    on_answer=_take_detail,
    is_over=lambda work, response: bool(response.operation.closed_at),
    optional=True,
)


@command("later", "plustard", _("Available later"), listed=responds, example="18:00")
def later(work: Work, said: Said) -> None:
    runner.start(
        work, LATER, which(work, said, polls(work, said), label, _("No poll waits on you.")), said.text
    )


@on_tap(CalloutTap.ANSWER)
def answer(work: Work, offer: Offer | None, operation: Operation, given: Answer) -> None:
    """Record the actor's answer, unless `offer`, the request that the card asked about, has changed."""
    if mine(work, operation).offer is not offer:
        raise out_of_date()
    answer_for(work, mine(work, operation), given)


@on_tap(CalloutTap.ANSWER_FOR)
def answer_for(work: Work, response: Response, given: Answer) -> None:
    if given == Answer.LATER:
        runner.start(work, LATER, response)
    else:
        answers.answer(work, response, given)


@on_tap(CalloutTap.DETAILS)
def give_details(work: Work, operation: Operation) -> None:
    runner.start(work, DETAILS, mine(work, operation))


on_tap(CalloutTap.NOTED)(notices.acknowledge)
ON_ACK[Asked.NOTICE] = ON_ACK[Asked.GO] = notices.acknowledge


class Seats(BaseModel):
    seats: int
    leaves: datetime | None = None


SEATS = Conversation(
    "seats",
    _("My car"),
    Seats,
    [
        Ask("seats", _("Seats"), _("How many seats do you have for others?"), Count(offered=(1, 2, 3, 4))),
        Ask("leaves", _("Departure"), _("When do you expect to leave?"), Time((0, 15, 30, 60))),
    ],
    lambda work, car, response: travel.offer_seats(work, response, car.seats, car.leaves),
    about=Response,
)


@command("car", "voiture", _("Cars and rides"), listed=responds)
def cars(work: Work, said: Said) -> None:
    going = [
        one for one in own_responses(work, work.member, Stage.STANDBY, *NOT_HOME) if one.answer != Answer.NO
    ]
    response = which(work, said, going, label, _("You are not part of an operation."))
    if said.text:
        runner.start(work, SEATS, response, said.text)
    else:
        show_cars(work, response.operation)


@on_tap(CalloutTap.CARS)
def show_cars(work: Work, operation: Operation) -> None:
    mine(work, operation)
    outbox.present(work, cars_card, operation)


@on_tap(CalloutTap.OFFER_SEATS)
def offer_seats(work: Work, operation: Operation) -> None:
    runner.start(work, SEATS, mine(work, operation))


@on_tap(CalloutTap.RIDE)
def ride(work: Work, operation: Operation, car: Crew | None) -> None:
    travel.ride_with(work, mine(work, operation), car)


class Away(BaseModel):
    until: datetime


AWAY = Conversation(
    "away",
    _("Away"),
    Away,
    [Ask("until", Detail.UNTIL, _("Away until when?"), Until((24 * 60, 48 * 60)))],
    lambda work, away, subject: answers.set_away(work, away.until),
)


@command("away", "absent", _("Away, or back"), listed=responds, example=_("[until when]"))
def away(work: Work, said: Said) -> None:
    until = work.member.away_until
    if until and until > work.now and not said.text:
        answers.set_away(work, None)
    else:
        runner.start(work, AWAY, text=said.text)
