"""Records a member's answer to a poll, and the details that come with it."""

from datetime import datetime
from enum import StrEnum

from bot.cards.callouts.member_card import mission_card, state_of
from bot.cards.callouts.words import CalloutTap
from bot.cards.common import named
from bot.engine import outbox
from bot.engine.card import note
from bot.engine.journal import Behalf
from bot.engine.timers import Alarm
from bot.engine.work import Priority, Refusal, Work
from bot.flows import facts
from bot.flows.callouts import command, dispatch, notices, travel
from bot.flows.operations import board, events, orders, polling, stages
from bot.rules.callouts import lapses_at
from bot.rules.cover import is_counted_on
from bot.rules.operations import OUT, must_be_active, must_speak_for, own_responses
from bot.rules.requests import can_be_there, meeting_time
from bot.wording import _, labels
from db.models import Answer, Response, Stage


class Transport(StrEnum):
    OWN = "own"
    NEEDS_RIDE = "needs_ride"
    BY_AIR = "by_air"


class Detail(StrEnum):
    ARRIVAL = "arrival"
    UNTIL = "until"
    TRANSPORT = "transport"
    REMARK = "remark"


labels(
    Transport,
    {Transport.OWN: _("my own way"), Transport.NEEDS_RIDE: _("needs a ride"), Transport.BY_AIR: _("by air")},
)
labels(
    Detail,
    {
        Detail.ARRIVAL: _("Arrival"),
        Detail.UNTIL: _("Until"),
        Detail.TRANSPORT: _("Transport"),
        Detail.REMARK: _("Remark"),
    },
)


def _becomes_available(work: Work, response: Response) -> None:
    operation = response.operation
    if response.answer == Answer.LATER and response.stage == Stage.STANDBY and not operation.stood_down_at:
        response.answer = Answer.YES
        response.available_from = None
        orders.send_those_due(work, operation)
        facts.availability_changed(work, response, False)
        board.changed(work, operation, response.member)


AVAILABLE = Alarm("available", Response, _becomes_available)


def answer(
    work: Work,
    response: Response,
    given: Answer,
    since: datetime | None = None,
    remark: str | None = None,
    *,
    arrives_at: datetime | None = None,
    until: datetime | None = None,
) -> None:
    """Record the member's own answer, or one that a dispatcher got by phone.

    The times that come with a yes are stored first, so that nobody is given a place that they cannot take.
    """
    operation = response.operation
    member = response.member
    must_speak_for(work, response)
    must_be_active(operation)
    if response.stage in OUT:
        raise Refusal(_("{name} is already {stage}. /leaving turns back.", name=member, stage=response.stage))
    if given == Answer.LATER and (since is None or since <= work.now):
        given = Answer.YES
        since = None
    was_counted = is_counted_on(work, response)
    was_called = response.stage == Stage.CALLED
    was_later = response.answer == Answer.LATER
    lapses = lapses_at(operation, response, since or work.now)
    response.answered_at = response.answered_at if response.answer == given else work.said_at
    response.answer = given
    response.available_from = since
    response.remark = remark or response.remark
    response.lapses_at = lapses
    if response.available_until and response.available_until <= (since or work.now):
        response.available_until = None
    if given == Answer.YES and response.offer and not can_be_there(work, response.offer, response):
        response.arrives_at = response.available_until = None  # a fresh yes is for the time that is asked
    if not was_called:  # otherwise the change of time decides whether they keep their place
        response.arrives_at = arrives_at or response.arrives_at
        response.available_until = until or response.available_until
    response.recorded_by = None if member is work.actor else work.actor
    if given != Answer.YES or not was_called:
        stages.change(work, response, Stage.STANDBY)
    events.ANSWERED.record(work, operation, response, Behalf(member), answer=given, condition=(since, remark))
    polling.POLL.answer(work, operation, member)
    if was_called:
        orders.acknowledge(work, response)
    if given != Answer.YES:
        orders.TURN_AROUND.answer(work, operation, member)
    if since or was_later:
        AVAILABLE.set(work, response, since)
    if member is work.actor and member.grants:
        notices.acknowledge_for_group(work, operation)
    if given != Answer.YES:
        travel.leave_car(work, response)
        command.on_withdrawal(work, response)
        if was_called and response.offer is None:
            travel.tell_dispatch(work, response, _("⚠️ {name} can no longer go", name=member))
    orders.send_those_due(work, operation)
    facts.answered(work, response, was_counted)
    board.changed(work, operation)
    if member is work.actor:
        outbox.present(work, mission_card, operation)
        if work.origin and work.origin.tapped_copy:
            # The toast says it at once. Redrawing the card would take the slot of someone not yet paged.
            work.toast = state_of(work, response)[0]
            work.origin.redraw = Priority.NOTICE
    else:
        recorded = _("{officer} recorded your answer for {operation}: {answer}. You can change it.")
        outbox.tell(
            work, member, note(recorded.filled(officer=work.actor, operation=named(operation), answer=given))
        )
        outbox.refresh(work, mission_card, operation, member)
        outbox.confirm(work, _("{name}: {standing}", name=member, standing=given))


