"""Runs dispatch's other duties: bulletins, talking to base, rides home and the log."""

from collections.abc import Sequence

from bot.cards.callouts.dispatch import base_contact_card, bulletin_card, ride_home_card
from bot.cards.common import named, short
from bot.cards.requests.request_card import request_card
from bot.engine import outbox
from bot.engine.card import Card, note
from bot.engine.chase import Chase, Rung
from bot.engine.timers import Alarm
from bot.engine.work import Priority, Refusal, Work
from bot.flows.chasing import report_silent, then_slowly
from bot.flows.facts import Movement
from bot.flows.operations import board, events
from bot.parsing.places import read_place
from bot.rules.accountability import open_maydays
from bot.rules.desks import group_dispatchers, only
from bot.rules.operations import (
    NOT_HOME,
    OUT,
    alert_officers,
    base,
    commander,
    dispatchers,
    helps_run,
    must_be_open,
    must_help_run,
    people,
    response_of,
    responses,
)
from bot.rules.question_kinds import Asked
from bot.wording import _, dotted
from db.models import (
    Bulletin,
    BulletinKind,
    Member,
    Operation,
    PostKind,
    Question,
    Response,
    Stage,
)


def _bulletin_unread(work: Work, bulletin: Bulletin, silent: list[Question]) -> None:
    title = _("📞 Your bulletin is not acknowledged: {text}", text=short(bulletin.text))
    report_silent(work, bulletin.operation, [bulletin.sent_by], title, [one.member for one in silent])


def _base_not_called(work: Work, operation: Operation, silent: list[Question]) -> None:
    supervisor = operation.holder(PostKind.DISPATCH_SUPERVISOR)
    title = _("📞 Dispatch has not talked to base: {operation}", operation=named(operation))
    callers = [supervisor] if supervisor else alert_officers(work, operation)
    report_silent(work, operation, callers, title, [one.member for one in silent], Priority.NOTICE)


def _base_contact_due(work: Work, operation: Operation) -> None:
    if people(work, operation, Stage.ON_SCENE) and not operation.dispatch_closed_at:
        BASE_CONTACT.close(work, operation)
        BASE_CONTACT.ask(
            work, operation, [one for one in dispatchers(work, operation) if one is not commander(operation)]
        )
        start_base_contact(work, operation)


BULLETIN = Chase(
    Asked.BULLETIN,
    Bulletin,
    bulletin_card,
    Priority.PAGE,
    [
        Rung(lambda timers: timers.poll_reminder),
        Rung(lambda timers: timers.poll_reminder, _bulletin_unread),
        *then_slowly(_bulletin_unread),
    ],
    on_unreachable=lambda work, bulletin, question: outbox.refresh(
        work, bulletin_card, bulletin, bulletin.sent_by
    ),
)
BASE_CONTACT = Chase(
    Asked.BASE_CONTACT,
    Operation,
    base_contact_card,
    Priority.NOTICE,
    [
        Rung(lambda timers: timers.checkin_grace),
        Rung(lambda timers: timers.checkin_grace, _base_not_called),
        *then_slowly(_base_not_called),
    ],
)
BASE_CONTACT_DUE = Alarm("base_contact", Operation, _base_contact_due)
RIDE_HOME = Chase(
    Asked.RIDE_HOME,
    Response,
    ride_home_card,
    Priority.NOTICE,
    [Rung(lambda timers: timers.follow_up, repeats=True)],
)


def bulletin_recipients(work: Work, operation: Operation, kind: BulletinKind) -> list[Member]:
    groups = group_dispatchers(work, people(work, operation))
    out = [] if kind == BulletinKind.CALL_IN else people(work, operation, *NOT_HOME)
    return [member for member in dict.fromkeys([*out, *groups]) if member is not work.actor]


def send_bulletin(
    work: Work, operation: Operation, kind: BulletinKind, text: str, files: Sequence[dict[str, str]] = ()
) -> None:
    must_help_run(work, operation)
    bulletin = work.add(Bulletin(operation=operation, kind=kind, text=text, sent_by=work.member))
    events.BULLETIN.record(work, operation, bulletin, kind=kind, text=text)
    if kind == BulletinKind.BASE:
        board.move_meeting_place(operation, read_place(text))
        for request in {one.offer.request for one in responses(work, operation) if one.offer}:
            request.place = read_place(text)
            news = Card(_("📍 Meet at {place}", place=request.place), [dotted(operation.number, work.member)])
            outbox.tell_others(work, outbox.readers(work, request_card, request), news)
            outbox.refresh(work, request_card, request)
        board.changed_for_all(work, operation)
    recipients = bulletin_recipients(work, operation, kind)
    BULLETIN.ask(work, bulletin, recipients)
    for file in files:
        outbox.send_file(work, recipients, file, dotted(kind, short(text), operation.number), Priority.PAGE)
    outbox.show(work, work.member, bulletin_card, bulletin, Priority.REPLY)


