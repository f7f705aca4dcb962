"""What comes from the person in trouble, or from whoever called for them, on its way to command."""

from collections.abc import Mapping

from bot.cards.accountability.mayday import mayday_card
from bot.cards.accountability.words import Lunar, in_trouble
from bot.cards.common import labelled
from bot.engine import outbox
from bot.engine.card import Card, note
from bot.engine.timers import Alarm
from bot.engine.work import Priority, Work
from bot.flows.accountability import events, par
from bot.flows.accountability import mayday as maydays
from bot.flows.paperwork import keeping
from bot.reading.distress import read_air
from bot.rules import accountability as rules
from bot.rules.desks import only
from bot.rules.operations import OUT, own_responses
from bot.rules.positions import warning_about
from bot.wording import Hour, Text, _, dotted, spaced
from db.models import Mayday, Member, Place


def _pass_on(work: Work, mayday: Mayday, line: Text) -> None:
    """Lines that pile up leave as one message, so a caller who repeats cannot bury command."""
    officers = [one for one in maydays.officers_told(work, mayday) if one is not work.actor]
    card = Card(_("🆘 MAYDAY, {name}", name=in_trouble(mayday)), [line])
    outbox.tell(work, officers, card, Priority.EMERGENCY, topic=f"mayday:{mayday.id}", merge=True)
    maydays.refresh(work, mayday)


def _air_runs_out(work: Work, mayday: Mayday) -> None:
    standing = rules.after_merges(work, mayday)
    if standing.ended_at is None:
        _pass_on(work, standing, _("⛔ Air ran out at about {time}.", time=Hour(mayday.air_until)))


AIR = Alarm("mayday_air", Mayday, _air_runs_out, urgent=True)


def add_note(work: Work, mayday: Mayday, text: str, sender: Text) -> None:
    events.NOTE.record(work, mayday.operation, mayday, text=text)
    _pass_on(work, mayday, labelled(sender, text))


def add_file(work: Work, mayday: Mayday, file: Mapping[str, str], sender: Text) -> None:
    events.NOTE.record(work, mayday.operation, mayday, text=f"[{file['kind']}]", file_id=file["file_id"])
    caption = _("🆘 MAYDAY, {name}: from {sender}", name=in_trouble(mayday), sender=sender)
    officers = [one for one in maydays.officers_told(work, mayday) if one is not work.actor]
    outbox.send_file(work, officers, dict(file), caption, Priority.EMERGENCY)
    if mayday.operation and file["kind"] in keeping.KEPT_KINDS:
        keeping.keep(work, mayday.operation, file)


def must_be_involved(work: Work, mayday: Mayday) -> None:
    maydays.must_be_open(mayday)
    involved = work.actor in (mayday.caller, mayday.subject) or rules.own_mayday(work, work.member) is mayday
    only(involved or rules.leads(work, mayday, work.actor), _("the caller"), _("the officer leading it"))


def set_location(work: Work, mayday: Mayday, place: Place) -> None:
    """Nothing given before is lost: words add to words, and only a pin replaces a pin."""
    known = mayday.location or Place()
    words = " · ".join(filter(None, dict.fromkeys((known.words, place.words))))
    pinned = place if place.latitude is not None else known
    mayday.location = Place(words, pinned.latitude, pinned.longitude)
    _record(work, mayday, Lunar.LOCATION, mayday.location, warning_about(work, place, mayday))


def set_detail(work: Work, mayday: Mayday, item: Lunar, text: str) -> None:
    mayday.details = {**mayday.details, item.value: text}
    if item == Lunar.ASSIGNMENT and (air := read_air(text)) is not None:
        mayday.air_until = work.said_at + air
        AIR.set(work, mayday, mayday.air_until)
    _record(work, mayday, item, text)


def set_subject(work: Work, mayday: Mayday, subject: Member | str) -> None:
    """The MAYDAY goes to the operation that its subject is in."""
    if subject is mayday.subject:
        return
    before, earlier = in_trouble(mayday), mayday.operation
    mayday.subject, mayday.subject_name = (subject, None) if isinstance(subject, Member) else (None, subject)
    if mayday.subject and (earlier is None or own_responses(work, mayday.subject, *OUT)):
        mayday.operation = rules.operation_of(work, mayday.subject) or earlier
    events.LUNAR.record(work, mayday.operation, mayday, item=Lunar.NAME, value=subject)
    _pass_on(work, mayday, _("⚠️ It is for {name}, not for {before}.", name=subject, before=before))
    if mayday.subject is not work.actor:
        outbox.show(work, mayday.subject, mayday_card, mayday, Priority.EMERGENCY)
    maydays.recheck_command(work, mayday)
    maydays.recheck_all(work, but=mayday)
    if earlier and earlier is not mayday.operation:
        par.include_everyone(work, earlier)
    if mayday.operation:
        par.start_for_mayday(work, mayday.operation)


def _record(work: Work, mayday: Mayday, item: Lunar, value: Text, warning: Text = None) -> None:
    events.LUNAR.record(work, mayday.operation, mayday, item=item, value=value)
    _pass_on(work, mayday, spaced(labelled(item, value), warning))


def add_witness_position(work: Work, mayday: Mayday, place: Place, sender: Text) -> None:
    events.NOTE.record(work, mayday.operation, mayday, text=place)
    _pass_on(work, mayday, _("{name}, who called it in, is at {place}", name=sender, place=place))


def record_position(work: Work, place: Place) -> None:
    """A live position moves often, so it redraws command's card and makes no sound."""
    member = work.member
    if member.position_at is None or member.position_at <= work.said_at:
        member.position, member.position_at = place, work.said_at
        keeping.keep_position(work, place)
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


def ask_cancellation(work: Work, mayday: Mayday, sender: Text, words: str = "") -> None:
    events.CANCELLATION_ASKED.record(work, mayday.operation, mayday)
    _pass_on(work, mayday, dotted(_("{name} asks for the MAYDAY to be cancelled.", name=sender), words))
    who = rules.canceller(work, mayday) or _("the officer leading it")
    outbox.reply(work, note(_("Only {name} can cancel the MAYDAY. Your request is passed on.", name=who)))
