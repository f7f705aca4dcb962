"""Decides what the link in a message opens, and records the answers given outside Telegram."""

from sqlalchemy import ColumnElement, select

from bot.engine.fallback import next_channel
from bot.engine.fallback.channel_order import channel_name, usable_ways
from bot.engine.fallback.deliveries import LINK_LASTS, link_digest
from bot.engine.journal import Event
from bot.engine.maintenance.retention import Expiry
from bot.engine.work import Refusal, Work
from bot.rules.operations import IN_AN_OPEN_OPERATION, NOT_HOME
from bot.rules.own_page import is_out_since, just_back
from bot.wording import _
from db.models import AnswerLink, CardCopy, Detour, DetourState, Question, Response

MOST_FOLLOW_UPS = 4
ANSWERED = Event("fallback.answered", _("{member} answered by {channel}"))
EXPIRED = _("This link has expired or was revoked. Call dispatch for a new one. In danger, call 9-1-1.")
SPENT = _("This question no longer waits on you. In danger, call 9-1-1.")


def _is_spent(work: Work) -> ColumnElement[bool]:
    out = select(Response.member_id).where(Response.stage.in_(NOT_HOME), IN_AN_OPEN_OPERATION)
    return (AnswerLink.expires_at < work.now) & AnswerLink.detour.has(Detour.member_id.not_in(out))


Expiry("answer_links", AnswerLink, _is_spent)


def find(work: Work, secret: str) -> AnswerLink:
    """Return a working link, or refuse. It ends with its holder's membership, or a change of account."""
    link = work.first(AnswerLink, secret_digest=link_digest(secret))
    if link is None:
        raise Refusal(EXPIRED)
    member = link.detour.member
    sent_at = link.detour.created_at
    if link.expires_at <= work.now and not (
        is_out_since(work, member, sent_at) or just_back(work, member, sent_at)
    ):
        raise Refusal(EXPIRED)
    if member.removed_at or link.account_id not in (None, member.chat_id):
        raise Refusal(EXPIRED)
    return link


def is_used_in(link: AnswerLink, browser: str) -> bool:
    return link.browser_digest == link_digest(browser)


def is_open_to(work: Work, link: AnswerLink, browser: str) -> bool:
    """Return whether the link's card opens: to anyone while it waits, then to the browser that answered."""
    if link.expires_at <= work.now or link.detour.card_id is None:
        return False
    question = link.detour.question
    if question.closed_at is None if question else link.browser_digest is None:
        return True
    same_card = AnswerLink.detour.has(Detour.card_id == link.detour.card_id)
    used_here = (AnswerLink.browser_digest == link_digest(browser), AnswerLink.expires_at > work.now)
    return work.first(AnswerLink, same_card, *used_here) is not None


def leads_to_own_page(work: Work, link: AnswerLink, browser: str) -> bool:
    """Return whether the link opens the member's own page, which it does while they are out.

    A link from an earlier operation does so only in the browser in which they used it.
    """
    member = link.detour.member
    is_theirs = is_used_in(link, browser) and link.expires_at > work.now
    return is_out_since(work, member, work.now if is_theirs else link.detour.created_at)


def use(work: Work, link: AnswerLink, browser: str, brought: list[CardCopy]) -> None:
    earlier = link.follow_ups if is_used_in(link, browser) else []
    fresh = [copy.id for copy in reversed(brought) if copy.id != link.detour.card_id]
    link.follow_ups = list(dict.fromkeys([*fresh, *earlier]))[:MOST_FOLLOW_UPS]
    link.browser_digest = link_digest(browser)
    link.expires_at = min(work.now + LINK_LASTS, link.detour.created_at + 3 * LINK_LASTS)


def note_presence(work: Work) -> None:
    """Count the actor as within reach if they have another channel, whatever Telegram says."""
    if usable_ways(work, work.member):
        work.member.answered_elsewhere_at = work.now


def note_answers(work: Work, were_open: list[Question], by: Detour | None) -> None:
    for question in were_open:
        if question.closed_at and question.answered_by is work.member:
            detour = by if by and by.question is question else _on_the_pages(work, question, by)
            detour.answered_at = work.now
            next_channel.record(work, ANSWERED, detour, channel=channel_name(work, detour.channel))


def _on_the_pages(work: Work, question: Question, by: Detour | None) -> Detour:
    priority = next_channel.call_for(question).priority
    detour = Detour(member=question.member, channel=by.channel if by else "", priority=priority)
    detour.card_id = question.card_id
    detour.question_id = question.id
    detour.exercise = question.exercise
    detour.state = DetourState.SENT
    detour.created_at = work.now
    return work.add(detour)
