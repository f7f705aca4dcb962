"""Runs a page to a desk, which the first of its holders takes."""

from collections.abc import Sequence

from bot.cards.callouts.dispatch import summons_card
from bot.cards.callouts.lists import silent_officers
from bot.cards.common import named, numbers_to_call, outside_number, went_to
from bot.engine import outbox
from bot.engine.card import Card, note
from bot.engine.chase import Chase, Rung, latest_questions
from bot.engine.work import Priority, Refusal, Work
from bot.flows.chasing import then_slowly
from bot.flows.operations import board, events, posts
from bot.rules.desks import Desk, desk, desk_above, only
from bot.rules.operations import alert_officers, base, dispatchers, helps_run
from bot.rules.question_kinds import Asked
from bot.wording import _, dotted
from db.models import Member, Operation, PostKind, Question, Role, Summons, SummonsKind

DESKS = {
    SummonsKind.ALERT_OFFICER: Role.ALERT_OFFICER,
    SummonsKind.NO_COMMANDER: Role.AREA_COMMAND,
    SummonsKind.CONFLICT: Role.AREA_COMMAND,
    SummonsKind.DISPATCHER: Role.DISPATCHER,
    SummonsKind.SUPERVISOR: Role.DISPATCH_SUPERVISOR,
    SummonsKind.DISPATCH_PROBLEM: Role.DISPATCH_SUPERVISOR,
    SummonsKind.EQUIPMENT: Role.DISPATCHER,
}
FILLS_POST = {
    SummonsKind.DISPATCHER: PostKind.DISPATCHER,
    SummonsKind.SUPERVISOR: PostKind.DISPATCH_SUPERVISOR,
}


def _nobody_took_it(work: Work, summons: Summons, silent: list[Question]) -> None:
    if summons.kind == SummonsKind.NO_COMMANDER:
        _cannot_respond(work, summons)
        return
    quiet = [question.member for question in silent]
    title = _("📞 Nobody has taken your page: {kind}", kind=summons.kind)
    if others := [one for one in quiet if one is not summons.sent_by]:
        outbox.tell(work, summons.sent_by, silent_officers(title, others), Priority.PAGE)
    if summons.kind not in FILLS_POST:  # the alert officer already holds those posts
        asked = list(latest_questions(work, Asked.SUMMONS, summons))
        SUMMONS.ask(work, summons, _next_to_page(work, summons, asked))


def _next_to_page(work: Work, summons: Summons, asked: list[Member]) -> list[Member]:
    """Return the desk's new holders and the next desk up. With none left, an alert goes to dispatch."""
    paged = desk(work, DESKS[summons.kind])
    circles = [[*paged.members, *desk_above(work, Desk(paged.wanted, paged.role, asked, [])).members]]
    if summons.kind == SummonsKind.ALERT_OFFICER:
        circles += [desk(work, role).members for role in (Role.DISPATCH_SUPERVISOR, Role.DISPATCHER)]
    fresh = (
        [one for one in dict.fromkeys(circle) if one not in (*asked, summons.sent_by)] for circle in circles
    )
    return next(filter(None, fresh), [])


def _cannot_respond(work: Work, summons: Summons) -> None:
    if operation := summons.operation:
        events.CANNOT_RESPOND.record(work, operation)
        area = desk(work, Role.AREA_COMMAND)
        officers = alert_officers(work, operation)
        others = numbers_to_call(work, area) if set(area.members) - set(officers) else None
        chair = outside_number(work, work.settings.contacts.get("chair")) or others
        lines = [
            _("There is no commander and no agency representative. The search for one goes on."),
            _("Please phone: {numbers}", numbers=chair) if chair else _("/command takes command yourself."),
        ]
        title = _("⛔ The network cannot respond yet: {operation}", operation=named(operation))
        outbox.tell(work, alert_officers(work, operation), Card(title, lines), Priority.PAGE)


SUMMONS = Chase(
    Asked.SUMMONS,
    Summons,
    summons_card,
    Priority.PAGE,
    [
        Rung(lambda timers: timers.step_reminder),
        Rung(lambda timers: timers.step_reminder, _nobody_took_it),
        *then_slowly(_nobody_took_it),
    ],
)
EQUIPMENT = Chase(
    Asked.EQUIPMENT,
    Summons,
    summons_card,
    Priority.NOTICE,
    [Rung(lambda timers: timers.follow_up, repeats=True)],
)


def open_summonses(work: Work, operation: Operation, *kinds: SummonsKind) -> list[Summons]:
    of_kind = Summons.kind.in_(kinds or list(SummonsKind))
    return work.all(Summons, Summons.operation_id == operation.id, of_kind, Summons.ended_at.is_(None))


