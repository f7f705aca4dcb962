"""Holds the wording that every procedure's cards use."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from bot.engine.card import Button, copy_button
from bot.engine.work import Work
from bot.rules.desks import Desk
from bot.rules.positions import PositionOf
from bot.wording import Confidential, Hour, Joined, Reader, Shape, Text, _, dotted, html, ngettext, spaced
from db.models import Member, Operation, Place

TITLE_LETTERS = 80


def labelled(label: Text, value: Text) -> Text:
    """Return "label: value", or None when there is no value."""
    return None if value is None or value in ("", []) else _("{label}: {value}", label=label, value=value)


def short(text: str, letters: int = TITLE_LETTERS) -> str:
    """Cut the text to one line for a title or a button. The card must also show the whole text."""
    line = " ".join(text.split())
    return line if len(line) <= letters else f"{line[: letters - 1]}…"


def in_full(text: str) -> Text:
    """Return the whole text if `short` cuts it, and None otherwise."""
    return None if short(text) == " ".join(text.split()) else text


def named(operation: Operation) -> Text:
    return spaced(operation.number, short(operation.title, 40))


@dataclass(frozen=True)
class PhoneOf(Shape):
    """A member's phone number, with a warning if they may be hiding: a call would give them away."""

    member: Member

    def html(self, reader: Reader) -> str:
        number = self.member.phone
        hiding = number and reader.is_hiding(self.member.chat_id)
        words = _("{number} (🤫 do not phone: may be hiding)", number=number) if hiding else number
        return html(Confidential(words), reader)


def with_phone(member: Member | None) -> Text:
    return spaced(member, PhoneOf(member)) if member else None


def with_phones(members: Iterable[Member]) -> Text:
    return Joined(", ", [with_phone(member) for member in members])


def last_known(member: Member) -> Text:
    """Return the phone, last contact and position that help to find someone who does not answer."""
    contact = member.last_contact_at
    return dotted(
        PhoneOf(member) if member.phone else _("no phone on file"),
        _("last contact {time}", time=Hour(contact)) if contact else _("no contact yet"),
        _("at {place}", place=PositionOf(member)) if member.position else None,
        member.unreachable,
    )


def copy_position(place: Place | None) -> Button | None:
    """Return a button that copies the figures alone, in the reader's notation."""
    if place is None or place.latitude is None:
        return None
    return copy_button(_("📋 Coordinates"), replace(place, words=""))


def copy_phone(work: Work, member: Member) -> Button | None:
    """Return a button that copies the member's number, unless they may be hiding and must not be phoned."""
    if not member.phone or work.must_be_silent(member.chat_id):
        return None
    return copy_button(_("📋 Phone number"), member.phone)


def went_to(desk: Desk) -> Text:
    if desk.role == desk.wanted:
        return _("{role}: {names}", role=desk.role, names=desk.members)
    if not desk.members:
        return _("{role}: vacant, and nobody stands in", role=desk.wanted)
    return _("{role}: {names} ({wanted} is vacant)", wanted=desk.wanted, role=desk.role, names=desk.members)


def outside_number(work: Work, number: Text) -> Text:
    silent = number and work.exercise and not work.exercise.calls_outside
    return _("{number} (do not call in this exercise)", number=number) if silent else number


def numbers_to_call(work: Work, desk: Desk) -> Text:
    """Return a desk's numbers: its own line first, then its holders', even those with no account."""
    people = dict.fromkeys([*desk.by_phone, *desk.members])
    numbers = [
        outside_number(work, work.settings.contacts.get(desk.wanted.value)),
        *(with_phone(one) for one in people if one.phone),
    ]
    return Joined(", ", numbers) if any(numbers) else _("no phone on file")


def told(count: int) -> Text:
    """Return the line of a preview that gives the number of recipients."""
    return ngettext("This pages {count} person.", "This pages {count} people.", count)
