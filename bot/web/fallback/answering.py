"""The page behind the link in an SMS or an e-mail. It needs no script, for a weak signal and an old phone."""

import secrets
from typing import Annotated

from fastapi import APIRouter, Form, Response

from bot.cards.accountability.words import SafetyTap
from bot.cards.taps import CommonTap
from bot.conversation.prompt import draft_card
from bot.engine.chase import waiting_on
from bot.engine.fallback.letters import LINK_LASTS, LINK_PATH
from bot.engine.work import Priority, Refusal, Work, out_of_date
from bot.flows.fallback import links
from bot.handlers.fallback import pages
from bot.handlers.fallback.pages import Outcome
from bot.web.fallback.showing import LONGEST_TEXT, WORDS, Shown, shown_card, shown_message
from bot.web.pages import page
from bot.web.visits import TheVisit, Visit
from bot.wording import _
from db.models import AnswerLink, CardCopy

routes = APIRouter(include_in_schema=False)
BROWSER_COOKIE = "rappel_browser"
NEED_HELP = f"{SafetyTap.DECLARE.value}:"
# These keep their buttons when they ask nothing. An officer's board, say, is only read.
OWN_CARDS = (draft_card.name, "mission", "cars", "mayday")
OUT_OF_DATE = Outcome(out_of_date().why, True, [])
Short = Annotated[str, Form(max_length=100)]


@routes.api_route(LINK_PATH + "{secret}", methods=["GET", "HEAD"])
async def open_link(visit: TheVisit, secret: str) -> Response:
    """Changes nothing: mail filters and link previews open it too."""
    browser = _browser(visit)

    def look(work: Work) -> Response:
        link = _enter(visit, work, secret)
        if not links.is_open_to(work, link, browser):
            raise Refusal(links.SPENT)
        return _page(visit, work, browser, _cards(work, link, browser))

    return await visit.engine.store.read(look)


@routes.post(LINK_PATH + "{secret}")
async def answer(
    visit: TheVisit,
    secret: str,
    press: Short = "",
    field: Short = "",
    text: Annotated[str, Form(max_length=LONGEST_TEXT)] = "",
) -> Response:
    browser = _browser(visit)
    await visit.engine.store.read(lambda work: _enter(visit, work, secret))  # a stranger delays no page

    def act(work: Work) -> Response:
        link = _enter(visit, work, secret)
        is_open = links.is_open_to(work, link, browser)
        # "Need help" must work even if the question closed while the page was on the screen.
        if not is_open and press != NEED_HELP:
            raise Refusal(links.SPENT)
        if not is_open and link.browser_digest:
            pages.press(work, press, None, link.detour)
            return _page(visit, work, browser, [], Outcome(_("🆘 Your MAYDAY was sent."), False, []))
        outcome = _do(work, link, _cards(work, link, browser), press, field, text)
        if outcome is not OUT_OF_DATE:
            links.use(work, link, browser, [row.card for row in outcome.replies if row.card])
        notes = [shown_message(work, row) for row in outcome.replies if not row.card]
        shown = [one.keeping(_calls_for_help) for one in notes if one]
        return _page(visit, work, browser, [*shown, *_cards(work, link, browser)], outcome)

    return await visit.act_unnamed(act)


def _do(work: Work, link: AnswerLink, cards: list[Shown], press: str, field: str, text: str) -> Outcome:
    """Only what the page offers now."""
    for card in cards:
        if press in card.offered:
            return pages.press(work, press, card.source, link.detour)
        if card.draft and text.strip() and field == f"{card.draft.id}:{card.draft.field}":
            return pages.fill_in(work, text, card.draft, link.detour)
    return pages.press(work, press, None, link.detour) if _calls_for_help(press) else OUT_OF_DATE


def _calls_for_help(data: str) -> bool:
    return data.startswith(NEED_HELP)


def _is_about_its_card(data: str) -> bool:
    """Not one that runs a command, such as a new callout."""
    return not data.startswith(f"{CommonTap.COMMAND.value}:")


def _browser(visit: Visit) -> str:
    """Given with the page, so that an answer whose reply is lost on the way still lets them go on."""
    known = visit.request.cookies.get(BROWSER_COOKIE, "")
    return known if known.isascii() and known.isalnum() and len(known) == 32 else secrets.token_hex(16)


def _enter(visit: Visit, work: Work, secret: str) -> AnswerLink:
    link = links.find(work, secret)
    work.actor = link.detour.member
    visit.request.state.reader = work.reader(work.actor.language)
    return link


def _cards(work: Work, link: AnswerLink, browser: str) -> list[Shown]:
    """A MAYDAY first, then the link's own card, unless a conversation waits."""
    asked = {question.card_id for question in waiting_on(work, work.member)}
    detour, cards = link.detour, []
    calls_for_action = detour.question is not None or detour.priority < Priority.PAGE
    for copy_id in [link.detour.card_id, *(link.follow_ups if links.is_used_in(link, browser) else ())]:
        copy = work.get(CardCopy, copy_id)
        if shown := shown_card(work, copy):
            answerable = (
                copy.kind in OWN_CARDS or copy.id in asked or (copy is detour.card and calls_for_action)
            )
            place = 0 if copy.kind == "mayday" else 1 if copy.kind == draft_card.name else 2
            cards.append((place, shown.keeping(_is_about_its_card if answerable else _calls_for_help)))
    return [shown for _place, shown in sorted(cards, key=lambda one: one[0])]


def _page(
    visit: Visit, work: Work, browser: str, cards: list[Shown], outcome: Outcome | None = None
) -> Response:
    response = page(
        "fallback/answer.html",
        visit.reader,
        "Rappel",
        w=WORDS,
        member=work.member,
        cards=cards,
        outcome=outcome,
    )
    response.set_cookie(
        BROWSER_COOKIE,
        browser,
        max_age=int(3 * LINK_LASTS.total_seconds()),
        path=LINK_PATH,
        secure=work.settings.site_url.startswith("https:"),
        httponly=True,
        samesite="lax",
    )
    return response
