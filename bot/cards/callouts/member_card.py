"""Draws a member's one card in an operation: the poll, then the order to go, then each next move."""

from bot.cards.callouts.words import CalloutTap, crew_and_members, particulars, rescue_goes_on, subject_line
from bot.cards.common import PhoneOf, in_full, labelled, short, with_phone, with_phones
from bot.cards.paperwork.words import FormTap
from bot.cards.taps import map_button
from bot.engine.card import Button, ButtonRow, Card, Entry, live_card
from bot.engine.chase import open_questions
from bot.engine.work import Work
from bot.rules.callouts import (
    AVAILABILITY_HOURS,
    Level,
    lacks_command,
    level_for,
    may_command,
    proposed_commander,
)
from bot.rules.cover import could_give_more, place_holders
from bot.rules.maps import meeting_place
from bot.rules.operations import (
    COMMITTED,
    busy_elsewhere,
    can_join,
    commander,
    crew_of,
    crews,
    dispatchers,
    response_of,
)
from bot.rules.question_kinds import Asked
from bot.rules.requests import can_be_there, counted, is_live, latest_arrival, meeting_time
from bot.wording import ByMedium, Confidential, Hour, Text, _, dotted, ngettext, spaced
from db.models import Answer, Bulletin, BulletinKind, CrewKind, Member, OfferState, Operation, Response, Stage

NEXT_MOVE = {
    Stage.CALLED: (Stage.EN_ROUTE, _("I am on my way")),
    Stage.EN_ROUTE: (Stage.ON_SCENE, _("I have arrived")),
    Stage.ON_SCENE: (Stage.HOMEWARD, _("I am leaving")),
    Stage.HOMEWARD: (Stage.HOME, _("I am home")),
}


@live_card("mission", Operation)
def mission_card(work: Work, reader: Member | None, operation: Operation) -> Card | None:
    response = response_of(work, operation, reader) if reader else None
    if response is None or reader is None:
        return None
    what = _what(response)
    facts = _facts(work, response)
    if operation.closed_at or (operation.stood_down_at and response.stage not in NEXT_MOVE):
        return Card(
            _("Stood down: {what}", what=what), [operation.outcome, operation.number], [_km_button(response)]
        )
    if open_questions(work, Asked.TURN_AROUND, operation, reader):
        return _turn_around(work, response)
    if response.stage == Stage.STANDBY and response.answer is None:
        return _poll(work, response, facts)
    title, advice = state_of(work, response)
    return Card(
        title,
        [advice, *facts, particulars(response)],
        _buttons(work, response),
    )


def _what(response: Response) -> Text:
    """Return what the member is called to: their request's meeting place, or the operation's subject."""
    request = response.offer.request if response.offer and not response.operation.callout else None
    return (short(request.place.words) if request else None) or subject_line(response.operation)


def _standing_bulletins(work: Work, operation: Operation) -> list[Text]:
    """Return the latest weather and directions bulletins, which someone sent later has not had."""
    kinds = Bulletin.kind.in_((BulletinKind.WEATHER, BulletinKind.DIRECTIONS))
    latest = {one.kind: one for one in work.all(Bulletin, Bulletin.operation_id == operation.id, kinds)}
    return [("📣", labelled(kind, one.text)) for kind, one in latest.items()]


def _facts(work: Work, response: Response) -> list[Text]:
    operation = response.operation
    request = response.offer.request if response.offer else None
    callout = operation.callout
    going = response.stage in NEXT_MOVE
    return [
        in_full(operation.title),
        labelled(_("Needed"), counted(work, request.needs)) if request and not going else None,
        labelled(_("When"), meeting_time(response.offer)) if response.offer else None,
        labelled(
            _("Meeting place"),
            (request.place if request else operation.place)
            or (_("ask dispatch") if response.stage == Stage.CALLED else None),
        ),
        *(_standing_bulletins(work, operation) if going else ()),
        Confidential(labelled(_("Police contact"), request.contact)) if request and going else None,
        labelled(_("Command"), with_phone(commander(operation))) if going else None,
        labelled(_("Dispatch"), with_phones(dispatchers(work, operation))) if going else None,
        labelled(_("Car"), crew_and_members(work, response.car))
        if response.car and response.car.seats
        else None,
        labelled(_("Team"), crew_and_members(work, response.team)) if response.team else None,
        dotted(operation.number, level_for(callout, response.member) if callout and not request else None),
    ]


