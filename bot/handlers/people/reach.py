"""Handles /test."""

from pydantic import BaseModel

from bot.cards.common import told
from bot.cards.people.reach import results_card
from bot.cards.people.words import PeopleTap
from bot.conversation import runner
from bot.conversation.declaration import Ask, Choice, Context, Conversation, Preview
from bot.conversation.kinds import OneOf
from bot.conversation.said import Said
from bot.engine import outbox
from bot.engine.contacts import contact_methods
from bot.engine.work import Priority, Work
from bot.flows.people import reach
from bot.handlers.disambiguation import key_of
from bot.handlers.registry import ON_ACK, ON_STATUS, command, on_tap
from bot.rules.desks import units_of
from bot.rules.people.authority import Scope, is_admin, may_test, to_test
from bot.rules.people.question_kinds import PeopleAsked
from bot.wording import _, ngettext
from db.models import District, Group

EVERYONE = "everyone"

on_tap(PeopleTap.TEST_RECEIVED)(reach.acknowledge)
on_tap(PeopleTap.END_TEST)(reach.end)
ON_ACK[PeopleAsked.TEST] = reach.acknowledge


class Tested(BaseModel):
    who: str


def _scopes(context: Context) -> list[Choice]:
    units = {unit for member in to_test(context.work, context.member) for unit in units_of(member)}
    districts = sorted({unit.district for unit in units if unit.district}, key=lambda one: one.key)
    groups = sorted({unit.group for unit in units if unit.group}, key=lambda one: one.key)
    return [
        Choice(_("All my people"), EVERYONE, words=["all", "everyone", "tous", "tout le monde"]),
        *(Choice(_("District {name}", name=one), key_of(one), words=[one.name]) for one in districts),
        *(Choice(one, key_of(one)) for one in groups),
    ]


def _scope(work: Work, tested: Tested) -> Scope:
    places: list[District | Group] = [*work.all(District), *work.all(Group)]
    return next((one for one in places if key_of(one) == tested.who), None)


def _preview(context: Context, tested: Tested) -> Preview:
    people = to_test(context.work, context.member, _scope(context.work, tested))
    absent = sum(not contact_methods(context.work, member) for member in people)
    lines = [
        told(len(people) - absent),
        ngettext("{count} more is not on Telegram yet.", "{count} more are not on Telegram yet.", absent)
        if absent
        else None,
        _("The message says that it is a test, and sounds like any other."),
    ]
    return Preview(_("Send the test"), lines)


TEST = Conversation(
    "people_test",
    _("Reach test"),
    Tested,
    [Ask("who", _("Recipients"), _("Who should get the test?"), OneOf(_scopes), aliases=["group", "groupe"])],
    lambda work, tested, subject: reach.start(work, _scope(work, tested)),
    check=lambda work, subject: reach.must_be_able_to_start(work),
    preview=_preview,
)


@command(
    "test",
    "test",
    _("Test who can be reached"),
    listed=may_test,
    now=lambda work, member: is_admin(member),
    example=_("[group]"),
)
def test_reach(work: Work, said: Said) -> None:
    runner.start(work, TEST, text=said.text, known={} if said.text else {"who": EVERYONE})


def _status(work: Work) -> int:
    running = reach.running(work, work.member)
    for test in running:
        outbox.show(work, work.member, results_card, test, Priority.REPLY)
    return len(running)


ON_STATUS.append(_status)
