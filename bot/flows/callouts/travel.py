"""Records movements and cars. Someone who sets off is tracked, never refused."""

from datetime import datetime, timedelta

from bot.cards.callouts.member_card import cars_card, mission_card
from bot.cards.callouts.words import keys_of
from bot.cards.common import PhoneOf, named
from bot.engine import journal, outbox
from bot.engine.card import Card, note
from bot.engine.work import Priority, Refusal, Work, out_of_date
from bot.flows import facts
from bot.flows.facts import Movement
from bot.flows.operations import board, events, orders, polling, stages
from bot.rules.accountability import casualties
from bot.rules.callouts import lacks_command
from bot.rules.cover import is_counted_on
from bot.rules.desks import group_desk
from bot.rules.operations import (
    NOT_HOME,
    ON_THE_ROAD,
    can_join,
    crew_of,
    dispatchers,
    must_be_open,
    must_speak_for,
)
from bot.rules.paperwork.record import Record
from bot.wording import ByMedium, Hour, Minutes, Text, _, dotted
from db.models import Answer, Crew, CrewKind, JournalEntry, Member, Response, Stage

JUST_NOW = timedelta(minutes=2)
NOT_YET_LEFT = (Stage.STANDBY, Stage.CALLED)


def tell_dispatch(work: Work, response: Response, news: Text, *, routine: bool = False) -> None:
    """Tell the operation's and the group's dispatchers. Lines that pile up leave as one message."""
    operation = response.operation
    both = [*dispatchers(work, operation), *group_desk(work, response.member).members]
    others = [one for one in both if one not in (work.actor, response.member)]
    topic = f"{'movements' if routine else 'travel'}:{operation.id}"
    outbox.tell(work, others, note(dotted(news, operation.number)), topic=topic, merge=True, quiet=routine)


def move(work: Work, response: Response, stage: Stage) -> None:
    """Record a member's move, on their word or an officer's, and move their car with them."""
    operation = response.operation
    before = response.stage
    must_speak_for(work, response)
    work.despite_a_pause = True
    if stage == before:
        outbox.reply(work, _moved(work, response))
        return
    carried = [one for one in _fellow_travellers(work, response, stage) if one is not response]
    left_behind = response.car is not None and any(
        one not in (response, *carried) for one in crew_of(work, response.car, *NOT_HOME, Stage.STANDBY)
    )
    if stage in ON_THE_ROAD and (
        response.car is None or (left_behind and response.car.leader is not response.member)
    ):
        response.car = work.add(Crew(operation=operation, kind=CrewKind.CAR, leader=response.member))
    if stage in ON_THE_ROAD and response.car:
        response.car.left_at = work.said_at
        response.car.due_at = (
            (response.car.due_at or response.arrives_at) if stage == Stage.EN_ROUTE else None
        )
    for one in (response, *carried):
        one.carried_from = None if one is response else one.stage
        _set_stage(work, one, stage)
    people = [one.member for one in (response, *carried)]
    arrival = response.car.due_at if response.car and stage == Stage.EN_ROUTE else None
    news = dotted(
        _("{name}: {standing}", name=people, standing=stage),
        arrival and _("arrives {time}", time=Hour(arrival)),
    )
    for one in {tuple(one.member.groups): one for one in (*carried, response)}.values():
        tell_dispatch(work, one, news, routine=True)
    if response.member is not work.actor:
        outbox.confirm(work, news)


def move_at(work: Work, response: Response, stage: Stage, moment: datetime) -> None:
    """Record a move that was made earlier, or correct the time of the one just recorded."""
    must_speak_for(work, response)
    if response.stage == stage:
        _correct_time(work, response, moment)
        return
    sent_at = work.said_at
    work.said_at = moment
    try:
        move(work, response, stage)
    finally:
        work.said_at = sent_at


def earliest_move(work: Work, response: Response, stage: Stage) -> datetime:
    """Return the earliest time that a move to this stage can have: not before the visit that it ends."""
    operation = response.operation
    stays = Record(work, operation).scene().stays(Stage.ON_SCENE)
    visits = [stay for stay in stays if stay.member is response.member]
    if stage == response.stage == Stage.ON_SCENE:
        visits = visits[:-1]
    if not visits:
        return operation.opened_at.replace(second=0, microsecond=0)
    last = visits[-1]
    ends_it = last.end is None or stage == response.stage == last.ended_with
    return (last.began.at if ends_it else last.end or last.began.at).replace(second=0, microsecond=0)


