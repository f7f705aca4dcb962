"""Makes many personal invitations at once, as a list and as a sheet to print."""

from dataclasses import dataclass
from datetime import datetime
from functools import partial

from sqlalchemy import update

from bot.cards.people.invitation_sheets import Invitee, list_card, list_file, sheet_file
from bot.engine import outbox
from bot.engine.channel import Channel
from bot.engine.errands import Details, Errand
from bot.engine.journal import Ref
from bot.engine.store import Store, read_at
from bot.engine.subprocesses import apart
from bot.engine.work import Priority, Refusal, Work
from bot.flows.people import bulk_writes, events, invitations
from bot.parsing.words import fold
from bot.rules.people import links
from bot.rules.people.authority import must_invite
from bot.wording import _
from db.models import Invitation, InvitationKind, Member

LIGHT_SHEET = 20
NOBODY_LEFT = _("Nobody there needs an invitation any more.")


@dataclass(frozen=True)
class Batch:
    digests: dict[int, str]  # of each member's secret
    invitees: list[Invitee]
    until: datetime
    files: list[dict[str, str]]


def order(work: Work, whom: links.Whom) -> None:
    must_invite(work)
    SHEET.order(work, officer=work.member.id, whom=whom)
    outbox.confirm(work, _("Making the invitations."))


async def _make(store: Store, channel: Channel, details: Details) -> Batch:
    officer_id = details["officer"]
    whom = details["whom"]
    now = store.clock.now()
    count = await store.read(lambda work: len(links.to_invite(work, work.get(Member, officer_id), whom)))
    draw = partial(_draw, details, store.bot.username)
    return await apart(partial(read_at, store.settings, now, draw), heavy=count > LIGHT_SHEET)


def _draw(details: Details, bot_name: str, work: Work) -> Batch:
    officer = work.get(Member, details["officer"])
    chosen = links.to_invite(work, officer, details["whom"])[: links.MOST_AT_ONCE]
    if not chosen:
        raise Refusal(NOBODY_LEFT)
    digests = {}
    invitees = []
    for member in work.all(Member, id=[one.id for one in chosen]):
        link, digests[member.id] = invitations.new_link(bot_name)
        group = member.group.name if member.group else ""
        invitees.append(
            Invitee(link, member.name, group, member.number, member.phone, member.email, member.language)
        )
    invitees.sort(key=lambda one: (fold(one.group), fold(one.name)))
    until = work.now + work.settings.timers.invitation
    reader = work.reader(officer.language)
    files = [list_file(invitees, until, reader), sheet_file(invitees, until, reader, work.settings)]
    return Batch(digests, invitees, until, files)


def _hand_over(work: Work, details: Details, batch: Batch) -> None:
    """Store the batch's links and send them.

    A link for someone who has since joined or left will not work.
    """
    must_invite(work)
    officer = work.member
    earlier = (Invitation.member_id.in_(batch.digests), links.IS_UNSPENT)
    work.session.execute(update(Invitation).where(*earlier).values(revoked_at=work.now))
    common = {"kind": InvitationKind.PERSONAL, "created_by_id": officer.id}
    times = {"created_at": work.now, "expires_at": batch.until}
    rows = [{"member_id": one, "secret_digest": digest} for one, digest in batch.digests.items()]
    bulk_writes.add(work, Invitation, [common | times | row for row in rows])
    invited = [Ref(Member, member_id) for member_id in batch.digests]
    events.INVITED.record_all(work, [(member, {"member": member}) for member in invited])
    invitations.refresh_lists(work)
    left = len(links.to_invite(work, officer, links.WITHOUT_A_LINK))
    outbox.tell(work, officer, list_card(batch.invitees, batch.until, left), Priority.REPLY)
    captions = (_("The list, for a spreadsheet or a mail merge"), _("The QR codes, to print and cut apart"))
    for file, caption in zip(batch.files, captions, strict=True):
        outbox.send_file(work, officer, file, caption, Priority.REPLY)


SHEET = Errand("invitations", _make, _hand_over)
