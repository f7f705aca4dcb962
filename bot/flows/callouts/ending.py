"""Stands an operation down, turns people around, closes dispatch and closes the operation."""

from bot.cards.callouts.lists import closing_card, dispatched_by, hand_over_card
from bot.cards.callouts.member_card import mission_card, notice_card
from bot.cards.callouts.words import rescue_goes_on
from bot.cards.common import labelled, named, outside_number
from bot.cards.requests.request_card import police_contacts
from bot.engine import outbox
from bot.engine.card import Card
from bot.engine.chase import Chase, Rung
from bot.engine.work import Priority, Refusal, Work, out_of_date
from bot.flows import facts
from bot.flows.callouts import command, dispatch, notices
from bot.flows.chasing import then_slowly
from bot.flows.operations import board, desk_pages, events, orders, polling
from bot.rules.accountability import open_maydays, running_roll_calls
from bot.rules.desks import group_desk, group_dispatchers, only
from bot.rules.operations import (
    NOT_HOME,
    dispatchers,
    must_be_active,
    must_be_open,
    must_run,
    responses,
)
from bot.rules.question_kinds import Asked
from bot.wording import ByMedium, Text, _, dotted
from db.models import Member, Operation, Outcome, Response, Role, Stage, SummonsKind

CLOSING = Chase(
    Asked.CLOSING,
    Operation,
    closing_card,
    Priority.NOTICE,
    [Rung(lambda timers: timers.follow_up, repeats=True)],
    is_event=False,
)
HAND_OVER = Chase(
    Asked.HAND_OVER,
    Operation,
    hand_over_card,
    Priority.PAGE,
    [
        Rung(lambda timers: timers.step_reminder),
        Rung(lambda timers: timers.step_reminder, notices.report_silent_groups),
        *then_slowly(notices.report_silent_groups),
    ],
)


def concerned(work: Work, operation: Operation) -> list[Member]:
    """Return everyone but the actor who has heard of the operation and is not done with it."""
    unaware = outbox.never_left(work, mission_card, operation)
    done = (Stage.HOME, Stage.RELEASED)
    heard = [one for one in responses(work, operation) if one.answer or one.member not in unaware]
    heard.sort(key=lambda one: one.stage not in NOT_HOME)
    people = [one.member for one in heard if one.stage not in done]
    return [one for one in dict.fromkeys([*people, *_officers(work, operation)]) if one is not work.actor]


def _officers(work: Work, operation: Operation) -> list[Member]:
    groups = group_dispatchers(work, [one.member for one in responses(work, operation)])
    return [
        *(post.member for post in operation.posts),
        *outbox.readers(work, notice_card, operation),
        *groups,
    ]


def stand_down(work: Work, operation: Operation, outcome: Outcome) -> None:
    must_run(work, operation)
    must_be_active(operation)
    end_response(work, operation, outcome)
    outbox.show(work, work.actor, closing_card, operation, Priority.REPLY)


def end_response(work: Work, operation: Operation, outcome: Outcome) -> None:
    """Stand the operation down with no check of authority, as when its last request is withdrawn."""
    told = concerned(work, operation)
    operation.stood_down_at = work.now
    operation.outcome = outcome
    events.STOOD_DOWN.record(work, operation, outcome=outcome)
    for chase in (polling.POLL, orders.GO, notices.NOTICE):
        chase.close(work, operation)
    command.seek(work, operation)
    for page in desk_pages.open_summonses(work, operation, SummonsKind.DISPATCHER, SummonsKind.SUPERVISOR):
        desk_pages.end(work, page)
    polling.release(
        work, operation, [one for one in responses(work, operation, Stage.CALLED) if one.member is work.actor]
    )
    in_trouble = [mayday.subject for mayday in open_maydays(work, operation) if mayday.subject]
    recalled = [
        one
        for one in responses(work, operation, Stage.CALLED, Stage.EN_ROUTE)
        if one.member not in in_trouble
    ]
    orders.turn_around(work, operation, recalled)
    on_scene = [one.member for one in responses(work, operation, Stage.ON_SCENE)]
    _tell_the_scene(work, operation, on_scene, in_trouble)
    reached = {*on_scene, *in_trouble, *(one.member for one in recalled)}
    title = _("{outcome}. Stand down: {operation}", outcome=outcome, operation=named(operation))
    rescue = rescue_goes_on(work, operation)
    thanks = (
        _("Nobody else is to go for the search. Thank you.")
        if rescue
        else _("Nobody else is to go. Thank you.")
    )
    outbox.tell(
        work, [one for one in told if one not in reached], Card(title, [rescue, thanks]), Priority.PAGE
    )
    facts.stood_down(work, operation, told)
    board.changed_for_all(work, operation)
    _ask_to_close(work, operation)


def _tell_the_scene(
    work: Work, operation: Operation, on_scene: list[Member], in_trouble: list[Member]
) -> None:
    """Tell those on scene. With a MAYDAY open, the first thing that they read is that its rescue goes on."""
    outcome = operation.outcome
    name = named(operation)
    advice = ByMedium(
        _("Follow command's instructions, and say when you leave."),
        _("Follow command's instructions. On your page, say when you leave."),
    )
    card = Card(_("{outcome}. Stand down: {operation}", outcome=outcome, operation=name), [advice])
    if rescue := rescue_goes_on(work, operation):
        ended = _("Only the search has ended: {operation} ({outcome}).", operation=name, outcome=outcome)
        card = Card(rescue, [ended, _("If you are part of the rescue, carry on."), advice])
        own = Card(_("🆘 Your MAYDAY stays open, and the rescue goes on."), [ended])
        outbox.tell_others(work, in_trouble, own, Priority.SAFETY)
    outbox.tell_others(work, [one for one in on_scene if one not in in_trouble], card, Priority.SAFETY)


