"""Defines the conversations behind a profile's buttons."""

from collections.abc import Callable
from typing import Any

from pydantic import BaseModel

from bot.cards.callouts.words import post_name
from bot.cards.common import labelled, named
from bot.cards.people.words import PeopleTap
from bot.conversation import runner
from bot.conversation.declaration import Ask, Choice, Context, Conversation, Preview
from bot.conversation.kinds import YES_OR_NO, Phone
from bot.engine.work import Work
from bot.flows.people import groups_and_districts, profiles, removal
from bot.handlers.menus import sync_menu
from bot.handlers.people import kinds
from bot.handlers.registry import on_tap
from bot.parsing.people.columns import Column
from bot.parsing.people.values import read_qualifications, written_qualifications
from bot.rules.people.authority import granted, is_admin, must_manage
from bot.rules.people.details import qualifications_of
from bot.wording import Text, _, dotted
from db.models import Member, Role


def _title(what: Text) -> Callable[[Context], Text]:
    return lambda context: dotted(context.subject, what)


def _is_gone(work: Work, member: Member) -> bool:
    return member.removed_at is not None


def _saved(work: Work, member: Member) -> None:
    if not member.unreachable:  # a menu that failed to arrive would count as sent
        sync_menu(work, member)
    if member is work.actor or is_admin(work.actor):
        profiles.show(work, member)


def _save(context: Context, answers: BaseModel) -> Preview:
    return Preview(_("Save"))


class Roles(BaseModel):
    before: set[Role] = set()
    roles: set[Role] = set()


def _preview_roles(context: Context, chosen: Roles) -> Preview:
    given = [role for role in Role if role in chosen.roles - chosen.before]
    taken = [role for role in Role if role in chosen.before - chosen.roles]
    lines = [
        labelled(_("Given"), given),
        labelled(_("Taken away"), taken),
        _("⚠️ An admin can change or remove anyone, you included.") if Role.ADMIN in given else None,
        None if given or taken else _("Nothing changes."),
    ]
    return Preview(_("Save"), lines, can_confirm=bool(given or taken))


def _save_roles(work: Work, chosen: Roles, member: Member) -> None:
    profiles.change_roles(work, member, chosen.roles - chosen.before, chosen.before - chosen.roles)
    _saved(work, member)


ROLES = Conversation(
    "people_roles",
    _title(Column.ROLES),
    Roles,
    [Ask("roles", Column.ROLES, _("Which roles do they hold?"), kinds.ROLES)],
    _save_roles,
    about=Member,
    check=must_manage,
    preview=_preview_roles,
    is_over=_is_gone,
    carried=["before"],
)


@on_tap(PeopleTap.ROLES)
def edit_roles(work: Work, member: Member) -> None:
    held = granted(member) or None
    runner.start(work, ROLES, member, known={"before": held, "roles": held}, at="roles")


class NewGroup(BaseModel):
    group: int | str
    district: int | str | None = None


def _save_group(work: Work, chosen: NewGroup, member: Member) -> None:
    profiles.set_group(work, member, groups_and_districts.picked_group(work, chosen.group, chosen.district))
    _saved(work, member)


GROUP = Conversation(
    "people_group",
    _title(Column.GROUP),
    NewGroup,
    [kinds.ask_group(_("Which group are they in?")), kinds.NEW_GROUPS_DISTRICT],
    _save_group,
    about=Member,
    check=must_manage,
    preview=_save,
    is_over=_is_gone,
)


@on_tap(PeopleTap.GROUP)
def edit_group(work: Work, member: Member) -> None:
    runner.start(work, GROUP, member)


class NewDistrict(BaseModel):
    district: int | str
    whole_group: bool = False


def _leaves_their_groups_district(context: Context) -> bool:
    group = context.subject.group
    return group is not None and context.answers.get("district") != (group.district_id or kinds.NOWHERE)


def _save_district(work: Work, chosen: NewDistrict, member: Member) -> None:
    district = groups_and_districts.picked_district(work, chosen.district)
    profiles.set_district(work, member, district, whole_group=chosen.whole_group)
    _saved(work, member)


