"""Opens a callout, changes its level and records its intake."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from bot.cards.callouts.board import board_card
from bot.cards.callouts.member_card import mission_card
from bot.cards.common import named
from bot.engine import outbox
from bot.engine.card import Card, note
from bot.engine.journal import Behalf
from bot.engine.work import Priority, Refusal, Work
from bot.flows.callouts import command, notices
from bot.flows.operations import board, desk_pages, events, orders, polling, posts
from bot.rules import callouts as rules
from bot.rules.callouts import Level, level_for, level_of, polls
from bot.rules.desks import desk, groups_under
from bot.rules.operations import (
    NOT_HOME,
    commander,
    must_be_active,
    must_help_run,
    must_run,
    proposed_number,
    responses,
)
from bot.rules.strength import has_lapsed
from bot.wording import _
from db.models import (
    Answer,
    Callout,
    Group,
    Member,
    Operation,
    OperationKind,
    Place,
    PostKind,
    Response,
    Role,
    Stage,
)


@dataclass(frozen=True)
class Plan:
    """A level to set, for the chosen groups or else for all."""

    level: Level
    groups: list[Group] = field(default_factory=list)
    availability: bool = False
    needs: Mapping[str, int] | None = None

    def applied_to(self, before: Callout) -> Callout:
        """Return an unsaved copy of the callout with this plan applied."""
        after = Callout(only_district_id=before.only_district_id, only_group_id=before.only_group_id)
        after.needs = dict(before.needs if self.needs is None else self.needs)
        after.level = self.level
        after.group_levels = {}
        if self.groups:
            # The others are polled when anyone is sent, and otherwise only notified.
            others = Level.ALERT if self.level >= Level.OVERHEAD else Level.NOTIFICATION
            after.level = before.level or others
            after.group_levels = {
                **before.group_levels,
                **{str(group.id): int(self.level) for group in self.groups},
            }
        after.asks_availability = self.availability or after.top_level >= Level.OVERHEAD
        return after


def open_callout(
    work: Work, plan: Plan, title: str, place: Place | None, intake: Mapping[str, str]
) -> Operation:
    rules.must_be_able_to_open(work)
    callout = plan.applied_to(rules.scope_of(work, work.member))
    callout.intake = dict(intake)
    operation = Operation(number=proposed_number(work), kind=OperationKind.RESPONSE, title=title, place=place)
    operation.opened_at = work.now
    operation.callout = callout
    operation.exercise = work.exercise
    work.add(operation)
    events.OPENED.record(work, operation, level=plan.level, title=title)
    if plan.level > Level.ALERT:
        events.PERMISSION.record(work, operation)
    posts.seat(work, operation, PostKind.ALERT_OFFICER, work.member)
    if Role.DISPATCHER in work.member.roles:
        posts.seat(work, operation, PostKind.DISPATCHER, work.member)
    outbox.show(work, work.member, board_card, operation, Priority.REPLY)
    page(work, operation, callout, None)
    return operation


def change_level(work: Work, operation: Operation, plan: Plan) -> None:
    must_run(work, operation)
    must_be_active(operation)
    callout = callout_of(operation)
    before = Callout(
        level=callout.level,
        group_levels=callout.group_levels,
        asks_availability=callout.asks_availability,
        needs=callout.needs,
    )
    after = plan.applied_to(callout)
    callout.level = after.level
    callout.group_levels = after.group_levels
    callout.needs = after.needs
    callout.asks_availability = after.asks_availability
    # On scene the level is the commander's decision, whoever enters it.
    decider = Behalf(commander(operation) if operation.command_on_scene else None)
    event = events.GROUP_LEVEL_SET if plan.groups else events.LEVEL_SET
    event.record(work, operation, None, decider, level=plan.level, groups=plan.groups)
    if plan.level > Level.ALERT >= before.top_level:
        events.PERMISSION.record(work, operation)
    news = _("Level of {operation}: {level}", operation=named(operation), level=plan.level)
    outbox.tell_others(
        work, [post.member for post in operation.posts], Card(news, [plan.groups or None]), Priority.PAGE
    )
    _tell_those_affected(work, operation, callout, before)
    page(work, operation, callout, before)
    outbox.present(work, board_card, operation)


def callout_of(operation: Operation) -> Callout:
    if operation.callout is None:
        raise Refusal(_("{number} answers a request, and has no level or intake.", number=operation.number))
    return operation.callout


def _tell_those_affected(work: Work, operation: Operation, callout: Callout, before: Callout) -> None:
    everyone = [one for one in responses(work, operation) if one.offer is None]
    moved = [one for one in everyone if level_for(callout, one.member) != level_for(before, one.member)]
    lowered = [one for one in moved if level_for(callout, one.member) < level_for(before, one.member)]
    fewer = [
        one
        for one in everyone
        if callout.needs != before.needs and level_for(callout, one.member) == Level.LIMITED
    ]
    # Without a commander nobody has a place yet, and those who set off anyway are left to go on.
    judged = [
        one
        for one in lowered + fewer
        if commander(operation) or level_for(callout, one.member) < Level.OVERHEAD
    ]
    recalled = orders.recall_the_unplaced(work, operation, judged)
    dropped = [one.member for one in moved if not polls(callout, level_for(callout, one.member))]
    polling.POLL.close(work, operation, dropped)
    wanted = orders.placed(work, operation)
    turning = orders.turning(work, operation)
    going = [one for one in wanted if one.stage == Stage.STANDBY or one.member in turning]
    officers = [post.member for post in operation.posts]
    for response in moved:
        if _is_asked_anew(work, response, callout, before):
            polling.POLL.close(work, operation, [response.member])
        elif (
            response not in (*recalled, *going)
            and response.member not in officers
            and response.stage in (Stage.STANDBY, *NOT_HOME)
        ):
            level = level_for(callout, response.member)
            news = _("Level of {operation}: {level}", operation=named(operation), level=level)
            outbox.tell(work, response.member, note(news), Priority.PAGE)
    outbox.refresh(work, mission_card, operation)


def _is_asked_anew(work: Work, response: Response, callout: Callout, before: Callout) -> bool:
    """Return whether to poll again: at a higher level, a no, a silence or a lapsed answer does not stand."""
    if level_for(callout, response.member) <= level_for(before, response.member):
        return False
    stands = response.answer in (Answer.YES, Answer.LATER) and not has_lapsed(response, work.now)
    return response.stage in (Stage.RELEASED, Stage.HOME) or (response.stage == Stage.STANDBY and not stands)


def page(work: Work, operation: Operation, callout: Callout, before: Callout | None) -> None:
    """Poll and notify those whom the callout newly concerns. With no `before`, that is everyone."""
    reach = rules.reach(work, callout, operation)
    known = {response.member: response for response in responses(work, operation)}
    asked = {question.member for question in polling.POLL.waiting(work, operation)}

    def must_ask(member: Member) -> bool:
        response = known.get(member)
        if member is work.actor or member in asked or response is None:
            return member is not work.actor and member not in asked
        unanswered = response.stage == Stage.STANDBY and response.answer is None
        return unanswered or (before is not None and _is_asked_anew(work, response, callout, before))

    def is_news(dispatcher: Member) -> bool:
        groups = [dispatcher.group, *groups_under(dispatcher, Role.GROUP_DISPATCHER)]
        changed = before is None or any(
            group is None or level_of(callout, group) != level_of(before, group) for group in groups
        )
        return changed and dispatcher is not work.actor

    fresh = [member for member in reach.polled if must_ask(member)]
    polling.poll(work, operation, fresh)
    notified = [
        one for desk in reach.desks if work.actor not in desk.members for one in desk.members if is_news(one)
    ]
    notices.NOTICE.close(work, operation, notified)
    notices.NOTICE.ask(work, operation, notified)
    if callout.asks_availability and not (before and before.asks_availability):
        _staff_dispatch(work, operation)
    command.seek(work, operation)
    orders.send_those_due(work, operation)


def _staff_dispatch(work: Work, operation: Operation) -> None:
    for kind, post in desk_pages.FILLS_POST.items():
        officers = [one for one in desk(work, desk_pages.DESKS[kind]).holders if one is not work.actor]
        if officers and not operation.holder(post) and not desk_pages.open_summonses(work, operation, kind):
            desk_pages.summon(work, kind, operation, officers)


def record_intake(work: Work, operation: Operation, name: str, text: str) -> None:
    must_help_run(work, operation)
    callout = callout_of(operation)
    callout.intake = {**callout.intake, name: text}
    events.INTAKE.record(work, operation, field=name, text=text)


def set_place(work: Work, operation: Operation, place: Place) -> None:
    must_help_run(work, operation)
    operation.place = place
    events.INTAKE.record(work, operation, field="place", text=place)
    going = responses(work, operation, Stage.CALLED, Stage.EN_ROUTE)
    title = _("📍 Meet at {place}", place=place)
    outbox.tell_others(work, [one.member for one in going], Card(title, [named(operation)]), Priority.PAGE)
    board.changed_for_all(work, operation)


def rate_urgency(work: Work, operation: Operation, factor: str, score: int) -> None:
    must_help_run(work, operation)
    callout = callout_of(operation)
    callout.urgency = {**callout.urgency, factor: score}
    events.INTAKE.record(work, operation, field=factor, text=score)
    board.changed(work, operation)
