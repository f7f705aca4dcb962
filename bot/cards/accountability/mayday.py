"""Draws a MAYDAY as command, the caller, the rescuers and a linked group each see it."""

from dataclasses import replace
from datetime import timedelta

from bot.cards.accountability.words import (
    MAY_BE_FOR,
    REAL,
    Duty,
    Lunar,
    Means,
    SafetyTap,
    checklist_of,
    in_trouble,
)
from bot.cards.common import PhoneOf, copy_position, labelled, named, with_phone
from bot.cards.reached import channel_names
from bot.cards.taps import map_button
from bot.engine.card import ButtonRow, Card, live_card
from bot.engine.chase import latest_questions, open_questions
from bot.engine.exercises import running_for
from bot.engine.fallback import reached
from bot.engine.faults import report_fault
from bot.engine.store import DATABASE_TROUBLE
from bot.engine.work import Work
from bot.rules.accountability import (
    after_merges,
    canceller,
    command_on_scene,
    leader,
    leads,
    open_maydays,
    paged_for,
)
from bot.rules.maps import Spot, spots
from bot.rules.operations import response_of
from bot.rules.positions import PositionOf, warning_about
from bot.rules.question_kinds import Asked
from bot.wording import ByMedium, Hour, Minutes, Spoken, Text, _, dotted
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
    """Draw the MAYDAY in full or, if that fails, in brief, so that the alarm still leaves."""
    try:
        return _in_full(work, reader, mayday)
    except DATABASE_TROUBLE:
        raise
    except Exception as error:
        report_fault(work, error, _("A MAYDAY was sent without its details."))
        return _in_brief(work, reader, mayday)


def _in_brief(work: Work, reader: Member | None, mayday: Mayday) -> Card:
    """Return a card that needs nothing but the MAYDAY's own row, and can still be acknowledged."""
    if mayday.ended_at and not mayday.merged_into_id:
        return Card(cancelled_title(mayday))
    if reader is None or reader is mayday.subject:
        return Card(title_of(mayday), [BACKS_UP_RADIO])
    lines = [
        mayday.text or None,
        labelled(Lunar.LOCATION, mayday.location),
        labelled(_("Phone"), mayday.subject.phone if mayday.subject else None),
        _("⚠️ Rappel cannot show more. Use the radio or phone."),
    ]
    asked = open_questions(work, Asked.MAYDAY, mayday, reader)
    acknowledge = SafetyTap.ACKNOWLEDGE.main(_("Acknowledge"), mayday) if asked else None
    return Card(title_of(mayday), lines, [acknowledge])


def _in_full(work: Work, reader: Member | None, mayday: Mayday) -> Card:
    standing = after_merges(work, mayday)
    if mayday.exercise and work.first(Mayday, was_simulated_id=standing.id):
        return Card(_("This MAYDAY turned out to be real. Follow the one without this mark."))
    card = _card(work, reader, mayday, standing)
    if standing.ended_at:
        return card
    if mayday.exercise:
        real = SafetyTap.MAKE_REAL.button(_("🆘 This is real"), mayday, style="danger") if reader else None
        return replace(card, buttons=[*card.buttons, real])
    return marked_real(work, card, reader, mayday.caller, mayday.subject)


def marked_real(work: Work, card: Card, *people: Member | None) -> Card:
    """Say that a card is real, if any of these people is taking part in an exercise."""
    amid_exercise = work.exercise is None and running_for(work, people)
    return replace(card, title=dotted(card.title, REAL)) if amid_exercise else card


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
    heard = _acknowledgement(work, mayday, phone=reader is not mayday.leader)
    lines = [*_facts(work, mayday), heard, *_progress(work, reader, mayday)]
    return Card(title_of(mayday), lines, _buttons(work, reader, mayday))


def _acknowledgement(work: Work, mayday: Mayday, *, phone: bool) -> Text:
    if leader(work, mayday):
        who = with_phone(mayday.leader) if phone else mayday.leader
        return _("✅ Acknowledged by {name}, {time}.", name=who, time=Hour(mayday.acknowledged_at))
    paged = reached.of_questions(work, latest_questions(work, Asked.MAYDAY, mayday).values()).values()
    if not all(reach.failure for reach in paged):
        return _("⏳ Sent, not yet acknowledged.")
    if sent := dict.fromkeys(key for reach in paged for key in reach.sent):
        return _("⏳ Sent by {channels}, not yet acknowledged.", channels=channel_names(work, sent))
    if any(reach.to_try for reach in paged):
        return _("⚠️ Telegram reached no officer. Trying other channels. Call 9-1-1 or use the radio now.")
    return _("⛔ No officer could be reached. Call 9-1-1 or use the radio now.")


