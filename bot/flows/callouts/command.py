"""Settles who commands: finding a commander, the first to arrive, and transfers."""

from bot.cards.callouts.dispatch import transfer_card
from bot.cards.callouts.member_card import mission_card
from bot.cards.common import named, with_phone
from bot.engine import outbox
from bot.engine.card import note
from bot.engine.chase import Chase, Rung
from bot.engine.timers import Alarm
from bot.engine.work import Priority, Refusal, Work
from bot.flows import facts
from bot.flows.chasing import report_silent, then_slowly
from bot.flows.facts import Movement
from bot.flows.operations import board, desk_pages, events, orders, polling, posts, stages
from bot.rules.callouts import commanders_polled, lacks_command, may_command
from bot.rules.desks import acts_as, desk, is_reachable, only
from bot.rules.operations import (
    commander,
    dispatchers,
    must_be_open,
    must_run,
    on_scene_elsewhere,
    people,
)
from bot.rules.question_kinds import Asked
from bot.wording import _
from db.models import Answer, Member, Operation, PostKind, Question, Response, Role, Stage, SummonsKind


def _page_area_command(work: Work, operation: Operation) -> None:
    if lacks_command(operation) and not desk_pages.open_summonses(work, operation, SummonsKind.NO_COMMANDER):
        desk_pages.summon(work, SummonsKind.NO_COMMANDER, operation, desk(work, Role.AREA_COMMAND).members)


def _offer_unanswered(work: Work, operation: Operation, silent: list[Question]) -> None:
    title = _("📞 The offer of command has no answer: {operation}", operation=named(operation))
    callers = [commander(operation), *dispatchers(work, operation)]
    report_silent(work, operation, callers, title, [question.member for question in silent])


def _warn_of_absence(work: Work, operation: Operation, *, again: bool = True) -> None:
    """Warn that the commander has left. They keep the post, so that the scene always has a commander."""
    chief = commander(operation)
    on_scene = people(work, operation, Stage.ON_SCENE)
    if chief is None or chief in on_scene or not on_scene or operation.stood_down_at:
        return
    warning = _(
        "⚠️ {name} left {operation} and still has command. /post transfers it.",
        name=chief,
        operation=named(operation),
    )
    told = [chief, *(one for one in on_scene if Role.COMMANDER in one.roles), *dispatchers(work, operation)]
    outbox.tell(
        work, told + (desk(work, Role.AREA_COMMAND).members if again else []), note(warning), Priority.PAGE
    )
    timers = work.settings.timers
    ABSENT.set(work, operation, work.now + (timers.follow_up if again else timers.checkin_grace))


ABSENT = Alarm("absent_commander", Operation, _warn_of_absence)
NO_COMMANDER = Alarm("no_commander", Operation, _page_area_command)
TRANSFER = Chase(
    Asked.TRANSFER,
    Operation,
    transfer_card,
    Priority.PAGE,
    [
        Rung(lambda timers: timers.step_reminder),
        Rung(lambda timers: timers.step_reminder, _offer_unanswered),
        *then_slowly(_offer_unanswered),
    ],
)


def seek(work: Work, operation: Operation) -> None:
    """Seek a commander: page area command at once if none could still accept, or else after a wait."""
    if not lacks_command(operation):
        NO_COMMANDER.set(work, operation, None)
        for page in desk_pages.open_summonses(work, operation, SummonsKind.NO_COMMANDER):
            desk_pages.end(work, page)
    elif not _might_accept(work, operation):
        _page_area_command(work, operation)
    elif NO_COMMANDER.due_at(work, operation) is None:
        NO_COMMANDER.set(work, operation, work.now + work.settings.timers.poll_reminder)


def _might_accept(work: Work, operation: Operation) -> list[Member]:
    willing = [one.member for one in commanders_polled(work, operation) if one.answer in (None, Answer.YES)]
    willing += [post.member for post in operation.posts]
    return [one for one in willing if Role.COMMANDER in one.roles and is_reachable(one)]


def take(work: Work, operation: Operation) -> None:
    must_be_open(operation)
    if TRANSFER.waiting(work, operation) and TRANSFER.waiting(work, operation)[0].member is work.actor:
        answer_offer(work, operation, True)
        return
    only(may_command(work, work.member), Role.COMMANDER)
    holder = operation.holder(PostKind.COMMANDER)
    if holder is work.actor:
        raise Refusal(_("You already have command of {operation}.", operation=named(operation)))
    if holder:
        raise Refusal(
            _(
                "{name} has command, and can transfer it. "
                "Until a commander is on scene, the first to arrive takes it.",
                name=holder,
            )
        )
    _must_be_free(work, operation, work.member)
    _install(work, operation, work.member)


def _must_be_free(work: Work, operation: Operation, member: Member) -> None:
    if member.id in on_scene_elsewhere(work, operation):
        raise Refusal(_("{name} is on scene in another operation.", name=member))


