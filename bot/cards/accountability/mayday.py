"""A MAYDAY, as command, the caller, the rescuers and a linked group each see it."""

from dataclasses import replace
from datetime import timedelta

from bot.cards.accountability.words import Duty, Lunar, SafetyTap, checklist_of, in_trouble
from bot.cards.common import PhoneOf, labelled, named, with_phone
from bot.engine.card import ButtonRow, Card, live_card
from bot.engine.chase import latest_questions, open_questions
from bot.engine.exercises import running_for
from bot.engine.work import Work
from bot.rules.accountability import after_merges, canceller, command_on_scene, leader, leads, open_maydays
from bot.rules.asked import Asked
from bot.rules.operations import response_of
from bot.rules.positions import warning_about
from bot.wording import Hour, Minutes, Text, _, dotted
from db.models import Mayday, Member, Tick

MINUTE = timedelta(minutes=1)
BACKS_UP_RADIO = _("Rappel only backs up the radio and 9-1-1. Use them too.")


def title_of(mayday: Mayday) -> Text:
    return _("🆘 MAYDAY: {name}", name=in_trouble(mayday))


def cancelled_title(mayday: Mayday) -> Text:
    return _("✅ MAYDAY cancelled: {name}", name=in_trouble(mayday))


def cancellation(mayday: Mayday) -> Text:
    return dotted(mayday.attestation, mayday.ended_by, Hour(mayday.ended_at))


@live_card("mayday", Mayday)
def mayday_card(work: Work, reader: Member | None, mayday: Mayday) -> Card:
    standing = after_merges(work, mayday)
    if mayday.exercise and work.first(Mayday, Mayday.was_simulated_id == standing.id):
        return Card(_("This MAYDAY turned out to be real. Follow the one without this mark."))
    card = _card(work, reader, mayday, standing)
    if standing.ended_at:
        return card
    if mayday.exercise:
        real = SafetyTap.MAKE_REAL.button(_("🆘 This is real"), mayday, style="danger") if reader else None
        return replace(card, buttons=[*card.buttons, real])
    amid_exercise = running_for(work, [reader, mayday.caller, mayday.subject])
    return replace(card, title=dotted(card.title, _("REAL, NOT AN EXERCISE"))) if amid_exercise else card


def _card(work: Work, reader: Member | None, mayday: Mayday, standing: Mayday) -> Card:
    if standing.ended_at:
        return Card(cancelled_title(standing), [cancellation(standing)])
    if reader is None:
        where = (
            None if standing.caller else _("Whoever called: write here where you are. It goes to command.")
        )
        return Card(
            title_of(standing), [_acknowledgement(work, standing, phone=False), where, BACKS_UP_RADIO]
        )
    involved = reader in (mayday.subject, mayday.caller, standing.subject)
    if involved and not leads(work, standing, reader):
        return _for_the_caller(work, reader, standing)
    if mayday is not standing:
        return Card(_("Merged into the MAYDAY for {name}", name=in_trouble(standing)), [mayday.text or None])
    lines = [*_facts(work, mayday), _acknowledgement(work, mayday, phone=True), *_progress(work, mayday)]
    return Card(title_of(mayday), lines, _buttons(work, reader, mayday))


def _acknowledgement(work: Work, mayday: Mayday, *, phone: bool) -> Text:
    if leader(work, mayday):
        who = with_phone(mayday.leader) if phone else mayday.leader
        return _("✅ Acknowledged by {name}, {time}.", name=who, time=Hour(mayday.acknowledged_at))
    paged = latest_questions(work, Asked.MAYDAY, mayday).values()
    if all(question.failure for question in paged):
        return _("⛔ No officer could be reached. Call 9-1-1 or use the radio now.")
    return _("⏳ Sent, not yet acknowledged.")


def _for_the_caller(work: Work, reader: Member, mayday: Mayday) -> Card:
    own = reader is mayday.subject
    advice = _("Keep trying to get out, and stay in contact. Use your light, noise and your PASS alarm.")
    if reader.telegram_id and work.must_be_silent(reader.telegram_id):
        advice = _("Stay hidden and quiet. Write rather than speak.")
    lines = [
        _acknowledgement(work, mayday, phone=True),
        BACKS_UP_RADIO,
        advice if own else None,
        _("Whatever you write, say or photograph here goes to command."),
    ]
    buttons = [
        SafetyTap.LUNAR.button(_("Give details"), mayday, Lunar.LOCATION),
        SafetyTap.LUNAR.button(_("It is for someone else"), mayday, Lunar.NAME)
        if own and reader is mayday.caller
        else None,
        SafetyTap.SAFE.button(_("I am safe"), mayday) if own else None,
        SafetyTap.MISTAKE.button(_("It was a mistake"), mayday),
    ]
    return Card(title_of(mayday), lines, buttons)