def _for_the_caller(work: Work, reader: Member, mayday: Mayday) -> Card:
    own = reader is mayday.subject
    advice = _("Keep trying to get out, and stay in contact. Use your light, noise and your PASS alarm.")
    if work.must_be_silent(reader.chat_id):
        advice = _("Stay hidden and quiet. Write rather than speak.")
    lines = [
        _acknowledgement(work, mayday, phone=True),
        BACKS_UP_RADIO,
        advice if own else None,
        ByMedium(
            _("Whatever you write, say or photograph here goes to command."),
            _("What you write on your page goes to command."),
            names_a_key=True,
        ),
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
    subject = mayday.subject
    operation = mayday.operation
    details = mayday.details
    response = response_of(work, operation, subject) if operation and subject else None
    unit = (
        details.get(Lunar.UNIT)
        or (response.team if response else None)
        or (subject.group if subject else None)
    )
    seen = subject if subject and subject.position else None
    elapsed = (work.now - mayday.said_at) // MINUTE * MINUTE
    caller = with_phone(mayday.caller) if mayday.caller is not subject else None
    return [
        mayday.text or None,
        _may_be_for(work, mayday),
        labelled(Lunar.LOCATION, mayday.location),
        warning_about(work, mayday.location, mayday),
        labelled(_("Last known position"), PositionOf(seen)) if seen else None,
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


def _may_be_for(work: Work, mayday: Mayday) -> Text:
    named = [
        work.get(Member, one) if isinstance(one, int) else one for one in mayday.details.get(MAY_BE_FOR, ())
    ]
    if not named:
        return None
    return _("⚠️ It may be for {name}. The caller is being asked.", name=Spoken(named, either=True))


def _air(work: Work, mayday: Mayday) -> Text:
    if mayday.air_until is None:
        return None
    if mayday.air_until <= work.now:
        return _("⛔ Air ran out at about {time}.", time=Hour(mayday.air_until))
    left = mayday.air_until - work.now
    return _("⚠️ Air left: about {length}.", length=Minutes(max(MINUTE, left // MINUTE * MINUTE)))


def _ticks(work: Work, mayday: Mayday) -> dict[str, Tick]:
    return {tick.step: tick for tick in work.all(Tick, checklist=checklist_of(mayday))}


def _progress(work: Work, reader: Member, mayday: Mayday) -> list[Text]:
    chief = command_on_scene(work, mayday)
    unreached = chief not in (None, reader) and mayday.leader and not mayday.command_reached_at
    lines: list[Text] = [
        _("⚠️ Command has not acknowledged: {name}", name=with_phone(chief)) if unreached else None
    ]
    ticks = _ticks(work, mayday)
    paged = paged_for(work, mayday) if ticks else {}
    for duty, tick in ticks.items():
        how: Text = _("paged {names}", names=paged[duty]) if paged.get(duty) else Means.RADIO
        delay = ("+", Minutes(tick.ticked_at - mayday.said_at))
        lines.append(
            ("✅", dotted(Duty(duty), Hour(tick.ticked_at), delay, None if duty == Duty.CHANNEL else how))
        )
    rescuers = latest_questions(work, Asked.RESCUE, mayday).values()
    lines.append(labelled(_("Rescuers on their way"), [one.member for one in rescuers if one.answered_by]))
    lines.append(
        labelled(_("Rescuers yet to acknowledge"), [one.member for one in rescuers if not one.answered_by])
    )
    return [*lines, labelled(_("Alternate channel"), mayday.channel)]


def _maps(mayday: Mayday) -> list[ButtonRow]:
    labels = {Spot.LOCATION: _("🗺 Map"), Spot.LAST_KNOWN: _("🗺 Last position")}
    return [
        [map_button(SafetyTap.MAP, labels[spot], mayday, spot), copy_position(place)]
        for spot, place in spots(mayday).items()
    ]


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
        rows += _maps(mayday)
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
    chief = canceller(work, standing)
    lines = [
        *_facts(work, standing),
        labelled(_("Command"), with_phone(chief) if chief is not reader else None),
        _("📻 Use the MAYDAY's channel, not {channel}.", channel=standing.channel)
        if standing.channel
        else None,
    ]
    card = Card(
        _("🆘 FAST team, go: MAYDAY for {name}", name=in_trouble(standing)),
        lines,
        [SafetyTap.RESCUE_ACK.main(_("We are going"), standing) if asked else None, *_maps(standing)],
    )
    return marked_real(work, card, reader)


def radio_wording(work: Work, mayday: Mayday) -> Card:
    settings = work.settings
    chief = mayday.ended_by
    words = _(
        "“{unit} command to {dispatch}: the MAYDAY is cancelled. {name} is out and accounted for.”",
        unit=settings.unit_name or (chief.group if chief else None) or chief,
        dispatch=settings.dispatch_name or _("dispatch"),
        name=in_trouble(mayday),
    )
    return Card(_("📻 Say on the radio"), [words])