def _ask_to_close(work: Work, operation: Operation) -> None:
    if responses(work, operation, *NOT_HOME):
        CLOSING.close(work, operation)
    elif operation.posts or responses(work, operation):
        CLOSING.ask(work, operation, dispatchers(work, operation))
    else:  # nobody ever took it up, so there is nobody to ask
        operation.dispatch_closed_at = operation.closed_at = work.now
        events.CLOSED.record(work, operation)
        board.review_pins(work, operation)


def after_movement(work: Work, response: Response) -> None:
    """Follow a move made after the stand-down: turn the member around, reopen dispatch or ask to close."""
    operation = response.operation
    if not operation.stood_down_at:
        return
    if response.stage in (Stage.CALLED, Stage.EN_ROUTE):
        orders.turn_around(work, operation, [response])
    if response.stage in NOT_HOME and not response.accepted_by:
        dispatch.reopen(work, operation)
    _settle_hand_overs(work, operation)
    _ask_to_close(work, operation)


def _unaccepted(work: Work, operation: Operation) -> list[Response]:
    return [response for response in responses(work, operation, *NOT_HOME) if not response.accepted_by]


def _settle_hand_overs(work: Work, operation: Operation) -> None:
    asked = [question.member for question in HAND_OVER.waiting(work, operation)]
    if asked:
        left = _unaccepted(work, operation)
        HAND_OVER.close(work, operation, [one for one in asked if not dispatched_by(work, one, left)])


def _must_be_stood_down(operation: Operation) -> None:
    must_be_open(operation)
    if not operation.stood_down_at:
        raise Refusal(ByMedium(_("Stand down first: /standdown."), _("Stand down first.")))


def ask_groups(work: Work, operation: Operation) -> None:
    must_run(work, operation)
    _must_be_stood_down(operation)
    asked = group_dispatchers(work, [response.member for response in _unaccepted(work, operation)])
    HAND_OVER.ask(work, operation, asked)
    outbox.confirm(work, _("Asked: {names}", names=asked or _("nobody")))


def accept(work: Work, response: Response) -> None:
    """Record that the actor, a group dispatcher, will follow this member home."""
    operation = response.operation
    _must_be_stood_down(operation)
    only(work.actor in group_desk(work, response.member).members, _("the member's group dispatcher"))
    if response.stage not in NOT_HOME or response.accepted_by:
        raise out_of_date()
    response.accepted_by = work.member
    events.ACCEPTED.record(work, operation, response, member=response.member)
    _settle_hand_overs(work, operation)
    board.changed(work, operation)
    if not _unaccepted(work, operation):
        outbox.show(work, dispatchers(work, operation), closing_card, operation, Priority.NOTICE)


def _must_be_free_to_close(work: Work, operation: Operation, blocking: list[Response]) -> None:
    must_run(work, operation)
    _must_be_stood_down(operation)
    if open_maydays(work, operation):
        raise Refusal(_("A MAYDAY is open. Nothing closes until the commander has cancelled it."))
    if running_roll_calls(work, operation):
        raise Refusal(_("⚠️ A PAR is still running."))
    if blocking:
        raise Refusal(_("Not home yet: {names}", names=[response.member for response in blocking]))


def close_dispatch(work: Work, operation: Operation) -> None:
    _must_be_free_to_close(work, operation, _unaccepted(work, operation))
    if operation.dispatch_closed_at:
        raise Refusal(_("Dispatch is closed."))
    _close_dispatch(work, operation, _("Dispatch is closed: {operation}", operation=named(operation)))


def _close_dispatch(work: Work, operation: Operation, title: Text) -> None:
    followed = [
        dotted(one.member, _("accepted by {name}", name=one.accepted_by))
        for one in responses(work, operation, *NOT_HOME)
    ]
    outbox.tell_others(work, _officers(work, operation), Card(title, followed))
    if not operation.dispatch_closed_at:
        operation.dispatch_closed_at = work.now
        events.DISPATCH_CLOSED.record(work, operation)
        dispatch.stop_base_contact(work, operation)
        if agencies := _agencies(work, operation):
            outbox.reply(
                work, Card(_("📞 Dispatch is closed. Tell these, and the press if it was informed"), agencies)
            )
    board.changed(work, operation)


def _agencies(work: Work, operation: Operation) -> list[Text]:
    contacts = work.settings.contacts.items()
    agent = operation.callout.intake.get("agent") if operation.callout else None
    listed = [
        labelled(Role(name) if name in list(Role) else name, number)
        for name, number in contacts
        if name != "chair"
    ]
    listed += [labelled(_("Responsible agent"), agent), *police_contacts(work, operation)]
    return [outside_number(work, line) for line in listed if line]


def close(work: Work, operation: Operation) -> None:
    _must_be_free_to_close(work, operation, responses(work, operation, *NOT_HOME))
    _close_dispatch(work, operation, _("✅ {operation} is closed", operation=named(operation)))
    operation.closed_at = work.now
    events.CLOSED.record(work, operation)
    for chase in (orders.TURN_AROUND, CLOSING, HAND_OVER, command.TRANSFER):
        chase.close(work, operation)
    for page in desk_pages.open_summonses(work, operation):
        desk_pages.end(work, page)
    dispatch.close_questions(work, operation)
    facts.closed(work, operation)
    outbox.present(work, closing_card, operation)