def _facts(work: Work, mayday: Mayday) -> list[Text]:
    subject, operation, details = mayday.subject, mayday.operation, mayday.details
    response = response_of(work, operation, subject) if operation and subject else None
    unit = (
        details.get(Lunar.UNIT)
        or (response.team if response else None)
        or (subject.group if subject else None)
    )
    seen = subject if subject and subject.position and subject.position != mayday.location else None
    elapsed = (work.now - mayday.said_at) // MINUTE * MINUTE
    caller = with_phone(mayday.caller) if mayday.caller is not subject else None
    return [
        mayday.text or None,
        labelled(Lunar.LOCATION, mayday.location),
        warning_about(work, mayday.location, mayday),
        labelled(_("Last known position"), dotted(seen.position, Hour(seen.position_at))) if seen else None,
        None if mayday.location or seen else _("Position unknown."),
        labelled(Lunar.UNIT, unit),
        labelled(_("Phone"), PhoneOf(subject) if subject and subject.phone else None),
        labelled(Lunar.ASSIGNMENT, details.get(Lunar.ASSIGNMENT)),
        _air(work, mayday),
        labelled(Lunar.RESOURCES, details.get(Lunar.RESOURCES)),
        labelled(_("Declared by"), caller),
        labelled(_("Raised in"), mayday.linked_chat),
        dotted(
            _("Sent {time}", time=Hour(mayday.said_at)),
            _("{length} ago", length=Minutes(elapsed)) if elapsed else None,
            named(operation) if operation else _("no operation"),
        ),
    ]


def _air(work: Work, mayday: Mayday) -> Text:
    if mayday.air_until is None:
        return None
    if mayday.air_until <= work.now:
        return _("⛔ Air ran out at about {time}.", time=Hour(mayday.air_until))
    left = mayday.air_until - work.now
    return _("⚠️ Air left: about {length}.", length=Minutes(max(MINUTE, left // MINUTE * MINUTE)))


def _ticks(work: Work, mayday: Mayday) -> dict[str, Tick]:
    return {tick.step: tick for tick in work.all(Tick, Tick.checklist == checklist_of(mayday))}


def _progress(work: Work, mayday: Mayday) -> list[Text]:
    chief = command_on_scene(work, mayday)
    unreached = chief and mayday.leader and not mayday.command_reached_at
    lines: list[Text] = [
        _("⚠️ Command has not acknowledged: {name}", name=with_phone(chief)) if unreached else None
    ]
    for duty, tick in _ticks(work, mayday).items():
        lines.append(
            ("✅", dotted(Duty(duty), Hour(tick.ticked_at), ("+", Minutes(tick.ticked_at - mayday.said_at))))
        )
    rescuers = latest_questions(work, Asked.RESCUE, mayday).values()
    lines.append(labelled(_("Rescuers on their way"), [one.member for one in rescuers if one.answered_by]))
    lines.append(
        labelled(_("Rescuers yet to acknowledge"), [one.member for one in rescuers if not one.answered_by])
    )
    return [*lines, labelled(_("Alternate channel"), mayday.channel)]


def _buttons(work: Work, reader: Member, mayday: Mayday) -> list[ButtonRow]:
    asked = open_questions(work, Asked.MAYDAY, mayday, reader)
    if asked or leader(work, mayday) is None:
        return [SafetyTap.ACKNOWLEDGE.main(_("Acknowledge"), mayday)]
    chief = command_on_scene(work, mayday)
    waiting = chief is not None and not mayday.command_reached_at
    rows: list[ButtonRow] = [
        SafetyTap.REACHED.button(_("I have reached {name}", name=chief), mayday) if waiting else None
    ]
    if leads(work, mayday, reader):
        left = [duty for duty in Duty if duty not in _ticks(work, mayday)]
        rows += [
            SafetyTap.DUTY.button(duty, mayday, duty, style="success" if duty == left[0] else None)
            for duty in left
        ]
        write = SafetyTap.WRITE.button(_("Write to the caller"), mayday)
        channel = (
            SafetyTap.DUTY.button(_("Change the channel"), mayday, Duty.CHANNEL) if mayday.channel else None
        )
        rows.append(
            [
                write
                if (mayday.subject or mayday.caller or mayday.linked_chat) not in (None, reader)
                else None,
                channel,
            ]
        )
    if reader is canceller(work, mayday):
        others = [
            one
            for one in open_maydays(work)
            if one is not mayday and canceller(work, one) is reader and one.exercise is mayday.exercise
        ]
        rows += [
            SafetyTap.MERGE.button(_("Same as {name}'s: merge", name=in_trouble(one)), mayday, one)
            for one in others[:5]
        ]
        rows.append(SafetyTap.CANCEL.button(_("Cancel the MAYDAY"), mayday))
    return rows


@live_card("rescue", Mayday)
def rescue_card(work: Work, reader: Member | None, mayday: Mayday) -> Card:
    standing = after_merges(work, mayday)
    if standing.ended_at:
        return Card(cancelled_title(standing), [cancellation(standing)])
    asked = reader and open_questions(work, Asked.RESCUE, standing, reader)
    return Card(
        _("🆘 FAST team, go: MAYDAY for {name}", name=in_trouble(standing)),
        [*_facts(work, standing), labelled(_("Command"), with_phone(canceller(work, standing)))],
        [SafetyTap.RESCUE_ACK.main(_("We are going"), standing) if asked else None],
    )


def radio_wording(work: Work, mayday: Mayday) -> Card:
    settings, chief = work.settings, mayday.ended_by
    words = _(
        "“{unit} command to {dispatch}: the MAYDAY is cancelled. {name} is out and accounted for.”",
        unit=settings.unit_name or (chief.group if chief else None) or chief,
        dispatch=settings.dispatch_name or _("dispatch"),
        name=in_trouble(mayday),
    )
    return Card(_("📻 Say on the radio"), [words])