def acknowledge_bulletin(work: Work, bulletin: Bulletin) -> None:
    if not BULLETIN.answer(work, bulletin, work.member):
        raise Refusal(_("That is already acknowledged."))
    events.NOTICE_READ.record(work, bulletin.operation, bulletin)
    for reader in (bulletin.sent_by, work.member):
        outbox.refresh(work, bulletin_card, bulletin, reader)
    outbox.confirm(work, _("✅ Acknowledged: {what}", what=bulletin.kind))


def start_base_contact(work: Work, operation: Operation) -> None:
    if BASE_CONTACT_DUE.due_at(work, operation) is None:
        BASE_CONTACT_DUE.set(work, operation, work.now + work.settings.timers.base_contact)


def stop_base_contact(work: Work, operation: Operation) -> None:
    BASE_CONTACT_DUE.set(work, operation, None)
    BASE_CONTACT.close(work, operation)
    outbox.refresh(work, base_contact_card, operation)


def base_called(work: Work, operation: Operation) -> None:
    must_help_run(work, operation)
    events.BASE_CALLED.record(work, operation)
    stop_base_contact(work, operation)
    start_base_contact(work, operation)
    outbox.confirm(work, _("✅ Logged in {operation}.", operation=named(operation)))


def watch_ride_home(work: Work, response: Response) -> None:
    if response.by_air and not response.ride_home and response.stage in (Stage.STANDBY, *NOT_HOME):
        RIDE_HOME.ask(work, response, dispatchers(work, response.operation))
    elif response.by_air or RIDE_HOME.waiting(work, response):
        RIDE_HOME.close(work, response)
        outbox.refresh(work, ride_home_card, response)


def after_movement(work: Work, movement: Movement) -> None:
    """Start the calls to base once someone is on scene, and follow the member's ride home."""
    if movement.response.stage == Stage.ON_SCENE:
        start_base_contact(work, movement.response.operation)
    watch_ride_home(work, movement.response)


def record_ride_home(work: Work, response: Response, text: str) -> None:
    must_help_run(work, response.operation)
    response.ride_home = text
    events.RIDE_HOME.record(work, response.operation, response, member=response.member, text=text)
    watch_ride_home(work, response)
    outbox.tell(
        work,
        [response.member, work.member],
        note(_("Ride home for {member}: {text}", member=response.member, text=text)),
    )


def may_log(work: Work, member: Member, operation: Operation) -> bool:
    response = response_of(work, operation, member)
    if (response and response.stage in NOT_HOME) or helps_run(work, member, operation):
        return True
    return member in group_dispatchers(work, people(work, operation, *OUT))


def log(work: Work, operation: Operation, text: str) -> None:
    """Write in the log. A member's entry also goes to base, as they may have nobody else to tell."""
    must_be_open(operation)
    only(may_log(work, work.member, operation), _("those taking part in the operation"))
    work.despite_a_pause = True
    if any(mayday.exercise is None for mayday in open_maydays(work, operation)):
        work.turn_to(None)  # it may be about the real MAYDAY
    events.LOGGED.record(work, operation, text=text)
    if not helps_run(work, work.member, operation):
        card = Card(_("📝 {name} logs, {operation}", name=work.member, operation=operation.number), [text])
        outbox.tell(work, base(work, operation), card, Priority.PAGE)
    outbox.reply(work, note(_("✅ Logged in {operation}.", operation=named(operation))))


def reopen(work: Work, operation: Operation) -> None:
    if operation.dispatch_closed_at:
        operation.dispatch_closed_at = None
        events.DISPATCH_REOPENED.record(work, operation)
        title = _(
            "⚠️ Dispatch is reopened, someone is not accounted for: {operation}", operation=named(operation)
        )
        outbox.tell(work, dispatchers(work, operation), Card(title), Priority.SAFETY)
        board.changed(work, operation)


def close_questions(work: Work, operation: Operation) -> None:
    for bulletin in work.all(Bulletin, Bulletin.operation_id == operation.id):
        BULLETIN.close(work, bulletin)
    for response in work.all(Response, Response.operation_id == operation.id, Response.by_air.is_(True)):
        RIDE_HOME.close(work, response)