def _poll(work: Work, response: Response, facts: list[Text]) -> Card:
    operation = response.operation
    what = _what(response)
    if response.offer or operation.callout is None:
        title = _("🚨 Volunteers needed: {what}. Can you go?", what=what)
        span = None
    else:
        level = level_for(operation.callout, response.member)
        span = AVAILABILITY_HOURS.get(level)
        title = (
            _("🚨 {level}: {what}. Can you go?", level=level, what=what)
            if level >= Level.OVERHEAD
            else _("⚠️ {level}: {what}. Are you available?", level=level, what=what)
        )
    command = _command_button(work, response, main=False)
    stay = _("Do not leave until you are told to go.")
    lines = [
        ByMedium(None, stay),  # a short SMS keeps what comes first
        _("102 A commander is needed.") if command else None,
        *facts,
        _("Answer for the next {hours} hours.", hours=span) if span else None,
        ByMedium(stay, None),
    ]
    answers = [
        CalloutTap.ANSWER.main(_("Yes"), response.offer, operation, Answer.YES),
        CalloutTap.ANSWER.button(_("Later"), response.offer, operation, Answer.LATER),
        CalloutTap.ANSWER.button(_("No"), response.offer, operation, Answer.NO),
    ]
    return Card(title, lines, [answers, command])


def _turn_around(work: Work, response: Response) -> Card:
    operation = response.operation
    lowered = (
        level_for(operation.callout, response.member) if operation.callout and not response.offer else None
    )
    is_late = response.stage == Stage.CALLED and _misses_the_meeting(work, response)
    late = _("You cannot be there in time") if is_late else None
    reason = operation.outcome or lowered or late or _("No longer needed")
    if response.stage == Stage.EN_ROUTE:
        title = _("↩️ Turn around: {reason}. {what}")
        button = _("Turning around")
    else:
        title = _("↩️ Do not leave: {reason}. {what}")
        button = _("Understood, staying")
    lines: list[Text] = [
        rescue_goes_on(work, operation),
        _("Base expects you until you acknowledge. You can also type /ack."),
        operation.number,
    ]
    return Card(
        title.filled(reason=reason, what=subject_line(operation)),
        lines,
        [CalloutTap.TURNED.main(button, operation)],
    )


def state_of(work: Work, response: Response) -> tuple[Text, Text]:
    """Return the title and the advice that say where the member stands."""
    operation = response.operation
    what = _what(response)
    ended: Text = None
    if operation.stood_down_at:
        ended = spaced(
            _("Stood down: {outcome}.", outcome=operation.outcome), rescue_goes_on(work, operation)
        )
    match response.stage:
        case Stage.CALLED if response.offer:
            when = meeting_time(response.offer)
            return _("✅ You are confirmed: {what}, {time}", what=what, time=when), None
        case Stage.CALLED:
            return _("✅ Go now: {what}", what=what), None
        case Stage.STANDBY if response.answer == Answer.NO:
            return _("You said no: {what}", what=what), _("You can change your answer.")
        case Stage.STANDBY if response.answer == Answer.LATER:
            title = _("Available from {time}: {what}", time=Hour(response.available_from), what=what)
            return title, _why_not_counted(work, response)
        case Stage.STANDBY:
            return _("⏳ Stand by, do not leave yet: {what}", what=what), _why_wait(work, response)
        case Stage.RELEASED:
            return _("You are released, thank you: {what}", what=what), None
    return _("You are {stage}: {what}", stage=response.stage, what=what), ended


def _misses_the_meeting(work: Work, response: Response) -> bool:
    offer = response.offer
    is_willing = response.answer in (Answer.YES, Answer.LATER)
    return bool(offer and is_willing and is_live(offer.request) and not can_be_there(work, offer, response))


def _why_not_counted(work: Work, response: Response) -> Text:
    if not (response.offer and _misses_the_meeting(work, response)):
        return None
    return _(
        "You are not counted, since you cannot be there for {time}. Your coordinator sees when you can.",
        time=Hour(
            latest_arrival(work, response.offer) if response.arrives_at else meeting_time(response.offer)
        ),
    )


def _why_wait(work: Work, response: Response) -> Text:
    if response.member_id in busy_elsewhere(work, response.operation, *COMMITTED):
        return _("You are committed to another operation, so you are not sent to this one.")
    if late := _why_not_counted(work, response):
        return late
    offer = response.offer
    if offer and offer.confirmed_at and not lacks_command(response.operation):
        if offer.state == OfferState.ASKED or response in place_holders(work, offer):
            return _("You said yes. You will be told if you are to go.")
        if could_give_more(work, offer) and open_questions(work, Asked.SPARE, offer):
            return _("Thank you. More people are wanted, and your coordinator is asked to add you.")
        return _("Thank you. You are not needed for now, and are kept on standby.")
    if not lacks_command(response.operation):
        return _("You said yes. You will be told if you are to go.")
    if proposed_commander(work, response.operation) is response:
        return _("You said yes, and are the proposed commander. Nobody goes until someone takes command.")
    return _("You said yes. Nobody goes until a commander has accepted.")


def _command_button(work: Work, response: Response, *, main: bool) -> Button | None:
    operation = response.operation
    if not (lacks_command(operation) and may_command(work, response.member)):
        return None
    return CalloutTap.TAKE_COMMAND.button(_("Take command"), operation, style="success" if main else None)


