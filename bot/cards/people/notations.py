"""Offers a member the ways in which positions can be shown."""

from dataclasses import dataclass, replace

from bot.cards.common import labelled
from bot.cards.people.words import NOT_YOURS, PeopleTap
from bot.engine.card import Card, live_card, note
from bot.engine.work import Work
from bot.wording import Reader, Shape, _, html, plain, spaced
from db.models import Member, Notation, Place

SAMPLE = Place("", 46.8139, -71.208)


@dataclass(frozen=True)
class Sample(Shape):
    """One position in a given notation, whichever the reader uses."""

    notation: Notation

    def html(self, reader: Reader) -> str:
        return html(plain(SAMPLE, replace(reader, notation=self.notation)), reader)


@live_card("people_notations", Member)
def notations_card(work: Work, reader: Member | None, member: Member) -> Card:
    if reader is not member:
        return note(NOT_YOURS)
    chosen = member.notation or work.settings.positions
    lines = [spaced("✅" if one == chosen else None, labelled(one, Sample(one))) for one in Notation]
    buttons = [PeopleTap.NOTATION.button(one, one) for one in Notation if one != chosen]
    return Card(
        _("How positions are shown to you"), [*lines, _("You can type a position in any of these.")], buttons
    )
