"""Gives someone who is out a new link to their page, and revokes those that they have."""

from sqlalchemy import delete, select

from bot.cards.common import named
from bot.engine import outbox
from bot.engine.card import Card, note, pages
from bot.engine.fallback import deliveries, next_channel
from bot.engine.fallback.channel_order import HAS_A_PAGE, usable_ways
from bot.engine.journal import Event, reference
from bot.engine.work import Priority, Refusal, Work
from bot.rules.operations import NOT_HOME, must_speak_for
from bot.rules.own_page import outings
from bot.rules.people.authority import must_be_on_roster
from bot.wording import Medium, Text, _
from db.models import AnswerLink, Detour, DetourState, JournalEntry, Member, Response

GIVEN = Event("fallback.link_given", _("New link to the page of {member}"))
REVOKED = Event("fallback.links_revoked", _("Links of {member} revoked"))

HAS_A_PAGE.append(lambda work, member: bool(outings(work, member)))


def give_link(work: Work, response: Response) -> None:
    """Send the member a link by their other channels, and show the officer one to pass on."""
    member = response.member
    must_speak_for(work, response)
    must_be_on_roster(member)
    if response.stage not in NOT_HOME:
        raise Refusal(_("They are no longer out."))
    work.despite_a_pause = True
    GIVEN.record(work, response.operation, member, member=member)
    detour = Detour(member=member, channel="", priority=Priority.PAGE, created_at=work.now)
    detour.state = DetourState.SENT
    detour.exercise = response.operation.exercise
    lines: list[Text] = [
        deliveries.new_link(work, work.add(detour)),
        _("Give it to them alone: whoever holds it answers in their name, for as long as they are out."),
        _("Rappel is also sending them one.") if send_link(work, member) else None,
        None
        if work.settings.public_url
        else _("It opens only on the computer that runs Rappel, until an admin sets public_url."),
    ]
    outbox.reply(work, Card(_("Page of {name}", name=member), lines))


def send_link(work: Work, member: Member) -> bool:
    """Send a member who is out a link by another channel, and return whether one leaves."""
    out = outings(work, member)
    if not out or all(way.channel.spoken for way in usable_ways(work, member)):
        return False
    operation = out[0].operation
    card = note(_("Your page for {operation}", operation=named(operation)))
    text = pages(card, work.reader_for(member, Medium.LINK))[0]["text"]
    # A call carries no link, so it counts as having failed already.
    spoken = [way.key for way in usable_ways(work, member) if way.channel.spoken] * next_channel.MOST_FAILURES
    next_channel.divert(
        work, next_channel.Call(member, Priority.PAGE, operation.exercise, text=text, failed=spoken)
    )
    return True


def revoke(work: Work, member: Member) -> None:
    """End every link that the member was sent so far. The caller has checked who asks."""
    work.despite_a_pause = True
    theirs = select(Detour.id).where(Detour.member_id == member.id)
    work.session.execute(delete(AnswerLink).where(AnswerLink.detour_id.in_(theirs)))
    operation = next((one.operation for one in outings(work, member)), None)
    REVOKED.record(work, operation, member, member=member)


def revoke_own(work: Work) -> Text:
    """Revoke the actor's links, and return what to tell them. A new one goes only to their own address."""
    revoke(work, work.member)
    if send_link(work, work.member):
        return _("Your links are revoked. A new one is on its way to you.")
    return _("Your links are revoked. If you need a new one, ask dispatch.")


def revocations(work: Work, member: Member) -> int:
    return work.count(JournalEntry, subject=reference(member), event=REVOKED.name)
