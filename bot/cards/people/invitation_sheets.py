"""Lays out many invitations at once: in a message, in a spreadsheet, and on paper."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from bot.cards.people.imports import as_file
from bot.cards.people.words import PeopleTap
from bot.engine.card import Card
from bot.forms.slips import Slip, slips_pdf
from bot.parsing.people.columns import Column
from bot.parsing.people.writing import guarded_csv
from bot.settings import Settings
from bot.wording import Joined, Reader, Text, _, dotted, ngettext, plain

MOST_IN_CHAT = 40


@dataclass(frozen=True)
class Invitee:
    link: str
    name: str
    group: str
    number: str | None
    phone: str | None
    email: str | None
    language: str | None


def list_card(invitees: Sequence[Invitee], until: datetime, left: int) -> Card:
    lines: list[Text] = [_("Give each person only their own link. It works once, until {time}.", time=until)]
    if left:
        lines.append(
            ngettext("{count} member still has no link.", "{count} members still have no link.", left)
        )
    if len(invitees) <= MOST_IN_CHAT:
        lines += [Joined("\n", [dotted(one.name, one.group, _mark(one)), one.link]) for one in invitees]
    more = PeopleTap.INVITE_ALL.button(_("Get their invitations")) if left else None
    return Card(ngettext("{count} invitation", "{count} invitations", len(invitees)), lines, [more])


def _mark(invitee: Invitee) -> str | None:
    """Return the member number or the end of the phone, to tell namesakes apart on paper."""
    return invitee.number or (invitee.phone and f"☎ …{invitee.phone[-4:]}")


def list_file(invitees: Sequence[Invitee], until: datetime, reader: Reader) -> dict[str, str]:
    columns = (Column.NAME, Column.GROUP, Column.ID, Column.PHONE, Column.EMAIL, Column.LANGUAGE)
    headers: list[Text] = [*columns, _("Link"), _("Until")]
    expiry = f"{until.astimezone(reader.zone):%Y-%m-%d %H:%M}"
    people = (
        (one.name, one.group, one.number, one.phone, one.email, one.language, one.link, expiry)
        for one in invitees
    )
    rows = [[plain(header, reader) for header in headers], *([cell or "" for cell in row] for row in people)]
    return as_file("invitations.csv", guarded_csv(rows).encode("utf-8-sig"))


def sheet_file(
    invitees: Sequence[Invitee], until: datetime, reader: Reader, settings: Settings
) -> dict[str, str]:
    """Return the PDF of invitation slips, each in the language of the person who gets it."""
    how = _(
        "To join Rappel, install Telegram, scan this code with your phone's camera and press Start. "
        "It is yours alone, and works once, until {time}.",
        time=until,
    )

    def slip(one: Invitee) -> Slip:
        theirs = replace(reader, language=one.language or settings.language)
        detail = plain(dotted(one.group, _mark(one)), theirs)
        return Slip(one.link, theirs.language, one.name, detail, plain(how, theirs))

    title = plain(_("Invitations to Rappel. Whoever holds a code can use it."), reader)
    return as_file("invitations.pdf", slips_pdf(title, list(map(slip, invitees)), settings.paper))
