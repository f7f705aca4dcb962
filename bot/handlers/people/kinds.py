"""Defines the kinds of answer about people, and the questions that place someone."""

from dataclasses import dataclass
from typing import Any

from bot.conversation import choices
from bot.conversation.declaration import Ask, Choice, Context, Kind
from bot.conversation.kinds import SeveralOf, matching, typed
from bot.conversation.said import Said
from bot.parsing.people.columns import Column
from bot.parsing.people.values import ROLE_WORDS, read_name, read_qualifications, written_qualifications
from bot.parsing.words import Unreadable, bare, fold, is_no, is_yes
from bot.rules.desks import members
from bot.rules.people.authority import is_admin, may_invite, may_invite_to, without_account
from bot.wording import Text, _, dotted
from db.models import District, Group, Member, Role

NOWHERE = 0  # no group or no district, as an answer; None would be a skipped question
NONE_WORDS = ("none", "aucun", "aucune", "no", "non")


def _new_name(said: Said) -> str:
    if is_yes(said.text) or is_no(said.text):  # meant for something else
        raise Unreadable(_("A name is needed."))
    return read_name(typed(said))


@dataclass
class Placing(Kind):
    """A group or district by its id or, for an admin, a new one by its name."""

    model: type[Group] | type[District]
    nowhere: Text

    def choices(self, context: Context) -> list[Choice]:
        officer = context.member
        rows: list[Group | District] = [*context.work.all(District)]
        if self.model is Group:
            rows = [group for group in context.work.all(Group) if may_invite_to(officer, group)]
        nowhere = [Choice(self.nowhere, NOWHERE, words=NONE_WORDS)] if may_invite_to(officer, None) else []
        return [*choices.by_name(rows), *nowhere]

    def read(self, context: Context, said: Said) -> list[Any]:
        found = matching(self.choices(context), typed(said))
        keys = {choice.label.key for choice in found if isinstance(choice.label, Group | District)}
        exact = bare(said.text) in map(bare, keys) or [choice.value for choice in found] == [NOWHERE]
        new = [] if exact or not is_admin(context.member) else [_new_name(said)]
        if not (found or new):
            raise Unreadable(_("That is not one of the choices."))
        return [*(choice.value for choice in found), *new]

    def show(self, context: Context, value: Any) -> Text:
        if isinstance(value, str):
            return _("{name} (to be created)", name=value)
        return context.work.session.get(self.model, value) if value else self.nowhere  # type: ignore[return-value]


GROUPS = Placing(Group, _("No group"))
DISTRICTS = Placing(District, _("No district"))


def _how_to_create(context: Context) -> list[Text]:
    return [_("To create one, type its name.")] if is_admin(context.member) else []


def ask_group(prompt: Text, **options: Any) -> Ask:
    return Ask(
        "group", Column.GROUP, prompt, GROUPS, aliases=["team", "equipe"], hint=_how_to_create, **options
    )


def ask_district(prompt: Text, **options: Any) -> Ask:
    return Ask("district", Column.DISTRICT, prompt, DISTRICTS, hint=_how_to_create, **options)


NEW_GROUPS_DISTRICT = ask_district(
    _("Which district is the new group in?"),
    when=lambda context: isinstance(context.answers.get("group"), str),
)
ROLES = SeveralOf(
    lambda context: [
        Choice(role, role.value, words=[word for word, meant in ROLE_WORDS.items() if meant == role])
        for role in Role
    ]
)


class Invitee(Kind):
    """A member by their id, or someone new by name. A namesake on the roster is offered, never assumed."""

    def choices(self, context: Context) -> list[Choice]:
        awaited = [one for one in without_account(context.work) if may_invite(context.member, one)]
        return choices.people(sorted(awaited, key=lambda member: fold(member.name)))

    def read(self, context: Context, said: Said) -> list[Any]:
        name = _new_name(said)
        known = choices.people(one for one in members(context.work) if may_invite(context.member, one))
        return [*(choice.value for choice in matching(known, name)), name]

    def show(self, context: Context, value: Any) -> Text:
        if isinstance(value, str):
            return _("{name} (new on the roster)", name=value)
        member = context.work.get(Member, value)
        return dotted(member, member.group, member.number)


class QualificationList(Kind):
    def choices(self, context: Context) -> list[Choice]:
        return [Choice(_("No qualification"), "")]

    def read(self, context: Context, said: Said) -> list[Any]:
        if bare(typed(said)) in NONE_WORDS:
            return [""]
        return ["; ".join(written_qualifications(read_qualifications(said.text)))]

    def show(self, context: Context, value: Any) -> Text:
        return value or _("No qualification")
