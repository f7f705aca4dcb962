"""Gives and chases the order to go, and the order to turn around."""

from datetime import datetime

from bot.cards.callouts.member_card import mission_card
from bot.cards.callouts.words import crew_and_members
from bot.cards.common import named, with_phone
from bot.cards.reached import fate
from bot.engine import outbox
from bot.engine.card import Card
from bot.engine.chase import Chase, Rung
from bot.engine.fallback import reached
from bot.engine.timers import Alarm
from bot.engine.work import Priority, Work
from bot.flows import facts
from bot.flows.chasing import report_silent, then_slowly, who_phones
from bot.flows.operations import board, stages
from bot.rules import requests
from bot.rules.callouts import lacks_command, with_a_place
from bot.rules.desks import group_dispatchers
from bot.rules.operations import base, dispatchers, responses
from bot.rules.question_kinds import Asked
from bot.wording import Hour, _, dotted
from db.models import Member, Operation, Question, Request, Response, Stage


def _report_unconfirmed(work: Work, operation: Operation, silent: list[Question]) -> None:
    """Report those who never replied to the order apart from those who did and have said nothing since."""
    replied = _have_replied(work, operation)
    titles = {
        False: _("📞 Told to go, and no reply: {operation}"),
        True: _("📞 Agreed to go, and no word since: {operation}"),
    }
    for has_replied, title in titles.items():
        if quiet := [one.member for one in silent if (one.member in replied) == has_replied]:
            callers = group_dispatchers(work, quiet)
            report_silent(work, operation, callers, title.filled(operation=named(operation)), quiet)


def _have_replied(work: Work, operation: Operation) -> set[Member]:
    """Return those who acknowledged their present order, set off, or were sent on their own yes."""
    questions = work.all(Question, kind=Asked.GO, subject_id=operation.id)
    found = set()
    for response in responses(work, operation, Stage.CALLED, Stage.EN_ROUTE):
        since = response.stage_since
        asked = [one for one in questions if one.member is response.member and one.asked_at >= since]
        was_asked_at_once = any(one.asked_at == since for one in asked)
        if response.stage == Stage.EN_ROUTE or not was_asked_at_once or any(one.answered_by for one in asked):
            found.add(response.member)
    return found


def _order_not_delivered(work: Work, operation: Operation, question: Question) -> None:
    member = question.member
    title = _("📞 Phone {name}: the order to go did not reach them", name=with_phone(member))
    reach = reached.of_questions(work, [question])[member]
    if reach.sent or reach.to_try:
        title = _(
            "📞 Phone {name} to confirm the order to go: {how}",
            name=with_phone(member),
            how=fate(work, reach),
        )
    outbox.tell(
        work,
        who_phones(work, operation, group_dispatchers(work, [member]), [member]),
        Card(title, [named(operation)]),
        Priority.PAGE,
        topic=f"unsent:{operation.id}",
        merge=True,
    )


def _list_incoming(work: Work, operation: Operation, silent: list[Question]) -> None:
    """Tell base and dispatch who has not acknowledged: those on the road, and those who had not left."""
    fates = reached.of_questions(work, silent)
    titles = {
        Stage.EN_ROUTE: _("⚠️ Still incoming, turn-around not acknowledged: {operation}"),
        Stage.CALLED: _("⚠️ Told not to leave, and no reply: {operation}"),
    }
    for stage, title in titles.items():
        lines = {
            one.member: dotted(
                with_phone(one.member),
                one.stage,
                crew_and_members(work, one.car) if one.car and one.car.seats else None,
                Hour(one.arrives_at),
                fate(work, fates[one.member]),
            )
            for one in responses(work, operation, stage)
            if one.member in fates
        }
        officers = [*base(work, operation), *dispatchers(work, operation), *group_dispatchers(work, lines)]
        for officer in who_phones(work, operation, officers, list(lines)):
            others = [line for member, line in lines.items() if member is not officer]
            card = Card(title.filled(operation=named(operation)), others)
            topic = f"incoming:{operation.id}:{stage}"
            outbox.tell(work, officer, card, Priority.SAFETY, topic=topic, merge=True)


def _has_not_left(work: Work, response: Response) -> None:
    operation = response.operation
    if response.stage == Stage.CALLED and response.member not in turning(work, operation):
        GO.close(work, operation, [response.member])
        GO.ask(work, operation, [response.member])


GO = Chase(
    Asked.GO,
    Operation,
    mission_card,
    Priority.PAGE,
    [
        Rung(lambda timers: timers.poll_reminder),
        Rung(lambda timers: timers.poll_reminder, _report_unconfirmed),
        *then_slowly(_report_unconfirmed),
    ],
    on_unreachable=_order_not_delivered,
)
TURN_AROUND = Chase(
    Asked.TURN_AROUND,
    Operation,
    mission_card,
    Priority.SAFETY,
    [
        Rung(lambda timers: timers.poll_reminder / 2),
        Rung(lambda timers: timers.poll_reminder / 2, _list_incoming),
        *then_slowly(_list_incoming),
    ],
    on_unreachable=lambda work, operation, question: _list_incoming(work, operation, [question]),
)
NOT_LEFT = Alarm("not_left", Response, _has_not_left)


