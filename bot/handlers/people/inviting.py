"""Handles /invite."""

from pydantic import BaseModel

from bot.cards.people.invitations import ways_to_invite
from bot.cards.people.words import PeopleTap
from bot.conversation import choices, runner
from bot.conversation.declaration import Ask, Choice, Context, Conversation, Preview
from bot.conversation.kinds import OneOf
from bot.conversation.said import Said
from bot.engine import outbox
from bot.engine.work import Work
from bot.flows.people import groups_and_districts, invitation_sheets, invitations
from bot.handlers.people.kinds import GROUPS, NEW_GROUPS_DISTRICT, ROLES, Invitee, ask_group
from bot.handlers.registry import command, on_tap
from bot.parsing.people.columns import Column
from bot.rules.people import links
from bot.rules.people.authority import invites, is_admin, must_invite
from bot.wording import _, ngettext
from db.models import Group, Member, Role

on_tap(PeopleTap.INVITE_MEMBER)(invitations.invite_member)
on_tap(PeopleTap.INVITATIONS)(invitations.show_open)
on_tap(PeopleTap.REVOKE)(invitations.revoke)


class GroupLink(BaseModel):
    group: int | str | None = None
    district: int | str | None = None


class Person(GroupLink):
    name: int | str
    roles: set[Role] = set()


def _is_new(context: Context) -> bool:
    return isinstance(context.answers.get("name"), str)


def _invite_person(work: Work, person: Person, subject: None) -> None:
    if isinstance(person.name, int):
        invitations.invite_member(work, work.get(Member, person.name))
    else:
        group = groups_and_districts.picked_group(work, person.group, person.district)
        invitations.invite_newcomer(work, person.name, group, person.roles)


PERSON = Conversation(
    "people_invite",
    _("Personal invitation"),
    Person,
    [
        Ask("name", Column.NAME, _("Who are you inviting? Type their full name."), Invitee()),
        ask_group(_("Which group are they in?"), when=_is_new, required=True),
        NEW_GROUPS_DISTRICT,
        Ask(
            "roles",
            Column.ROLES,
            _("Which roles do they hold?"),
            ROLES,
            when=lambda context: _is_new(context) and is_admin(context.member),
            on_request=True,
        ),
    ],
    _invite_person,
    check=lambda work, subject: must_invite(work),
    preview=lambda context, person: Preview(
        _("Make the link"),
        [
            _("You get a link and a QR code to pass on."),
            _("To give them a role or a group, press Change.")
            if _is_new(context) and is_admin(context.member) and not person.roles
            else None,
        ],
    ),
)
GROUP_LINK = Conversation(
    "people_group_link",
    _("Group link"),
    GroupLink,
    [ask_group(_("Which group will they join?"), required=True), NEW_GROUPS_DISTRICT],
    lambda work, link, subject: invitations.invite_group(
        work, groups_and_districts.picked_group(work, link.group, link.district)
    ),
    check=lambda work, subject: must_invite(work),
    preview=lambda context, link: Preview(
        _("Make the link"), [_("An admin approves each person who uses it.")]
    ),
)


class Many(BaseModel):
    whom: links.Whom


def _whom_to_invite(context: Context) -> list[Choice]:
    awaited = links.to_invite(context.work, context.member, links.EVERYONE)
    groups = context.work.all(Group, Group.id.in_({one.group_id for one in awaited}))
    return [
        Choice(_("Those who have no working link"), links.WITHOUT_A_LINK),
        Choice(_("Everyone who is not on Telegram"), links.EVERYONE),
        *choices.by_name(groups),
    ]


def _preview_many(context: Context, many: Many) -> Preview:
    awaited = links.to_invite(context.work, context.member, many.whom)
    chosen = awaited[: links.MOST_AT_ONCE]
    replaced = sum(one.has_link for one in chosen)
    lines = [
        ngettext(
            "You get {count} personal link, as a list and a sheet of QR codes.",
            "You get {count} personal links, as a list and a sheet of QR codes.",
            len(chosen),
        ),
        ngettext("⚠️ {count} earlier link stops working.", "⚠️ {count} earlier links stop working.", replaced)
        if replaced
        else None,
        _("That is the most at once. Ask again for the others.") if awaited != chosen else None,
    ]
    return Preview(
        _("Make the invitations"), lines if chosen else [invitation_sheets.NOBODY_LEFT], bool(chosen)
    )


MANY = Conversation(
    "people_invite_many",
    _("Invitations"),
    Many,
    [Ask("whom", _("For"), _("Whom are the invitations for?"), OneOf(_whom_to_invite))],
    lambda work, many, subject: invitation_sheets.order(work, many.whom),
    check=lambda work, subject: must_invite(work),
    preview=_preview_many,
)


@on_tap(PeopleTap.INVITE_ALL)
def invite_many(work: Work) -> None:
    """Start inviting many people, by default only those who have no link yet."""
    some_have_none = links.to_invite(work, work.member, links.WITHOUT_A_LINK)
    runner.start(work, MANY, known={"whom": links.WITHOUT_A_LINK if some_have_none else None})


def _obvious_group(work: Work) -> dict[str, object]:
    """Return the group as an answer already given, if there is only one to choose."""
    offered = GROUPS.choices(Context(work, work.member, None, {}))
    return {"group": offered[0].value} if len(offered) == 1 else {}


@command("invite", "inviter", _("Invite people"), listed=invites, now=invites, example=_("[name]"))
def invite(work: Work, said: Said) -> None:
    must_invite(work)
    if said.text:
        runner.start(work, PERSON, text=said.text, known=_obvious_group(work))
    else:
        outbox.reply(work, ways_to_invite(work, work.member))


@on_tap(PeopleTap.INVITE_PERSON)
def invite_person(work: Work) -> None:
    runner.start(work, PERSON, known=_obvious_group(work))


@on_tap(PeopleTap.INVITE_GROUP)
def invite_group(work: Work) -> None:
    runner.start(work, GROUP_LINK, known=_obvious_group(work))