def offer(work: Work, operation: Operation, member: Member) -> None:
    """Offer command to a commander or, from area command, the agency representative's post to anyone."""
    must_run(work, operation)
    holder = operation.holder(PostKind.COMMANDER)
    by_area_command = acts_as(work, work.member, Role.AREA_COMMAND)
    if member is commander(operation):
        raise Refusal(_("{name} already has command.", name=member))
    if may_command(work, member):
        only(
            not operation.command_on_scene or work.actor is commander(operation) or by_area_command,
            holder,
            Role.AREA_COMMAND,
        )
    elif holder or not by_area_command:
        raise Refusal(
            _(
                "{name} is not a qualified commander. "
                "While there is none, area command can name an agency representative.",
                name=member,
            )
        )
    _must_be_free(work, operation, member)
    events.COMMAND_OFFERED.record(work, operation, member=member)
    TRANSFER.close(work, operation)
    outbox.refresh(work, transfer_card, operation)
    if member is work.actor:
        _install(work, operation, member)
        return
    TRANSFER.ask(work, operation, [member])
    for page in desk_pages.open_summonses(work, operation, SummonsKind.NO_COMMANDER):
        desk_pages.end(work, page)
    if lacks_command(operation):  # should they stay silent, area command is paged anew
        NO_COMMANDER.set(work, operation, work.now + 2 * work.settings.timers.step_reminder)
    outbox.reply(work, note(_("{name} is asked to accept. Nothing changes until they do.", name=member)))


def answer_offer(work: Work, operation: Operation, accepted: bool) -> None:
    must_be_open(operation)
    if not TRANSFER.answer(work, operation, work.member):
        raise Refusal(_("No offer of command waits on you."))
    if accepted:
        _must_be_free(work, operation, work.member)
        _install(work, operation, work.member)
        return
    events.COMMAND_REFUSED.record(work, operation)
    news = _("{name} cannot take command of {operation}.", name=work.member, operation=named(operation))
    outbox.tell_others(work, [commander(operation), *dispatchers(work, operation)], note(news), Priority.PAGE)
    _page_area_command(work, operation)


def after_movement(work: Work, movement: Movement) -> None:
    """Follow a commander's arrival on scene, or their leaving it."""
    response = movement.response
    if response.stage == Stage.ON_SCENE:
        on_arrival(work, response)
    elif response.stage in (Stage.HOMEWARD, Stage.HOME):
        on_withdrawal(work, response)


def on_arrival(work: Work, response: Response) -> None:
    """Give command to the first commander who arrives on scene."""
    operation = response.operation
    member = response.member
    if member is operation.holder(PostKind.COMMANDER):
        operation.command_on_scene = True
    elif Role.COMMANDER in member.roles and not operation.command_on_scene:
        _install(work, operation, member)


def on_withdrawal(work: Work, response: Response) -> None:
    """Follow up when the commander says no after all, turns back or leaves the scene."""
    operation = response.operation
    member = response.member
    if member is commander(operation) and not operation.stood_down_at:
        operation.command_on_scene = False
        if people(work, operation, Stage.ON_SCENE):
            _warn_of_absence(work, operation, again=False)
            return
        for kind in posts.COMMAND_POSTS:
            posts.vacate(work, operation, kind)
        news = _("⚠️ {name} withdrew: {operation} has no commander.", name=member, operation=named(operation))
        outbox.tell_others(work, dispatchers(work, operation), note(news), Priority.PAGE)
        able = [one for one in _might_accept(work, operation) if one is not member]
        outbox.show(work, able, mission_card, operation)
        if lacks_command(operation):
            orders.hold(work, operation)
        facts.commander_withdrew(work, operation, member)
    seek(work, operation)


def _install(work: Work, operation: Operation, member: Member) -> None:
    kind = PostKind.COMMANDER if may_command(work, member) else PostKind.AGENCY_REPRESENTATIVE
    before = commander(operation)
    response = board.enlist(work, operation, member)
    operation.command_on_scene = kind == PostKind.COMMANDER and response.stage == Stage.ON_SCENE
    if response.stage in (Stage.STANDBY, Stage.RELEASED, Stage.HOME):
        response.answer = Answer.YES
        response.answered_at = work.now
        response.available_from = None
        response.available_until = response.lapses_at = None
        stages.change(work, response, Stage.STANDBY)
    polling.POLL.answer(work, operation, member)
    TRANSFER.close(work, operation)
    ABSENT.set(work, operation, None)
    outbox.refresh(work, transfer_card, operation)
    officers = [post.member for post in operation.posts]
    posts.fill(work, operation, kind, member)
    if kind == PostKind.COMMANDER:
        posts.vacate(work, operation, PostKind.AGENCY_REPRESENTATIVE)
    if before:
        out = people(work, operation, Stage.EN_ROUTE, Stage.ON_SCENE)
        news = _(
            "Command of {operation} passes to {name}.", operation=named(operation), name=with_phone(member)
        )
        outbox.tell(work, [one for one in out if one not in (member, *officers)], note(news))
    seek(work, operation)
    orders.send_those_due(work, operation)
    if member is work.actor and response.stage == Stage.CALLED:
        outbox.present(work, mission_card, operation)
    board.changed(work, operation, *(one.member for one in commanders_polled(work, operation)))
    facts.poll_changed(work, {response.offer})  # taking command is a yes
    facts.command_taken(work, operation)


def appoint(work: Work, operation: Operation, kind: PostKind, member: Member) -> None:
    must_run(work, operation)
    if kind in posts.COMMAND_POSTS:
        offer(work, operation, member)
        return
    posts.fill(work, operation, kind, member)
    for page in desk_pages.open_summonses(work, operation):
        if desk_pages.FILLS_POST.get(page.kind) == kind:
            desk_pages.end(work, page)
    facts.officer_named(work, operation)
    if member is not work.actor:
        told = (
            _("✅ {name} was told.")
            if is_reachable(member)
            else _("⚠️ Rappel cannot reach {name}. Phone them.")
        )
        outbox.reply(work, note(told.filled(name=member if is_reachable(member) else with_phone(member))))