def _correct_time(work: Work, response: Response, moment: datetime) -> None:
    work.despite_a_pause = True
    response.stage_since = moment
    if response.car and response.stage in ON_THE_ROAD:
        response.car.left_at = moment
    entry = events.TIME_CORRECTED.record(
        work, response.operation, response, member=response.member, stage=response.stage, time=moment
    )
    outbox.reply(work, note(journal.what(work, entry)))
    board.changed(work, response.operation, response.member)


def _fellow_travellers(work: Work, response: Response, stage: Stage) -> list[Response]:
    """Return who moves along. Anyone moves a car on its way in; only its driver takes riders home."""
    car = response.car
    if car is None:
        return []
    drives = car.leader is response.member
    turns_car = stage == Stage.HOMEWARD and (drives or car.leader in orders.turning(work, response.operation))
    if response.stage == Stage.EN_ROUTE and (stage == Stage.ON_SCENE or turns_car):
        return crew_of(work, car, Stage.EN_ROUTE)
    if stage == Stage.EN_ROUTE and response.stage in NOT_YET_LEFT:
        return [one for one in crew_of(work, car, *NOT_YET_LEFT) if one.answer != Answer.LATER]
    leaves_or_ends = (response.stage, stage) in (
        (Stage.ON_SCENE, Stage.HOMEWARD),
        (Stage.HOMEWARD, Stage.HOME),
    )
    # A rider who is out with a team is not in the car, whatever the driver taps.
    return (
        [one for one in crew_of(work, car, response.stage) if one.team is None]
        if drives and leaves_or_ends
        else []
    )


def _set_stage(work: Work, response: Response, stage: Stage) -> None:
    operation = response.operation
    member = response.member
    team = response.team
    crews = [crew for crew in (response.car, team) if crew]
    was_counted = is_counted_on(work, response) and response.stage != Stage.ON_SCENE
    if response.stage == Stage.ON_SCENE and stage in (Stage.HOMEWARD, Stage.HOME):
        was_counted = is_counted_on(work, response) and not polling.note_departure(work, response)
    if team and stage != Stage.ON_SCENE and team.leader is not member:
        left = _("{name} is no longer with {team}: {stage}.", name=member, team=team.name, stage=stage)
        outbox.tell_others(work, team.leader, note(left))
    stages.change(work, response, stage, stages.Cause.MOVEMENT)
    if stage in (Stage.EN_ROUTE, Stage.ON_SCENE):
        response.answer = Answer.YES
        response.available_from = None
        response.accepted_by = None
    if stage != Stage.ON_SCENE:
        response.team = None
    if stage != Stage.EN_ROUTE:
        response.arrives_at = None
    if stage == Stage.HOME:
        response.car = None
    for chase in (polling.POLL, orders.GO, orders.TURN_AROUND):
        chase.answer(work, operation, member)
    own = member is work.actor
    outbox.tell(work, member, _moved(work, response), Priority.REPLY if own else Priority.PAGE)
    if response.carried_from or not outbox.copies(work, mission_card, operation, member):
        outbox.show(work, member, mission_card, operation, Priority.REPLY if own else Priority.PAGE)
    facts.moved(work, Movement(response, crews, was_counted))


def _moved(work: Work, response: Response) -> Card:
    """Return the confirmation of a move. It carries the keys, which a message with buttons cannot."""
    operation = response.operation
    stage = response.stage
    every = Minutes(work.settings.timers.travel_checkin)
    check_in = ByMedium(
        _("Press OK within {length}, and as often after that.", length=every),
        _("Check in on your page within {length}, and as often after that.", length=every),
        names_a_key=True,
    )
    lines: list[Text] = [
        None if response.member is work.actor else _("Recorded by {name}.", name=work.actor),
        _("Since {time}.", time=Hour(response.stage_since))
        if work.now - response.stage_since > JUST_NOW
        else None,
        _("⚠️ Nobody has command yet, and you were not told to go.")
        if stage == Stage.EN_ROUTE and lacks_command(operation)
        else None,
        check_in if stage in ON_THE_ROAD else None,
        ByMedium(
            _("The MAYDAY key is under the text box."),
            _("In danger, call for help from your page."),
            names_a_key=True,
        )
        if stage == Stage.ON_SCENE
        else None,
        _("Thank you. Rest well.")
        if stage == Stage.HOME and response.member not in casualties(work)
        else None,
    ]
    title = _("You are {stage}: {what}", stage=stage, what=named(operation))
    return Card(title, lines, keys=keys_of(work, response.member))


