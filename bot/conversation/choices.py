"""Turns database rows into the choices of a question."""

from collections import Counter
from collections.abc import Iterable

from bot.cards.common import PhoneOf
from bot.conversation.declaration import Choice
from bot.parsing.words import fold
from bot.wording import dotted
from db.models import District, Group, Member


def people(members: Iterable[Member]) -> list[Choice]:
    """Return members as choices, with namesakes told apart by their group and number."""
    listed = list(dict.fromkeys(members))
    names = Counter(fold(member.name) for member in listed)
    return [
        Choice(
            dotted(one, one.group, one.number or PhoneOf(one)) if names[fold(one.name)] > 1 else one,
            one.id,
            words=[one.name],
        )
        for one in listed
    ]


def by_name(rows: Iterable[District | Group]) -> list[Choice]:
    return [Choice(row, row.id) for row in sorted(rows, key=lambda row: row.key)]
