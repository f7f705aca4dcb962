"""Serves the page behind a link in an SMS or e-mail. It needs no script, for weak signals and old phones."""

import secrets
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Annotated

from fastapi import APIRouter, Form, Response
from fastapi.responses import RedirectResponse

from bot.engine.fallback.deliveries import LINK_LASTS, LINK_PATH, link_digest
from bot.engine.work import Refusal, Work, out_of_date
from bot.flows.fallback import links, own_page
from bot.handlers.fallback import pages
from bot.handlers.fallback.pages import Outcome
from bot.rules.own_page import just_back
from bot.web.fallback.card_layout import LONGEST_TEXT, WORDS, shown_message
from bot.web.fallback.link_contents import (
    Offer,
    offer_of,
    opens_the_forms,
)
from bot.web.pages import browser_language, page, problem
from bot.web.visitors import TheVisit, Visit
from bot.wording import Medium, Reader, Text, _, ngettext
from db.models import AnswerLink

routes = APIRouter(include_in_schema=False)
BROWSER_COOKIE = "rappel_browser"
OUT_OF_DATE = Outcome(out_of_date().why, True, [])
ALREADY_DONE = Outcome(_("✅ Rappel already has that."), False, [])
NOT_SENT = Outcome(_("That question is no longer asked, so your words were not sent."), True, [])
WHICH_FORM = Outcome(_("Which form? The others do not open by this link."), False, [])
TO_BASE = "base"  # the field of the box for writing to base
REVOKE = "revoke"
RESULT_KEPT_FOR = timedelta(minutes=1)
MOST_RESULTS = 500
PAGE_WORDS = {
    **WORDS,
    "write": _("Write to base"),
    "latest": _("Latest messages"),
    "lost_link": _("Lost or forwarded this link?"),
    "revoking": _(
        "Revoking ends all your links, this one too. A new one is sent to you, if Rappel has a way."
    ),
    "revoke": _("Revoke my links"),
    "unsure": _("Rappel did not answer, so that may not have been sent. If it is urgent, use the radio."),
    "no_news": _("NO CONTACT WITH RAPPEL. This page is out of date."),
}
Short = Annotated[str, Form(max_length=100)]


@dataclass(frozen=True)
class Posted:
    press: str
    field: str
    text: str
    once: str  # differs each time the page is drawn


class Results:
    """Keeps the page that follows an answer until the browser fetches it, so that a reload sends nothing."""

    def __init__(self) -> None:
        self._kept: dict[str, tuple[datetime, Response]] = {}

    def keep(self, secret: str, response: Response, now: datetime) -> str:
        fresh = [(key, one) for key, one in self._kept.items() if one[0] > now - RESULT_KEPT_FOR]
        token = secrets.token_hex(8)
        self._kept = dict([*fresh[-MOST_RESULTS:], (secret + token, (now, response))])
        return token

    def take(self, secret: str, token: str, now: datetime) -> Response | None:
        found = self._kept.pop(secret + token, None)
        return found[1] if found and found[0] > now - RESULT_KEPT_FOR else None


RESULTS = Results()


@routes.api_route(LINK_PATH + "{secret}", methods=["GET", "HEAD"])
async def open_link(visit: TheVisit, secret: str) -> Response:
    """Show the link's page and change nothing, since mail filters and link previews open it too."""
    browser = _browser(visit)
    token = visit.request.query_params.get("r")
    if token and (result := RESULTS.take(secret, token, visit.engine.store.clock.now())):
        return result

    def look(work: Work) -> Response:
        link = _enter(visit, work, secret)
        offer = offer_of(work, link, browser)
        if offer.is_own_page or offer.cards:
            return _page(visit, work, secret, browser, offer)
        if ended := just_back(work, work.member, link.detour.created_at):
            state = _("You are {stage}: {what}", stage=ended.stage, what=ended.operation.number)
            return _page(visit, work, secret, browser, offer, Outcome(state, False, []))
        raise Refusal(links.SPENT)

    try:
        return await visit.engine.store.read(look)
    except Refusal as refusal:
        return _dead_end(visit, secret, refusal.why)


@routes.post(LINK_PATH + "{secret}")
async def answer(
    visit: TheVisit,
    secret: str,
    press: Short = "",
    field: Short = "",
    text: Annotated[str, Form(max_length=2 * LONGEST_TEXT)] = "",  # a browser sends a line break as two signs
    once: Short = "",
) -> Response:
    browser = _browser(visit)
    posted = Posted(press, field, text.replace("\r\n", "\n"), once)

    def act(work: Work) -> Response:
        link = _enter(visit, work, secret)
        offer = offer_of(work, link, browser)
        is_open = links.is_open_to(work, link, browser)
        if press == REVOKE and offer.is_own_page:
            return _dead_end(visit, secret, own_page.revoke_own(work), 200)
        outcome = _do_once(work, link, offer, posted, secret)
        is_new = not any(outcome is one for one in (OUT_OF_DATE, ALREADY_DONE, NOT_SENT))
        if not (is_open or offer.is_own_page):
            if not is_new and outcome is not ALREADY_DONE:
                raise Refusal(links.SPENT)
            if is_new and (link.browser_digest or link.detour.card_id is None):
                outcome = Outcome(_("🆘 Your MAYDAY was sent."), False, [])
                is_new = False
        if is_new and (is_open or not offer.is_own_page):
            links.use(work, link, browser, [row.card for row in outcome.replies if row.card])
        medium = Medium.LINK if is_open else Medium.SHARED
        notes = [shown_message(work, row, medium) for row in outcome.replies if not row.card]
        offer = offer_of(work, link, browser)
        offer.cards[:0] = [one.keeping(offer.takes_from_a_reply) for one in notes if one]
        if not (offer.cards or outcome.feedback):
            outcome = replace(outcome, feedback=_("✅ Rappel has your answer."))
        return _page(visit, work, secret, browser, offer, outcome, posted)

    try:
        # checked read-only first, so that a stranger delays no page
        await visit.engine.store.read(lambda work: _enter(visit, work, secret))
        result = await visit.act_unnamed(act)
    except Refusal as refusal:
        return _dead_end(visit, secret, refusal.why)
    token = RESULTS.keep(secret, result, visit.engine.store.clock.now())
    return _with_cookie(visit, RedirectResponse(f"{LINK_PATH}{secret}?r={token}", 303), browser)


