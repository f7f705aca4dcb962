"""Resumes an operation that was stood down, under the same number."""

from datetime import timedelta

from bot.cards.callouts.board import board_card
from bot.cards.callouts.words import CalloutTap
from bot.cards.common import named
from bot.engine import outbox
from bot.engine.card import Card
from bot.engine.work import Priority, Refusal, Work
from bot.flows import facts
from bot.flows.callouts import command, dispatch, ending, opening, responsible_agent
from bot.flows.operations import board, events, orders, polling, posts, stages
from bot.rules import callouts as rules
from bot.rules.desks import only
from bot.rules.operations import COMMITTED, commander, people, response_of, responses, runs
from bot.rules.requests import is_live
from bot.rules.strength import recruitable
from bot.wording import _
from db.models import Answer, Member, Offer, OfferState, Operation, OperationKind, Response, Role, Stage

ANSWERS_HOLD_FOR = timedelta(hours=1)  # after a longer pause, everyone at home is asked afresh


def must_be_able_to_resume(work: Work, operation: Operation) -> None:
    if operation.kind != OperationKind.RESPONSE:
        raise Refusal(_("{number} is not a callout.", number=operation.number))
    who = (_("the operation's commander, alert officer or dispatcher"), Role.AREA_COMMAND)
    only(runs(work, work.member, operation), *who)
    if operation.exercise and operation.exercise.ended_at:
        raise Refusal(_("That exercise has ended."))
    if not operation.stood_down_at:
        raise Refusal(_("Operation {number} is under way.", number=operation.number))


def resume(work: Work, operation: Operation) -> None:
    """Undo the stand-down: those still out go on, and those at home are asked again."""
    must_be_able_to_resume(work, operation)
    answers_hold = work.now - (operation.stood_down_at or work.now) <= ANSWERS_HOLD_FOR
    turning = orders.turning(work, operation)
    if operation.closed_at:
        board.review_pins(work, operation)
    operation.stood_down_at = operation.outcome = None
    operation.dispatch_closed_at = operation.closed_at = None
    events.RESUMED.record(work, operation)
    for chase in (ending.CLOSING, ending.HAND_OVER, orders.TURN_AROUND):
        chase.close(work, operation)
    for response in responses(work, operation):
        response.accepted_by = None
    facts.resuming(work, operation, answers_hold=answers_hold)
    _check_command(work, operation)
    at_home = [one for one in responses(work, operation) if _must_be_asked(work, one, answers_hold)]
    _poll_again(work, operation, at_home)
    _announce(work, operation, {one.member for one in at_home})
    _send_on(work, operation, [one for one in responses(work, operation) if one.member in turning])
    if operation.callout:
        opening.page(work, operation, operation.callout, None)
    orders.send_those_due(work, operation)
    facts.resumed(work, operation)
    responsible_agent.watch(work, operation)
    if people(work, operation, Stage.ON_SCENE):
        dispatch.start_base_contact(work, operation)
    board.changed_for_all(work, operation)
    outbox.present(work, board_card, operation)


def _check_command(work: Work, operation: Operation) -> None:
    """Vacate the post of a commander who has left since the stand-down, unless others are still on scene."""
    chief = commander(operation)
    response = response_of(work, operation, chief) if chief else None
    if response is None or response.stage in COMMITTED:
        return
    if chief is work.actor and response.stage == Stage.RELEASED:  # by their own stand-down
        stages.change(work, response, Stage.STANDBY)
    elif people(work, operation, Stage.ON_SCENE):
        command.on_withdrawal(work, response)
    else:
        operation.command_on_scene = False
        for kind in posts.COMMAND_POSTS:
            posts.vacate(work, operation, kind)


def _must_be_asked(work: Work, response: Response, answers_hold: bool) -> bool:
    if response.stage != Stage.STANDBY:
        return response.stage in (Stage.RELEASED, Stage.HOME)
    keeps_command = response.member is work.actor is commander(response.operation)
    return not keeps_command and (response.answer is None or not answers_hold)


def _poll_again(work: Work, operation: Operation, at_home: list[Response]) -> None:
    """Poll each for the request that they answered if it still stands, or else for the callout."""
    free = set(recruitable(work, operation)) - {work.actor}
    called = set(rules.reach(work, operation.callout, operation).polled) if operation.callout else set()
    asked: dict[Offer | None, list[Member]] = {}
    for response in at_home:
        offer = response.offer
        if offer and (offer.state == OfferState.RELEASED or not is_live(offer.request)):
            offer = None
        if response.member in free and (offer or response.member in called):
            asked.setdefault(offer, []).append(response.member)
        elif response.stage == Stage.STANDBY and response.answer in (Answer.YES, Answer.LATER):
            stages.change(work, response, Stage.RELEASED)
    for offer, members in asked.items():
        if offer:
            offer.polled_at = work.now
        polling.poll(work, operation, members, offer)


def _announce(work: Work, operation: Operation, asked_again: set[Member]) -> None:
    title = _("▶️ The search resumes: {operation}", operation=named(operation))
    homeward = people(work, operation, Stage.HOMEWARD)
    back = CalloutTap.MOVE.button(_("I am going back"), operation, Stage.HOMEWARD, Stage.EN_ROUTE)
    choice = _("If you can go back, say so. Otherwise carry on home.")
    outbox.tell_others(work, homeward, Card(title, [choice], [back]), Priority.PAGE)
    willing = [one.member for one in responses(work, operation, Stage.STANDBY) if one.answer != Answer.NO]
    others = [
        *people(work, operation, *COMMITTED),
        *(one for one in willing if one not in asked_again),
        *(post.member for post in operation.posts),
    ]
    card = Card(title, [_("The stand-down no longer applies.")])
    outbox.tell_others(work, [one for one in others if one not in homeward], card, Priority.PAGE)


def _send_on(work: Work, operation: Operation, recalled: list[Response]) -> None:
    """Give a fresh order to those who had not yet acknowledged turning around."""
    if rules.lacks_command(operation):
        orders.hold(work, operation)
        return
    unplaced = orders.recall_the_unplaced(work, operation, recalled)
    going = [one for one in recalled if one not in unplaced]
    orders.GO.ask(work, operation, [one.member for one in going])
    for response in going:
        orders.expect_departure(work, response)
