"""What comes from the person in trouble, or from whoever called for them, on its way to command."""

import re
from collections.abc import Mapping
from datetime import timedelta

from bot.cards.accountability.mayday import mayday_card
from bot.cards.accountability.words import Lunar, in_trouble
from bot.cards.common import labelled
from bot.engine import outbox
from bot.engine.card import Card, note
from bot.engine.work import Priority, Work
from bot.flows.accountability import events, par
from bot.flows.accountability import mayday as maydays
from bot.reading.words import fold
from bot.rules import accountability as rules
from bot.rules.desks import only
from bot.wording import Text, _
from db.models import Mayday, Member, Place

AIR_MINUTES = re.compile(r"\b([0-9]{1,3}) ?(?:min|mins|minutes?|mn)\b(?! ago)")
TIME_SPENT = re.compile(r"\b(?:depuis|il y a|for|since) [0-9]{1,3} ?(?:min|mn)\w*")


def _pass_on(work: Work, mayday: Mayday, line: Text) -> None:
    """Lines that pile up leave as one message, so a caller who repeats cannot bury command."""
    officers = [one for one in maydays.officers_told(work, mayday) if one is not work.actor]
    card = Card(_("🆘 MAYDAY, {name}", name=in_trouble(mayday)), [line])
    outbox.tell(work, officers, card, Priority.EMERGENCY, topic=f"mayday:{mayday.id}", merge=True)
    maydays.refresh(work, mayday)


def add_note(work: Work, mayday: Mayday, text: str, sender: Text) -> None:
    events.NOTE.record(work, mayday.operation, mayday, text=text)
    _pass_on(work, mayday, labelled(sender, text))


def add_file(work: Work, mayday: Mayday, file: Mapping[str, str], sender: Text) -> None:
    events.NOTE.record(work, mayday.operation, mayday, text=f"[{file['kind']}]", file_id=file["file_id"])
    caption = _("🆘 MAYDAY, {name}: from {sender}", name=in_trouble(mayday), sender=sender)
    officers = [one for one in maydays.officers_told(work, mayday) if one is not work.actor]
    outbox.send_file(work, officers, dict(file), caption, Priority.EMERGENCY)


def must_be_involved(work: Work, mayday: Mayday) -> None:
    maydays.must_be_open(mayday)
    involved = work.actor in (mayday.caller, mayday.subject) or rules.own_mayday(work, work.member) is mayday
    only(involved or rules.leads(mayday, work.actor), _("the caller"), _("the officer leading it"))


def set_location(work: Work, mayday: Mayday, place: Place) -> None:
    """A pin keeps the words given before, and words keep the pin."""
    known = mayday.location or Place()
    pinned = place if place.latitude is not None else known
    mayday.location = Place(place.words or known.words, pinned.latitude, pinned.longitude)
    _record(work, mayday, Lunar.LOCATION, mayday.location)


def set_detail(work: Work, mayday: Mayday, item: Lunar, text: str) -> None:
    mayday.details = {**mayday.details, item.value: text}
    if item == Lunar.ASSIGNMENT and (air := AIR_MINUTES.findall(TIME_SPENT.sub("", fold(text)))):
        mayday.air_until = work.said_at + timedelta(minutes=int(air[-1]))
    _record(work, mayday, item, text)


def set_subject(work: Work, mayday: Mayday, subject: Member | str) -> None:
    if subject is mayday.subject:
        return
    mayday.subject, mayday.subject_name = (subject, None) if isinstance(subject, Member) else (None, subject)
    if mayday.operation is None and mayday.subject:
        mayday.operation = rules.operation_of(work, mayday.subject)
    _record(work, mayday, Lunar.NAME, subject)
    if mayday.subject is not work.actor:
        outbox.show(work, mayday.subject, mayday_card, mayday, Priority.EMERGENCY)
    maydays.recheck_command(work, mayday)
    if mayday.operation:
        par.start_for_mayday(work, mayday.operation)


def _record(work: Work, mayday: Mayday, item: Lunar, value: Text) -> None:
    events.LUNAR.record(work, mayday.operation, mayday, item=item, value=value)
    _pass_on(work, mayday, labelled(item, value))


def record_position(work: Work, place: Place) -> None:
    """A live position moves often, so it redraws command's card and makes no sound."""
    member = work.member
    if member.position_at is None or member.position_at <= work.said_at:
        member.position, member.position_at = place, work.said_at
    if mayday := rules.own_mayday(work, member):
        maydays.refresh(work, mayday)


def say_safe(work: Work, mayday: Mayday) -> None:
    """It informs command, and ends nothing."""
    maydays.must_be_open(mayday)
    only(work.actor is mayday.subject, in_trouble(mayday))
    events.SAID_SAFE.record(work, mayday.operation, mayday)
    _pass_on(
        work,
        mayday,
        _("{name} says they are safe. The MAYDAY stays open until it is cancelled.", name=work.member),
    )
    outbox.reply(
        work, note(_("Command is told. The MAYDAY stays open until they have seen you.")), Priority.EMERGENCY
    )


def ask_cancellation(work: Work, mayday: Mayday, sender: Text) -> None:
    events.CANCELLATION_ASKED.record(work, mayday.operation, mayday)
    _pass_on(work, mayday, _("{name} asks for the MAYDAY to be cancelled.", name=sender))
    who = rules.canceller(mayday) or _("the officer leading it")
    outbox.reply(work, note(_("Only {name} can cancel the MAYDAY. Your request is passed on.", name=who)))