def set_until(work: Work, response: Response, until: datetime) -> None:
    was_counted = is_counted_on(work, response)
    response.available_until = until
    _record_detail(work, response, Detail.UNTIL, until)
    travel.reconsider_place(work, response, was_counted)


def set_remark(work: Work, response: Response, remark: str) -> None:
    response.remark = remark
    _record_detail(work, response, Detail.REMARK, remark)
    facts.availability_changed(work, response, False)


def set_transport(work: Work, response: Response, transport: Transport) -> None:
    response.needs_ride = transport == Transport.NEEDS_RIDE
    response.by_air = transport == Transport.BY_AIR
    _record_detail(work, response, Detail.TRANSPORT, transport)
    dispatch.watch_ride_home(work, response)
    if response.needs_ride:
        travel.tell_dispatch(work, response, _("{name} needs a ride", name=response.member))


def set_arrival(work: Work, response: Response, arrives_at: datetime) -> None:
    _record_detail(work, response, Detail.ARRIVAL, arrives_at)
    travel.expect_at(work, response, arrives_at)
    orders.expect_departure(work, response)


def _record_detail(work: Work, response: Response, detail: Detail, value: datetime | str) -> None:
    must_speak_for(work, response)
    events.DETAIL.record(
        work, response.operation, response, Behalf(response.member), detail=detail, value=value
    )
    board.changed(work, response.operation, response.member)


def set_away(work: Work, until: datetime | None) -> None:
    """Mark the actor as away until that time, so that they are not polled. None ends the absence."""
    work.member.away_until = until
    if until:
        events.AWAY.record(work, None, work.member, time=until)
        outbox.reply(
            work, note(_("You will not be polled until {time}. /away ends that sooner.", time=until))
        )
        _ask_about_earlier_answers(work, until)
    else:
        events.BACK.record(work, None, work.member)
        outbox.reply(work, note(_("✅ You will be polled again.")))


def _ask_about_earlier_answers(work: Work, until: datetime) -> None:
    """Point out each yes that the absence contradicts, to the member and to those who count on them."""
    for response in own_responses(work, work.member, Stage.STANDBY, Stage.CALLED):
        operation = response.operation
        offer = response.offer
        is_willing = response.answer in (Answer.YES, Answer.LATER) and not operation.stood_down_at
        if not is_willing or (offer and meeting_time(offer) >= until):
            continue
        with work.about(operation):
            still = _(
                "⚠️ Your yes still counts for {operation}. Can you still go?", operation=named(operation)
            )
            outbox.reply(
                work, note(still, CalloutTap.ANSWER.button(_("Change to no"), offer, operation, Answer.NO))
            )
            if response.stage == Stage.CALLED or is_counted_on(work, response):
                news = _(
                    "⚠️ {name} is counted on, and now says: away until {time}", name=work.member, time=until
                )
                travel.tell_dispatch(work, response, news)