def recipients(work: Work, kind: SummonsKind, operation: Operation | None) -> Desk:
    paged = desk(work, DESKS[kind])
    if kind == SummonsKind.EQUIPMENT and operation:
        return Desk(paged.wanted, paged.wanted, dispatchers(work, operation), [])
    return paged


def may_page(work: Work, member: Member, kind: SummonsKind, operation: Operation | None) -> bool:
    if kind == SummonsKind.ALERT_OFFICER:
        return True
    if operation is None or operation.closed_at or kind in (SummonsKind.NO_COMMANDER, *FILLS_POST):
        return False
    at_base = helps_run(work, member, operation) or Role.INCIDENT_STAFF in member.roles
    return at_base or (kind == SummonsKind.DISPATCH_PROBLEM and Role.GROUP_DISPATCHER in member.roles)


def page(
    work: Work,
    kind: SummonsKind,
    operation: Operation | None,
    text: str,
    files: Sequence[dict[str, str]] = (),
) -> None:
    """Page a desk at the actor's request, with any files."""
    only(may_page(work, work.member, kind, operation), _("the operation's officers"))
    paged = recipients(work, kind, operation)
    summons = summon(work, kind, operation, paged.members, text)
    for file in files:
        others = [one for one in paged.members if one is not work.actor]
        outbox.send_file(work, others, file, dotted(kind, work.member), Priority.PAGE)
    if work.actor not in paged.members:
        outbox.show(work, work.actor, summons_card, summons, Priority.REPLY)
    if paged.role != paged.wanted:
        outbox.reply(work, note(went_to(paged)))


def summon(
    work: Work, kind: SummonsKind, operation: Operation | None, officers: list[Member], text: str = ""
) -> Summons:
    """Create a page to these officers and chase it, with no check of authority."""
    by_hand = text != ""
    sender = work.actor if by_hand or operation is None else next(iter(alert_officers(work, operation)), None)
    summons = work.add(Summons(kind=kind, operation=operation, text=text, sent_by=sender, sent_at=work.now))
    events.SUMMONED.record(work, operation, summons, kind=kind, text=text)
    SUMMONS.ask(work, summons, officers)
    if operation:
        board.changed(work, operation)
    return summons


def _must_be_asked(work: Work, summons: Summons) -> None:
    if summons.taken_by:
        raise Refusal(_("{name} has already taken it.", name=summons.taken_by))
    if summons.ended_at:
        raise Refusal(_("No longer needed."))
    only(SUMMONS.answer(work, summons, work.member), DESKS[summons.kind])


def take(work: Work, summons: Summons) -> None:
    if summons.kind == SummonsKind.NO_COMMANDER:
        raise Refusal(_("Name an agency representative, or say that you have nobody to name."))
    _must_be_asked(work, summons)
    others = [question.member for question in SUMMONS.waiting(work, summons)]
    SUMMONS.close(work, summons)
    summons.taken_by = work.member
    events.SUMMONS_TAKEN.record(work, summons.operation, summons, kind=summons.kind)
    if summons.kind == SummonsKind.EQUIPMENT:
        EQUIPMENT.ask(work, summons, [work.member])
    else:
        summons.ended_at = work.now
    if summons.kind in FILLS_POST and summons.operation:
        posts.fill(work, summons.operation, FILLS_POST[summons.kind], work.member)
    else:
        outbox.tell_others(
            work,
            summons.sent_by,
            note(_("✅ {name} took your page: {kind}", name=work.member, kind=summons.kind)),
        )
    if summons.kind == SummonsKind.ALERT_OFFICER:
        outbox.tell(work, others, note(_("101 {name} has taken the call.", name=work.member)))
    outbox.refresh(work, summons_card, summons)
    if summons.kind != SummonsKind.EQUIPMENT:
        outbox.present(work, summons_card, summons)


def finish(work: Work, summons: Summons) -> None:
    """End a page because the equipment was supplied, or because area command has nobody to name."""
    operation = summons.operation
    if summons.kind == SummonsKind.NO_COMMANDER:
        _must_be_asked(work, summons)
        if not SUMMONS.waiting(work, summons):
            _cannot_respond(work, summons)
        return
    if summons.ended_at or operation is None or summons.kind != SummonsKind.EQUIPMENT:
        raise Refusal(_("No longer needed."))
    only(
        work.actor in (summons.sent_by, summons.taken_by) or helps_run(work, work.member, operation),
        _("the operation's officers"),
    )
    end(work, summons)
    events.EQUIPMENT_FILLED.record(work, operation, summons, text=summons.text)
    outbox.tell_others(
        work,
        [summons.sent_by, *base(work, operation)],
        note(_("✅ Equipment supplied: {text}", text=summons.text)),
    )
    board.changed(work, operation)


def end(work: Work, summons: Summons) -> None:
    summons.ended_at = work.now
    SUMMONS.close(work, summons)
    EQUIPMENT.close(work, summons)
    outbox.refresh(work, summons_card, summons)
