"""Handles /roster and /me."""

from pydantic import BaseModel

from bot.cards.common import short
from bot.cards.people.roster import found_by, roster_card
from bot.cards.people.words import PeopleTap
from bot.conversation import runner
from bot.conversation.declaration import Ask, Conversation
from bot.conversation.kinds import Words
from bot.conversation.said import Said
from bot.engine import outbox
from bot.engine.work import Work
from bot.flows.people import profiles
from bot.handlers.people import importing
from bot.handlers.registry import command, on_tap
from bot.parsing.people.columns import Column
from bot.rules.people.authority import is_admin, must_be_admin
from bot.wording import _
from db.models import Member
from db.models.enrolment import RosterSearch

on_tap(PeopleTap.OPEN)(profiles.show)


class Search(BaseModel):
    name: str


def _manages(work: Work, member: Member) -> bool:
    return is_admin(member)


def _look_up(work: Work, text: str) -> None:
    must_be_admin(work)
    words = short(text)
    if words and len(found := found_by(work, words)) == 1:
        profiles.show(work, found[0])
    else:
        search = work.first(RosterSearch, words=words) or work.add(RosterSearch(words=words))
        outbox.present(work, roster_card, search)


SEARCH = Conversation(
    "people_search",
    _("Search the roster"),
    Search,
    [Ask("name", Column.NAME, _("Type part of a name, or a group."), Words(80))],
    lambda work, search, subject: _look_up(work, search.name),
    check=lambda work, subject: must_be_admin(work),
    optional=True,
)


@command(
    "roster", "effectif", _("See and manage members"), listed=_manages, now=_manages, example=_("[name]")
)
def roster(work: Work, said: Said) -> None:
    if said.upload:
        importing.take_file(work, said)
    else:
        _look_up(work, said.text)


@on_tap(PeopleTap.SEARCH)
def search(work: Work) -> None:
    runner.start(work, SEARCH)


@command("me", "moi", _("My profile"))
def me(work: Work, said: Said) -> None:
    profiles.show(work, work.member)