def turn_back(work: Work, response: Response) -> None:
    """Acknowledge the order to turn around, or not to leave."""
    operation = response.operation
    if not orders.TURN_AROUND.answer(work, operation, response.member):
        raise Refusal(_("That is already acknowledged."))
    if response.stage == Stage.EN_ROUTE:
        move(work, response, Stage.HOMEWARD)
    else:
        release(work, response)


def release(work: Work, response: Response) -> None:
    """Release someone who never left."""
    must_speak_for(work, response)
    if response.stage not in NOT_YET_LEFT:
        raise Refusal(
            _("{name} is already {stage}. /leaving turns back.", name=response.member, stage=response.stage)
        )
    orders.TURN_AROUND.answer(work, response.operation, response.member)
    leave_car(work, response)
    polling.release(work, response.operation, [response])
    facts.stayed_home(work, response)


def step_out(work: Work, response: Response) -> None:
    """Undo a move that someone else made for the member's car."""
    must_be_open(response.operation)
    stage = response.carried_from
    if stage is None:
        raise out_of_date()
    leave_car(work, response)
    response.carried_from = None
    if stage in ON_THE_ROAD:
        response.car = work.add(Crew(operation=response.operation, kind=CrewKind.CAR, leader=response.member))
    events.STEPPED_OUT.record(work, response.operation, response, member=response.member)
    _set_stage(work, response, stage)
    tell_dispatch(
        work, response, _("⚠️ {name} is not in that car, and is {stage}", name=response.member, stage=stage)
    )


def is_last_move(work: Work, response: Response, before: Stage, team: Crew | None) -> bool:
    """Return whether the journal shows that the member came from that stage, and was once in that team."""
    moves = [one for one in journal.history(work, response) if one.event == events.MOVED.name]
    earlier = moves[-2].facts["stage"]["label"][1] if moves[1:] else Stage.STANDBY
    formed = work.all(JournalEntry, subject=journal.reference(team)) if team else []
    own = {"row": [Member.__name__, response.member_id]}
    was_in_team = any(own in one.facts.get("members", ()) for one in formed)
    return earlier == before and (team is None or team.leader is response.member or was_in_team)


def take_back(work: Work, response: Response, before: Stage, team: Crew | None) -> None:
    """Undo the member's last move, which was misread from their words, and put them back in their team."""
    must_speak_for(work, response)
    work.despite_a_pause = True
    member = response.member
    events.TAKEN_BACK.record(work, response.operation, response, member=member, stage=response.stage)
    news = _(
        "⚠️ Correction: {name} is not {wrong}, but {stage}", name=member, wrong=response.stage, stage=before
    )
    car = response.car
    carried = [one for one in crew_of(work, car, response.stage) if one.carried_from] if car else []
    for one in (response, *carried):
        stage = before if one is response else one.carried_from or before
        one.carried_from = None
        if stage in ON_THE_ROAD and one.car is None:
            one.car = work.add(Crew(operation=one.operation, kind=CrewKind.CAR, leader=one.member))
        if stage == Stage.ON_SCENE and one.offer:
            one.offer.gone_home = {
                key: kind for key, kind in one.offer.gone_home.items() if key != str(one.member_id)
            }
        if one is response and team and team.operation is one.operation and stage == Stage.ON_SCENE:
            one.team = team
        _set_stage(work, one, stage)
        if stage == Stage.CALLED:
            orders.expect_departure(work, one)
    if car and before in NOT_YET_LEFT:
        car.left_at = None
    tell_dispatch(work, response, news)


