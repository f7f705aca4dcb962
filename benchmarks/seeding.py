"""Fills a stage's database before the bot starts."""

from collections.abc import Callable, Iterable
from contextlib import closing
from typing import TypeVar

from sqlalchemy import delete, select, update

from benchmarks import cast
from benchmarks.stage import Stage
from bot.cards.callouts.member_card import mission_card
from bot.cards.callouts.words import CalloutTap
from bot.engine.clock import Clock
from bot.engine.store import Store
from bot.engine.work import Work
from bot.flows.callouts import command, opening
from bot.handlers.catalogue import load_handlers
from bot.handlers.menus import sync_menu
from bot.practice.simulator.world import BOT, Message
from bot.rules.callouts import Level
from bot.rules.desks import members
from bot.settings import Settings
from db.models import (
    Answer,
    CardCopy,
    Delivery,
    Group,
    Member,
    Operation,
    OutboxRow,
    OutboxState,
    Qualification,
    Role,
    RoleGrant,
)

RANKS = ("FTL", "FTM", "FTM", "CQ", "CQ")
Result = TypeVar("Result")


def open_accounts(stage: Stage, how_many: int) -> None:
    for account in (cast.OFFICER, *cast.members(how_many)):
        stage.world.add_account(account, cast.name(account))


def transact(stage: Stage, action: Callable[[Work], Result]) -> Result:
    load_handlers()
    with closing(Store(Settings(data_dir=stage.folder), Clock())) as store:
        return store.transact(action)


def enrol(how_many: int, work: Work) -> None:
    """Enrol everyone with a qualification, and give each group a dispatcher and an incident staffer."""
    work.add(_member(cast.OFFICER, Role.ALERT_OFFICER, Role.ADMIN))
    for number, account in enumerate(cast.members(how_many)):
        place = number % cast.GROUP_SIZE
        if place == 0:
            group = Group(name=f"Group {number // cast.GROUP_SIZE + 1}", key=f"group {number:05}")
        role = (
            Role.COMMANDER if number == 0 else {1: Role.GROUP_DISPATCHER, 2: Role.INCIDENT_STAFF}.get(place)
        )
        member = _member(account, *filter(None, [role]))
        member.group, member.qualifications = group, [Qualification(code=RANKS[number % len(RANKS)])]
        work.session.add(member)


def call_out(work: Work) -> Operation:
    work.actor = work.first(Member, Member.telegram_id == cast.OFFICER)
    operation = opening.open_callout(work, opening.Plan(Level.FULL), "Lost hiker, Mont Albert", None, {})
    work.actor = work.first(Member, Member.telegram_id == cast.COMMANDER)
    command.take(work, operation)
    return operation


def post_pages(stage: Stage) -> dict[int, Message]:
    """Put a page in every chat, as its first message, and return them by account."""
    return {
        account: stage.world.post(chat, BOT, text="Can you go?")
        for account, chat in stage.world.chats.items()
    }


def as_if_paged(work: Work, operation: Operation) -> str:
    """Mark every message as sent, which could take six minutes, and return the data of the Yes button."""
    work.session.execute(update(OutboxRow).values(state=OutboxState.SENT, finished_at=work.now))
    shown = select(CardCopy.id).where(CardCopy.kind.in_([mission_card.name, "board"]))
    work.session.execute(update(OutboxRow).where(OutboxRow.card_id.in_(shown)).values(message_id=1))
    work.session.execute(update(CardCopy).where(CardCopy.id.in_(shown)).values(message_id=1))
    return CalloutTap.ANSWER.button("Yes", None, operation, Answer.YES).data


def send_menus(accounts: Iterable[int], work: Work) -> None:
    """Mark the command menus as sent, since everyone got theirs on the day that they joined."""
    for member in members(work, Member.telegram_id.in_(list(accounts))):
        sync_menu(work, member)
    work.session.execute(delete(OutboxRow).where(OutboxRow.delivery == Delivery.MENU))


def _member(account: int, *roles: Role) -> Member:
    member = Member(name=cast.name(account), telegram_id=account, language="en", phone="+1 418-555-0100")
    member.grants = [RoleGrant(role=role) for role in roles]
    return member
