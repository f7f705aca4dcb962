"""Draws the cards that ask a coordinator to bring an answer in line with the poll."""

from bot.cards.requests.request_card import RequestTap, heading
from bot.engine.card import Card, live_card
from bot.engine.chase import open_questions
from bot.engine.work import Work
from bot.rules import requests as rules
from bot.rules.cover import best_answer, cover_of
from bot.rules.question_kinds import Asked
from bot.rules.requests import counted
from bot.wording import _, ngettext
from db.models import Member, Offer, OfferState


def _settled(work: Work, offer: Offer) -> Card:
    what = heading(work, offer.request)
    if offer.state == OfferState.RELEASED or not rules.is_live(offer.request):
        return Card(_("Your district is no longer asked. Thank you."), [what])
    return Card(_("Your answer: {counts}", counts=counted(work, offer.counts)), [what])


@live_card("vacancy", Offer)
def vacancy_card(work: Work, reader: Member | None, offer: Offer) -> Card:
    """Ask the coordinator to fill the places that volunteers gave up, or to lower the answer."""
    if not open_questions(work, Asked.VACANCY, offer):
        return _settled(work, offer)
    cover = cover_of(work, offer)
    promised = cover.promised.total()
    coming = cover.coming.total()
    title = ngettext(
        "⚠️ {count} place to fill: you answered {promised}, and have {coming}",
        "⚠️ {count} places to fill: you answered {promised}, and have {coming}",
        cover.vacant,
    )
    lines = [
        heading(work, offer.request),
        _("Find someone else, or lower your answer so that other districts can be asked."),
    ]
    buttons = [
        RequestTap.REVISE.main(_("Lower my answer to {count}", count=coming), offer, promised, coming),
        RequestTap.POLL.button(_("Poll again"), offer) if rules.can_poll(work, offer) else None,
        RequestTap.KEEP.button(_("I found someone: keep {count}", count=promised), offer, promised, coming),
    ]
    return Card(title.filled(promised=promised, coming=coming), lines, buttons)


@live_card("spare", Offer)
def spare_card(work: Work, reader: Member | None, offer: Offer) -> Card:
    """Offer the coordinator the higher answer that the poll now allows."""
    if not open_questions(work, Asked.SPARE, offer):
        return _settled(work, offer)
    promised = sum(offer.counts.values())
    best = best_answer(work, offer)
    lines = [
        heading(work, offer.request),
        _("You answered {promised}. The request is still short, and more have said yes.", promised=promised),
    ]
    buttons = [
        RequestTap.REVISE.main(_("Answer {count}", count=best.total()), offer, promised, best.total()),
        RequestTap.KEEP.button(_("Keep my answer of {count}", count=promised), offer, promised, best.total()),
    ]
    return Card(_("🙋 You now have {counts}. Raise your answer?", counts=counted(work, best)), lines, buttons)