def expect_at(work: Work, response: Response, arrives_at: datetime) -> None:
    """Record when the member, and everyone in their car, expects to arrive."""
    car = response.car
    work.despite_a_pause = True
    aboard = crew_of(work, car, response.stage) if car else [response]
    is_the_first = response.arrives_at is None
    counted = {one: is_counted_on(work, one) for one in aboard}
    for one in aboard:
        one.arrives_at = arrives_at
    if car:
        car.due_at = arrives_at
        facts.crew_changed(work, car)
    if response.stage in NOT_HOME:
        tell_dispatch(
            work,
            response,
            _("{name}: arrives {time}", name=[one.member for one in aboard], time=Hour(arrives_at)),
            routine=is_the_first,
        )
    for one, was_counted in counted.items():
        reconsider_place(work, one, was_counted)
    board.changed(work, response.operation, *(one.member for one in aboard))


def reconsider_place(work: Work, response: Response, was_counted: bool) -> None:
    """Follow a change in a volunteer's own times: a place goes only to someone who can be there."""
    operation = response.operation
    offer = response.offer
    if offer is None:
        return
    if was_counted and response.stage == Stage.CALLED and response not in orders.placed(work, operation):
        orders.GO.close(work, operation, [response.member])
        stages.change(work, response, Stage.STANDBY)
        outbox.show(work, response.member, mission_card, operation, Priority.REPLY)
    orders.send_those_due(work, operation)
    facts.availability_changed(work, response, was_counted)


def offer_seats(work: Work, response: Response, seats: int, leaves_at: datetime | None) -> None:
    must_be_open(response.operation)
    car = response.car
    if car is None or car.leader is not response.member:
        leave_car(work, response)
        car = response.car = work.add(
            Crew(operation=response.operation, kind=CrewKind.CAR, leader=response.member)
        )
        facts.crew_heard(work, car, work.said_at)
    if seats < len(crew_of(work, car)) - 1:
        raise Refusal(_("More riders than that are already in your car."))
    car.seats = seats
    car.leaves_at = leaves_at
    car.due_at = car.due_at or response.arrives_at
    response.needs_ride = False
    outbox.refresh(work, cars_card, response.operation)
    outbox.show(work, response.member, cars_card, response.operation, Priority.REPLY)
    board.changed(work, response.operation, response.member)


def ride_with(work: Work, response: Response, car: Crew | None) -> None:
    """Put the member in a car or, with None, take them out of the one that they are in."""
    operation = response.operation
    must_be_open(operation)
    if car and (
        car.operation is not operation or car.kind != CrewKind.CAR or len(crew_of(work, car)) > car.seats
    ):
        raise Refusal(_("That car has no seat free."))
    if car and not can_join(work, response, car):
        raise Refusal(_("That car has already left."))
    leave_car(work, response)
    if car:
        response.car = car
        response.needs_ride = False
        events.JOINED_CAR.record(work, operation, response, driver=car.leader)
        outbox.tell_others(
            work,
            car.leader,
            note(dotted(_("{name} rides with you", name=response.member), PhoneOf(response.member))),
        )
    elif response.stage in ON_THE_ROAD:
        response.car = work.add(Crew(operation=operation, kind=CrewKind.CAR, leader=response.member))
    if response.car:
        facts.crew_heard(work, response.car, work.said_at)
    outbox.refresh(work, cars_card, operation)
    board.changed(work, operation, response.member, *([car.leader] if car else []))


def leave_car(work: Work, response: Response) -> None:
    """Take the member out of their car. If they drove it, riders still at home need another ride."""
    car = response.car
    operation = response.operation
    if car is None:
        return
    response.car = None
    if car.leader is not response.member:
        events.LEFT_CAR.record(work, operation, response, driver=car.leader)
        outbox.tell_others(
            work, car.leader, note(_("{name} no longer rides with you.", name=response.member))
        )
    else:
        for rider in crew_of(work, car, *NOT_YET_LEFT):
            rider.car = None
            rider.needs_ride = True
            outbox.tell(
                work,
                rider.member,
                note(_("⚠️ {name} is no longer driving. You need another ride.", name=car.leader)),
                Priority.PAGE,
            )
    facts.crew_changed(work, car)
    outbox.refresh(work, cars_card, operation)
