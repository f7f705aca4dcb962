"""Passes on to command what comes from the person in trouble, or from whoever called for them."""

from collections.abc import Mapping
from datetime import timedelta

from bot.cards.accountability.mayday import mayday_card
from bot.cards.accountability.words import MAY_BE_FOR, Lunar, in_trouble
from bot.cards.common import labelled
from bot.engine import outbox
from bot.engine.card import note
from bot.engine.follow_ups import follow_up
from bot.engine.receipts import ON_SETTLED
from bot.engine.timers import Alarm
from bot.engine.work import Priority, Work
from bot.flows.accountability import events, par, positions, relays
from bot.flows.accountability import mayday as maydays
from bot.flows.accountability.mayday import pass_on
from bot.flows.operations import stored_files
from bot.parsing.distress import air_in
from bot.rules import accountability as rules
from bot.rules.desks import only
from bot.rules.operations import OUT, own_responses
from bot.rules.positions import warning_about
from bot.wording import Hour, Text, _, dotted, spaced
from db.models import Mayday, Member, OutboxRow, OutboxState, Place


def _news_settled(work: Work, row: OutboxRow) -> None:
    """Take back "passed to command" when the last officer turns out to be unreachable."""
    if row.state != OutboxState.FAILED or row.ordered_by_id is None:
        return
    mayday = work.get(Mayday, int((row.topic or "").partition(":")[2]))
    sender = work.get(Member, row.ordered_by_id)
    officers = [one for one in maydays.officers_told(work, mayday) if one is not sender]
    if not any(rules.can_be_paged(work, one) for one in officers):
        outbox.tell(work, sender, note(relays.NOT_PASSED), Priority.EMERGENCY)


ON_SETTLED["mayday"] = _news_settled


def _air_runs_out(work: Work, mayday: Mayday) -> None:
    standing = rules.after_merges(work, mayday)
    if standing.ended_at is None:
        pass_on(work, standing, _("⛔ Air ran out at about {time}.", time=Hour(mayday.air_until)))


AIR = Alarm("mayday_air", Mayday, _air_runs_out, urgent=True)


def add_note(work: Work, mayday: Mayday, text: str, sender: Text) -> None:
    events.NOTE.record(work, mayday.operation, mayday, text=text)
    pass_on(work, mayday, labelled(sender, text))


def add_correction(work: Work, mayday: Mayday, text: str, sender: Text) -> None:
    """Pass on the new words of an edited message."""
    events.CORRECTED.record(work, mayday.operation, mayday, text=text)
    pass_on(work, mayday, dotted(_("✏️ Correction"), labelled(sender, text)))


def take_back_location(mayday: Mayday, wrong: Place) -> None:
    """Remove from the location what one answer had put there, and keep the rest."""
    known = mayday.location or Place()
    words = f" · {known.words} · ".replace(f" · {wrong.words} · ", " · ", 1).strip(" ·")
    is_its_pin = (known.latitude, known.longitude) == (wrong.latitude, wrong.longitude)
    left = Place(words) if is_its_pin else Place(words, known.latitude, known.longitude)
    mayday.location = left if left.words or left.latitude is not None else None


def add_pin(work: Work, mayday: Mayday, place: Place, sender: Text) -> None:
    """Pass on a place that is not known to be where anyone is."""
    events.NOTE.record(work, mayday.operation, mayday, text=place)
    pass_on(work, mayday, _("{name} points to {place}", name=sender, place=place))


def add_file(
    work: Work, mayday: Mayday, file: Mapping[str, str], sender: Text, album: str | None = None
) -> None:
    events.NOTE.record(work, mayday.operation, mayday, text=f"[{file['kind']}]", file_id=file["file_id"])
    caption = _("🆘 MAYDAY, {name}: from {sender}", name=in_trouble(mayday), sender=sender)
    relays.pass_file(work, _others_told(work, mayday), file, caption, Priority.EMERGENCY, album)
    if mayday.operation and file["kind"] in stored_files.KEPT_KINDS:
        with follow_up(work):
            stored_files.keep(work, mayday.operation, file)


def _others_told(work: Work, mayday: Mayday) -> list[Member]:
    return [one for one in maydays.officers_told(work, mayday) if one is not work.actor]


def say_passed(work: Work, mayday: Mayday, passed: Text = relays.PASSED) -> None:
    """Tell the sender that command has their words, or else that no officer can be reached."""
    relays.report(work, _others_told(work, mayday), passed)