def _km_button(response: Response) -> Button | None:
    is_home = response.stage == Stage.HOME
    return FormTap.DISTANCE.button(_("Note the distance I drove"), response.operation) if is_home else None


def _buttons(work: Work, response: Response) -> list[ButtonRow]:
    operation = response.operation
    stage = response.stage
    rows: list[ButtonRow] = [_command_button(work, response, main=stage == Stage.STANDBY)]
    if stage in NEXT_MOVE:
        following, label = NEXT_MOVE[stage]
        rows.append(CalloutTap.MOVE.main(label, operation, stage, following))
    if open_questions(work, Asked.GO, operation, response.member):
        rows.append(
            CalloutTap.NOTED.button(
                _("Understood, leaving later") if stage == Stage.CALLED else _("Acknowledge"), operation
            )
        )
    if stage == Stage.ON_SCENE:
        clue = FormTap.BEGIN.button(_("Report a clue"), operation, "204C")
        rows.append([clue, FormTap.INDEX.button(_("Forms"), operation)])
    if response.carried_from:
        rows.append(CalloutTap.NOT_IN_CAR.button(_("I am not in that car"), operation))
    if response.answer != Answer.NO and stage in (Stage.STANDBY, Stage.CALLED, Stage.EN_ROUTE):
        rows.append(
            [
                CalloutTap.DETAILS.button(_("Times and ride"), operation),
                CalloutTap.CARS.button(_("Cars"), operation),
                map_button(CalloutTap.MAP, _("🗺 Map"), operation) if meeting_place(response) else None,
            ]
        )
    if stage == Stage.STANDBY and response.answer == Answer.YES and _misses_the_meeting(work, response):
        rows.append(
            CalloutTap.ANSWER.button(_("I can be there in time"), response.offer, operation, Answer.YES)
        )
    if stage in (Stage.STANDBY, Stage.CALLED):
        names = {Answer.YES: _("Change to yes"), Answer.LATER: _("Later"), Answer.NO: _("Change to no")}
        others = [answer for answer in Answer if answer != response.answer]
        rows.append(
            [CalloutTap.ANSWER.button(names[answer], response.offer, operation, answer) for answer in others]
        )
    rows.append(_km_button(response))
    if stage == Stage.RELEASED:
        rows.append(
            CalloutTap.ANSWER.button(_("I am still available"), response.offer, operation, Answer.YES)
        )
    return rows


@live_card("notice", Operation)
def notice_card(work: Work, reader: Member | None, operation: Operation) -> Card | None:
    """Draw the notice of a callout, which a group's dispatcher acknowledges."""
    callout = operation.callout
    if callout is None or reader is None:
        return None
    level = level_for(callout, reader)
    what = subject_line(operation)
    board = CalloutTap.BOARD.button(_("Board"), operation)
    lines = [
        in_full(operation.title),
        labelled(_("Place"), operation.place),
        labelled(_("Dispatch"), with_phones(dispatchers(work, operation))),
        operation.number,
    ]
    if operation.stood_down_at:
        return Card(_("Stood down: {what}", what=what), [operation.outcome, operation.number], [board])
    if not open_questions(work, Asked.NOTICE, operation, reader):
        return Card(
            _("{level}: {what}", level=level, what=what),
            [*lines, _("✅ Your group has acknowledged.")],
            [board],
        )
    title = _("📣 {level}: {what}. Acknowledge for your group.", level=level, what=what)
    return Card(title, lines, [CalloutTap.NOTED.main(_("Acknowledge"), operation), board])


@live_card("cars", Operation)
def cars_card(work: Work, reader: Member | None, operation: Operation) -> Card:
    mine = response_of(work, operation, reader) if reader else None
    lines: list[Entry | Text] = []
    for car in crews(work, operation, CrewKind.CAR):
        free = car.seats + 1 - len(crew_of(work, car))
        if not car.seats or not can_join(work, mine, car):
            continue
        leaves = _("left {time}", time=Hour(car.left_at)) if car.left_at else None
        leaves = leaves or (_("leaves {time}", time=Hour(car.leaves_at)) if car.leaves_at else None)
        arrives = _("arrives {time}", time=Hour(car.due_at)) if car.due_at else None
        seats = ngettext("{count} seat free", "{count} seats free", free)
        joins = CalloutTap.RIDE.button(_("Ride with {driver}", driver=car.leader), operation, car)
        text = dotted(
            crew_and_members(work, car), car.leader.group, PhoneOf(car.leader), seats, leaves, arrives
        )
        lines.append(Entry(text, [joins if free > 0 and not (mine and mine.car is car) else None]))
    rides = mine is not None and mine.car is not None and mine.car.leader is not reader
    buttons = [
        CalloutTap.OFFER_SEATS.button(_("I drive, and have seats"), operation),
        CalloutTap.RIDE.button(_("Leave this car"), operation, None) if rides else None,
    ]
    return Card(
        _("Cars: {what}", what=subject_line(operation)),
        lines or [_("Nobody has offered seats yet.")],
        buttons,
    )
