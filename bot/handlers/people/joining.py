"""Handles following an invitation, the first questions, and approving an account."""

from dataclasses import replace

from pydantic import BaseModel

from bot.cards.common import labelled
from bot.cards.people.joining import to_a_stranger, welcome_card
from bot.cards.people.words import LANGUAGE_NAMES, PeopleTap, account_of
from bot.cards.taps import CommonTap
from bot.conversation import choices, runner
from bot.conversation.declaration import Ask, Context, Conversation, Preview
from bot.conversation.kinds import OneOf, Phone
from bot.conversation.prompt import draft_card
from bot.conversation.said import Account, Said
from bot.engine import outbox
from bot.engine.card import note
from bot.engine.work import Work
from bot.flows.people import joining, profiles
from bot.handlers.menus import sync_menu
from bot.handlers.registry import ON_START_LINK, on_tap, unknown_button
from bot.parsing.people.columns import Column
from bot.parsing.words import fold
from bot.rules.people.authority import granted, without_account
from bot.wording import _
from db.models import Applicant, Member

on_tap(PeopleTap.REFUSE)(joining.refuse)


class FirstPhone(BaseModel):
    phone: str | None = None


def _finish_joining(work: Work, given: FirstPhone, subject: None) -> None:
    if given.phone:
        profiles.set_phone(work, work.member, given.phone)
    outbox.reply(
        work, note(_("✅ You are all set."), CommonTap.COMMAND.button(_("What I can do now"), "start"))
    )


FIRST_PHONE = Conversation(
    "people_first_phone",
    _("Joining Rappel"),
    FirstPhone,
    [
        Ask(
            "phone",
            Column.PHONE,
            _("What is your phone number?"),
            Phone(),
            hint=lambda context: [
                _("Officers call it when you do not answer here. You can skip this."),
                labelled(_("Phone on file"), context.member.phone),
            ],
        )
    ],
    _finish_joining,
    optional=True,
)


def _ask_for_phone(work: Work, member: Member) -> None:
    if not member.awaits_confirmation:
        # After an approval the actor is the admin, but the conversation is the newcomer's.
        runner.start(work if member is work.actor else replace(work, actor=member, origin=None), FIRST_PHONE)


def _visitor(work: Work, account: Account) -> joining.Visitor:
    language = work.origin.language if work.origin else work.settings.language
    return joining.Visitor(account.id, account.name, account.username, language)


def follow_link(work: Work, said: Said) -> None:
    if said.account and (member := joining.follow(work, _visitor(work, said.account), said.text)):
        _ask_for_phone(work, member)


def hear_stranger(work: Work, said: Said) -> None:
    """Answer a stranger, or link them if they share a contact card that Telegram marks as their own."""
    account = said.account
    contact = said.contact
    if not (account and contact):
        outbox.turn_away(work, to_a_stranger(work))
    elif contact.account_id == account.id and not said.forwarded:
        joining.share_contact(work, _visitor(work, account), contact.phone)
    else:
        why = _(
            "That card is not your own Telegram contact, so it links nothing. In an emergency, call 9-1-1."
        )
        outbox.turn_away(work, to_a_stranger(work, why))


ON_START_LINK.append(follow_link)


@on_tap(PeopleTap.LANGUAGE)
def choose_language(work: Work, code: str) -> None:
    """Set the language and show the welcome again, so that its warnings are understood."""
    if code not in LANGUAGE_NAMES:
        raise unknown_button()
    profiles.set_language(work, code)
    outbox.present(work, welcome_card, work.member)
    for draft in runner.open_drafts(work, work.member):
        outbox.refresh(work, draft_card, draft)


@on_tap(PeopleTap.APPROVE)
def approve(work: Work, applicant: Applicant, listed: Member | None) -> None:
    member = joining.approve(work, applicant, listed)
    sync_menu(work, member)
    if not runner.open_drafts(work, member):  # an officer may be in the middle of something
        _ask_for_phone(work, member)


class Identified(BaseModel):
    member: int


def _preview_identity(context: Context, found: Identified) -> Preview:
    member = context.work.get(Member, found.member)
    lines = [labelled(Column.GROUP, member.group), labelled(Column.ROLES, granted(member))]
    return Preview(_("Approve as {name}", name=member), lines)


IDENTIFY = Conversation(
    "people_identify",
    lambda context: labelled(Column.TELEGRAM_ID, account_of(context.subject)),
    Identified,
    [
        Ask(
            "member",
            Column.NAME,
            _("Who is this on the roster?"),
            OneOf(
                lambda context: choices.people(
                    sorted(without_account(context.work), key=lambda one: fold(one.name))
                )
            ),
        )
    ],
    lambda work, found, applicant: approve(work, applicant, work.get(Member, found.member)),
    about=Applicant,
    check=joining.must_be_undecided,
    preview=_preview_identity,
    is_over=lambda work, applicant: applicant.approved is not None,
)


@on_tap(PeopleTap.IDENTIFY)
def identify(work: Work, applicant: Applicant) -> None:
    runner.start(work, IDENTIFY, applicant)