def _do_once(work: Work, link: AnswerLink, offer: Offer, posted: Posted, secret: str) -> Outcome:
    """Do what was posted, unless it is a double click or a form sent again after its reply was lost."""
    what = link_digest(repr((secret, posted.press, posted.field, posted.text)))[:20]
    which = what + link_digest(posted.once or secrets.token_hex())[:12]
    if pages.was_just_done(work, which, ever=bool(posted.text)):
        return ALREADY_DONE
    outcome = _do(work, link, offer, posted)
    if outcome is OUT_OF_DATE or outcome is NOT_SENT:
        return ALREADY_DONE if pages.was_just_done(work, what, ever=True) else outcome
    if not outcome.refused:
        pages.note_done(work, which)
    return outcome


def _do(work: Work, link: AnswerLink, offer: Offer, posted: Posted) -> Outcome:
    """Do what was posted, if the page offers it now. "Need help" works even if the question has closed."""
    press = posted.press
    text = posted.text.strip()
    by = link.detour
    if posted.field and not text:
        return Outcome(_("Write something first."), True, [])
    if len(text) > LONGEST_TEXT:
        return Outcome(_("That is too long. Write at most {most} characters.", most=LONGEST_TEXT), True, [])
    if opens_the_forms(press):
        return WHICH_FORM if offer.forms else OUT_OF_DATE
    for card in offer.cards:
        if press in card.offered:
            return pages.press(work, press, card.source, by)
        if card.draft and posted.field == f"{card.draft.id}:{card.draft.field}":
            return pages.fill_in(work, text, card.draft, by)
    own = [key.data for key in (*offer.keys, *offer.moves, *offer.forms)]
    if press in own or offer.takes_from_a_reply(press):
        return pages.press(work, press, None, by)
    if text and offer.can_write and (posted.field == TO_BASE or pages.is_a_call_for_help(text)):
        return pages.write_to_base(work, text, by)
    return NOT_SENT if text else OUT_OF_DATE


def _browser(visit: Visit) -> str:
    """Return the browser's cookie or a new one. It is set with the page, as an answer's reply may be lost."""
    known = visit.request.cookies.get(BROWSER_COOKIE, "")
    return known if known.isascii() and known.isalnum() and len(known) == 32 else secrets.token_hex(16)


def _enter(visit: Visit, work: Work, secret: str) -> AnswerLink:
    link = links.find(work, secret)
    work.actor = link.detour.member
    visit.request.state.reader = work.reader_for(work.actor, Medium.SHARED)
    return link


def _mark(secret: str) -> str:
    """Return a name for the link that opens nothing, under which its script files what is typed."""
    return link_digest(f"mark:{secret}")[:12]


def _dead_end(visit: Visit, secret: str, why: Text, status: int = 403) -> Response:
    """Return a page that shows only the reason, and erases what was typed under this link."""
    if status != 200 and "text/html" not in visit.request.headers.get("accept", ""):
        return problem(visit.request, status, why)
    reader = getattr(visit.request.state, "reader", None) or Reader(browser_language(visit.request))
    return page("fallback/ended.html", reader, "Rappel", status, why=why, mark=_mark(secret))


def _page(
    visit: Visit,
    work: Work,
    secret: str,
    browser: str,
    offer: Offer,
    outcome: Outcome | None = None,
    posted: Posted | None = None,
) -> Response:
    is_refused = outcome is not None and outcome.refused
    elsewhere = ngettext(
        "{count} more thing waits on you. Open the link in its own message, or call dispatch.",
        "{count} more things wait on you. Open the link in each one's own message, or call dispatch.",
        offer.waiting_elsewhere,
    )
    response = page(
        "fallback/answer.html",
        visit.reader,
        "Rappel",
        w=PAGE_WORDS,
        member=work.member,
        offer=offer,
        outcome=outcome,
        forms=offer.forms if outcome is WHICH_FORM else [],
        elsewhere=elsewhere if offer.waiting_elsewhere else None,
        path=f"{LINK_PATH}{secret}",
        once=secrets.token_hex(8),
        mark=_mark(secret),
        generation=own_page.revocations(work, work.member),
        sent=posted.field if posted and not is_refused else "",
        unsent=posted.text if posted and is_refused else "",
        longest=LONGEST_TEXT,
    )
    return _with_cookie(visit, response, browser)


def _with_cookie(visit: Visit, response: Response, browser: str) -> Response:
    response.set_cookie(
        BROWSER_COOKIE,
        browser,
        max_age=int(3 * LINK_LASTS.total_seconds()),
        path=LINK_PATH,
        secure=visit.engine.store.settings.site_url.startswith("https:"),
        httponly=True,
        samesite="lax",
    )
    return response