DISTRICT = Conversation(
    "people_district",
    _title(Column.DISTRICT),
    NewDistrict,
    [
        kinds.ask_district(_("Which district are they in?")),
        Ask(
            "whole_group",
            _("With their whole group"),
            _("Does their whole group move with them?"),
            YES_OR_NO,
            when=_leaves_their_groups_district,
            hint=lambda context: [labelled(Column.GROUP, context.subject.group)],
            required=True,
        ),
    ],
    _save_district,
    about=Member,
    check=must_manage,
    preview=_save,
    is_over=_is_gone,
)


@on_tap(PeopleTap.DISTRICT)
def edit_district(work: Work, member: Member) -> None:
    runner.start(work, DISTRICT, member)


class NewPhone(BaseModel):
    phone: str


class PhoneOrNone(Phone):
    def choices(self, context: Context) -> list[Choice]:
        return [Choice(_("Erase the number"), "")] if context.subject.phone else []

    def show(self, context: Context, value: Any) -> Text:
        return value or _("no phone on file")


def _save_phone(work: Work, given: NewPhone, member: Member) -> None:
    profiles.set_phone(work, member, given.phone or None)
    _saved(work, member)


PHONE = Conversation(
    "people_phone",
    lambda context: context.subject,
    NewPhone,
    [
        Ask(
            "phone",
            Column.PHONE,
            _("What is the phone number?"),
            PhoneOrNone(),
            hint=lambda context: [labelled(_("Phone on file"), context.subject.phone)],
        )
    ],
    _save_phone,
    about=Member,
    check=profiles.must_set_phone,
    is_over=_is_gone,
)


@on_tap(PeopleTap.PHONE)
def edit_phone(work: Work, member: Member) -> None:
    runner.start(work, PHONE, member)


on_tap(PeopleTap.NOTATIONS)(profiles.show_notations)
on_tap(PeopleTap.NOTATION)(profiles.set_notation)


class NewQualifications(BaseModel):
    qualifications: str


def _qualification_hints(context: Context) -> list[Text]:
    held = "; ".join(written_qualifications(qualifications_of(context.subject)))
    return [
        labelled(_("On file"), held),
        _("Type the whole list, with any expiry, such as: FTL:2027-05-01; ATV"),
    ]


def _save_qualifications(work: Work, given: NewQualifications, member: Member) -> None:
    profiles.set_qualifications(work, member, read_qualifications(given.qualifications))
    _saved(work, member)


QUALIFICATIONS = Conversation(
    "people_qualifications",
    lambda context: context.subject,
    NewQualifications,
    [
        Ask(
            "qualifications",
            Column.QUALIFICATIONS,
            _("Which qualifications do they hold?"),
            kinds.QualificationList(),
            hint=_qualification_hints,
        )
    ],
    _save_qualifications,
    about=Member,
    check=must_manage,
    preview=_save,  # any words read as a qualification, and replace the list
    is_over=_is_gone,
)


@on_tap(PeopleTap.QUALIFICATIONS)
def edit_qualifications(work: Work, member: Member) -> None:
    runner.start(work, QUALIFICATIONS, member)


class Removal(BaseModel):
    """The answers of a removal, which asks nothing and only has a preview to confirm."""


def _preview_removal(context: Context, nothing: Removal) -> Preview:
    vacated = [
        _(
            "⚠️ Vacant in {operation}: {posts}",
            operation=named(operation),
            posts=[post_name(one.kind) for one in held],
        )
        for operation, held in removal.posts_of(context.work, context.subject).items()
    ]
    lines = [
        _("They lose their roles, are no longer paged, and cannot raise a MAYDAY here."),
        _("Their entries stay in the logs."),
        *vacated,
    ]
    return Preview(_("Remove {name}", name=context.subject), lines)


REMOVE = Conversation(
    "people_remove",
    lambda context: _("Remove {name}", name=context.subject),
    Removal,
    [],
    lambda work, nothing, member: removal.remove(work, member),
    about=Member,
    check=removal.must_be_removable,
    preview=_preview_removal,
    left=lambda context: _("{name} stays on the roster.", name=context.subject),
    is_over=_is_gone,
)


@on_tap(PeopleTap.REMOVE)
def remove(work: Work, member: Member) -> None:
    runner.start(work, REMOVE, member)
