"""Erases a member. Their row stays, under a number, so that the record still says that someone acted."""

from dataclasses import dataclass

from sqlalchemy import ColumnElement, delete, select, update

from bot.engine.journal import Event
from bot.engine.maintenance.retention import ERASERS, ROWS_A_TRANSACTION, Expiry
from bot.engine.work import Refusal, Work
from bot.flows.maintenance import retention
from bot.flows.operations import passed_words
from bot.flows.people import removal
from bot.flows.people.mentions import Details
from bot.parsing.words import bare
from bot.parts import in_order
from bot.rules.people.authority import must_not_be_last_admin
from bot.rules.people.removal_limits import must_be_accounted_for
from bot.wording import Text, _, plain
from db.models import (
    Applicant,
    Draft,
    InboxRow,
    Mayday,
    MaydayMessage,
    Member,
    OutboxRow,
    Pass,
    PassedWords,
    RosterSearch,
    Row,
)

FORGOTTEN = Event("people.forgotten", _("Personal details erased: {member}"))
KEPT_COLUMNS = ("id", "name", "group_id", "district_id", "removed_at", "awaits_confirmation")
PASSING = {
    passed_words.EXPIRY: PassedWords.text != "",
    retention.UPDATES: retention.UPDATE_IS_OVER,
    retention.MESSAGES: retention.MESSAGE_IS_OVER,
    retention.DRAFTS: retention.DRAFT_IS_OVER,
}


@dataclass(frozen=True)
class Traces:
    """The places that hold a member's details. They are slow to find, so that is done in a snapshot."""

    accounts: set[int]  # the number of every private chat that was theirs
    details: Details
    quoting: dict[Expiry, list[int]]  # the messages and drafts that hold one of those details


def named(work: Work, words: str) -> Member:
    """Return the one member with that `#id`, member number or whole name. Refuse rather than guess."""
    everyone = work.all(Member)
    wanted = words.strip()
    found = [one for one in everyone if f"#{one.id}" == wanted] or [
        one for one in everyone if wanted == one.number or (bare(wanted) and bare(wanted) == bare(one.name))
    ]
    if len(found) == 1:
        return found[0]
    near = found or [one for one in everyone if bare(wanted) and bare(wanted) in bare(one.name)][:10]
    choices: list[Text] = [(f"#{one.id}", one, one.group, one.phone) for one in near]
    if not near:
        raise Refusal(_("No member has the name or number {words}.", words=wanted))
    raise Refusal(_("Give the whole name, or the sign # and its number: {choices}", choices=choices))


def must_be_forgettable(work: Work, member: Member) -> None:
    must_not_be_last_admin(work, member)
    must_be_accounted_for(work, member)


def traces_of(work: Work, member: Member) -> Traces:
    written_to = select(OutboxRow.chat_id).where(OutboxRow.member_id == member.id).distinct()
    accounts = {member.chat_id, *work.session.scalars(written_to)}
    others = select(Member.chat_id).where(Member.id != member.id, Member.with_chats(filter(None, accounts)))
    theirs = {one for one in accounts - set(work.session.scalars(others)) if one}
    details = Details.of(member)
    return Traces(theirs, details, {expiry: details.rows_in(work, expiry.model) for expiry in PASSING})


def forget(work: Work, member: Member, traces: Traces) -> list[Text]:
    """Erase the member's personal details. Return the titles of what waited on them alone."""
    must_be_forgettable(work, member)
    dropped = [] if member.removed_at else removal.take_off(work, member)
    for erase in in_order(ERASERS):
        erase(work, member)
    _erase_own_rows(work, member, traces.accounts)
    for expiry, ids in traces.quoting.items():
        for start in range(0, len(ids), ROWS_A_TRANSACTION):
            _blank(
                work, expiry, PASSING[expiry] & expiry.model.id.in_(ids[start : start + ROWS_A_TRANSACTION])
            )
    for row_id in traces.details.rows_in(work, RosterSearch):
        work.get(RosterSearch, row_id).words = ""
    for column in Member.__table__.columns:
        if column.name not in KEPT_COLUMNS:
            setattr(member, column.name, None)
    member.name = plain(_("Former member {number}", number=str(member.id)), work.reader())
    member.qualifications = []
    FORGOTTEN.record(work, None, member, member=member)
    return dropped


def still_quoted(work: Work, details: Details) -> dict[str, int]:
    """Count, by table, the rows that still hold the details. What people wrote in the record is kept."""
    models = sorted((one.class_ for one in Row.registry.mappers), key=lambda model: model.__tablename__)
    found = {model.__tablename__: len(details.rows_in(work, model)) for model in models}
    return {table: count for table, count in found.items() if count}


def _blank(work: Work, expiry: Expiry, condition: ColumnElement[bool]) -> None:
    work.session.execute(update(expiry.model).where(condition).values(**(expiry.blank or {})))


def _erase_own_rows(work: Work, member: Member, accounts: set[int]) -> None:
    run = work.session.execute
    sent = (InboxRow.member_id == member.id) | InboxRow.sender_id.in_(accounts)
    _blank(work, retention.UPDATES, retention.UPDATE_IS_OVER & sent)
    _blank(work, retention.DRAFTS, Draft.member_id == member.id)
    # The farewell, which is still to leave, keeps its address.
    theirs = (OutboxRow.member_id == member.id) | (
        OutboxRow.chat_id.in_(accounts) & OutboxRow.finished_at.is_not(None)
    )
    run(update(OutboxRow).where(theirs).values(content={}, chat_id=None, message_id=None))
    applied = (Applicant.member_id == member.id) | Applicant.telegram_id.in_(accounts)
    run(update(Applicant).where(applied).values(name="", username=None, telegram_id=0))
    called = (Mayday.caller_id == member.id) | Mayday.caller_account.in_(accounts)
    run(update(Mayday).where(called).values(caller_account=None, caller_name=None))
    run(delete(MaydayMessage).where(MaydayMessage.chat_id.in_(accounts)))
    run(delete(Pass).where(Pass.member_id == member.id))