def must_be_involved(work: Work, mayday: Mayday) -> None:
    maydays.must_be_open(mayday)
    involved = work.actor in (mayday.caller, mayday.subject) or rules.own_mayday(work, work.member) is mayday
    only(involved or rules.leads(work, mayday, work.actor), _("the caller"), _("the officer leading it"))


def set_location(work: Work, mayday: Mayday, place: Place) -> None:
    """Add to the MAYDAY's location, losing nothing: words add to words, and only a pin replaces a pin."""
    known = mayday.location or Place()
    words = " · ".join(filter(None, dict.fromkeys((known.words, place.words))))
    pinned = place if place.latitude is not None else known
    mayday.location = Place(words, pinned.latitude, pinned.longitude)
    _record(work, mayday, Lunar.LOCATION, mayday.location, warning_about(work, place, mayday))


def set_detail(work: Work, mayday: Mayday, item: Lunar, text: str) -> None:
    mayday.details = {**mayday.details, item.value: text}
    if item == Lunar.ASSIGNMENT:
        set_air(work, mayday, air_in(text, asked=True))
    _record(work, mayday, item, text)


def set_air(work: Work, mayday: Mayday, left: timedelta | None) -> None:
    """Count the air down from when it was given. With None, nothing changes."""
    if left is not None:
        mayday.air_until = work.said_at + left
        AIR.set(work, mayday, mayday.air_until)
        maydays.refresh(work, mayday)


def set_subject(work: Work, mayday: Mayday, subject: Member | str) -> None:
    """Record who is in trouble, and move the MAYDAY to the operation that they are in."""
    was_in_doubt = MAY_BE_FOR in mayday.details
    mayday.details = {key: value for key, value in mayday.details.items() if key != MAY_BE_FOR}
    if subject is mayday.subject:
        if was_in_doubt:
            _record(work, mayday, Lunar.NAME, subject)
        return
    before = in_trouble(mayday)
    earlier = mayday.operation
    mayday.subject, mayday.subject_name = (subject, None) if isinstance(subject, Member) else (None, subject)
    if mayday.subject and (earlier is None or own_responses(work, mayday.subject, *OUT)):
        mayday.operation = rules.operation_of(work, mayday.subject) or earlier
    events.LUNAR.record(work, mayday.operation, mayday, item=Lunar.NAME, value=subject)
    pass_on(work, mayday, _("⚠️ It is for {name}, not for {before}.", name=subject, before=before))
    if mayday.subject is not work.actor:
        outbox.show(work, mayday.subject, mayday_card, mayday, Priority.EMERGENCY)
    maydays.recheck_command(work, mayday)
    with follow_up(work):
        maydays.recheck_all(work, but=mayday)
    if earlier and earlier is not mayday.operation:
        with follow_up(work):
            par.include_everyone(work, earlier)
    if mayday.operation:
        maydays.start_par(work, mayday, mayday.operation)


def _record(work: Work, mayday: Mayday, item: Lunar, value: Text, warning: Text = None) -> None:
    events.LUNAR.record(work, mayday.operation, mayday, item=item, value=value)
    pass_on(work, mayday, spaced(labelled(item, value), warning))


def add_witness_position(work: Work, mayday: Mayday, place: Place, sender: Text) -> None:
    events.NOTE.record(work, mayday.operation, mayday, text=place)
    pass_on(work, mayday, _("{name}, who called it in, is at {place}", name=sender, place=place))


def record_position(work: Work, place: Place) -> None:
    positions.record(work, place)


def say_safe(work: Work, mayday: Mayday) -> None:
    """Tell command that the subject says they are safe. The MAYDAY stays open."""
    maydays.must_be_open(mayday)
    only(work.actor is mayday.subject, in_trouble(mayday))
    events.SAID_SAFE.record(work, mayday.operation, mayday)
    pass_on(
        work,
        mayday,
        _("{name} says they are safe. The MAYDAY stays open until it is cancelled.", name=work.member),
    )
    say_passed(work, mayday, _("Command is told. The MAYDAY stays open until they have seen you."))


def ask_cancellation(work: Work, mayday: Mayday, sender: Text, words: str = "") -> None:
    events.CANCELLATION_ASKED.record(work, mayday.operation, mayday)
    pass_on(work, mayday, dotted(_("{name} asks for the MAYDAY to be cancelled.", name=sender), words))
    who = rules.canceller(work, mayday) or _("the officer leading it")
    say_passed(work, mayday, _("Only {name} can cancel the MAYDAY. Your request is passed on.", name=who))