def turning(work: Work, operation: Operation) -> set[Member]:
    return {question.member for question in TURN_AROUND.waiting(work, operation)}


def placed(work: Work, operation: Operation, *, gone_too: bool = True) -> list[Response]:
    """Return the responses that the level, or a confirmed answer to a request, gives a place to."""
    if operation.stood_down_at or lacks_command(operation):
        return []
    found = with_a_place(work, operation, gone_too=gone_too)
    for request in work.all(Request, operation_id=operation.id):
        for offer in request.offers if requests.is_live(request) else ():
            found += requests.confirmed_volunteers(work, offer)
    return list(dict.fromkeys(found))


def send_those_due(work: Work, operation: Operation) -> None:
    """Tell everyone who has a place to go, and tell those being turned around who have one to go on."""
    recalled = turning(work, operation)
    wanted = placed(work, operation, gone_too=bool(recalled))
    reprieved = [one.member for one in wanted if one.member in recalled]
    if reprieved:
        TURN_AROUND.close(work, operation, reprieved)
        GO.ask(work, operation, reprieved)
    send(work, operation, [response for response in wanted if response.stage == Stage.STANDBY])


def send(work: Work, operation: Operation, going: list[Response]) -> None:
    if going:
        stages.change_all(work, going, Stage.CALLED)
        expect_departure(work, going[0], *going[1:])
        # Someone who has just answered is looking at the card.
        GO.ask(work, operation, [one.member for one in going if one.member is not work.actor])
        board.changed(work, operation, *(one.member for one in going if one.member is work.actor))
        facts.sent_or_freed(work, going)


def expect_departure(work: Work, response: Response, *others: Response) -> None:
    """Set the timer that asks each member again if they are still at home when they should have arrived."""

    def deadline(one: Response) -> datetime:
        due = one.arrives_at or (requests.meeting_time(one.offer) if one.offer else None)
        return due if due and due > work.now else work.now + work.settings.timers.follow_up

    NOT_LEFT.set_each(work, {one: deadline(one) for one in (response, *others)})


def acknowledge(work: Work, response: Response) -> bool:
    """Take the member's word that they saw the order to go, and return whether it was waiting for that.

    They are asked again if they still have not left when they should have.
    """
    was_asked = GO.answer(work, response.operation, response.member)
    if was_asked and response.stage == Stage.CALLED:
        expect_departure(work, response)
    return was_asked


def turn_around(work: Work, operation: Operation, recalled: list[Response]) -> None:
    """Order these people to turn around or not to leave, those on the road first."""
    people = [one.member for one in sorted(recalled, key=lambda one: one.stage != Stage.EN_ROUTE)]
    GO.close(work, operation, people)
    TURN_AROUND.ask(work, operation, people)
    board.changed(work, operation)


def recall_the_unplaced(work: Work, operation: Operation, among: list[Response]) -> list[Response]:
    wanted = placed(work, operation)
    recalled = [one for one in among if one.stage in (Stage.CALLED, Stage.EN_ROUTE) and one not in wanted]
    turn_around(work, operation, recalled)
    return recalled


def hold(work: Work, operation: Operation) -> None:
    """Follow the loss of a commander: those who have not left wait, and those who have are warned."""
    waiting = [
        one for one in responses(work, operation, Stage.CALLED) if one.member not in turning(work, operation)
    ]
    GO.close(work, operation, [response.member for response in waiting])
    stages.change_all(work, waiting, Stage.STANDBY)
    outbox.show(work, [response.member for response in waiting], mission_card, operation)
    title = _(
        "⚠️ {operation} has no commander for now. Stay in touch with dispatch.", operation=named(operation)
    )
    outbox.tell_others(
        work, [one.member for one in responses(work, operation, Stage.EN_ROUTE)], Card(title), Priority.PAGE
    )


def announce_change(work: Work, operation: Operation, concerned: list[Response], card: Card) -> None:
    """Announce a new time or place. Those who were told to go must show that they have seen it."""
    outbox.tell_others(work, [response.member for response in concerned], card, Priority.PAGE)
    going = [
        one
        for one in concerned
        if one.stage in (Stage.CALLED, Stage.EN_ROUTE) and one.member is not work.actor
    ]
    people = [one.member for one in going if one.member not in turning(work, operation)]
    GO.close(work, operation, people)
    GO.ask(work, operation, people)
    if going:
        expect_departure(work, *going)
