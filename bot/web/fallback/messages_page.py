"""Serves a signed-in member's chat with Rappel in a browser, for a callout when Telegram is down."""

from datetime import timedelta
from functools import partial
from typing import Annotated
from zlib import crc32

from fastapi import APIRouter, Body, Response
from fastapi.responses import HTMLResponse
from markupsafe import Markup
from sqlalchemy import select

from bot.conversation.prompt import draft_card
from bot.engine.chase import CHASES, waiting_on
from bot.engine.fallback.reached import is_telegram_down
from bot.engine.work import Priority, Refusal, Work
from bot.handlers.fallback import pages
from bot.handlers.registry import COMMANDS, unknown_button
from bot.rules.callouts import may_open
from bot.rules.live_board import audience_of
from bot.rules.own_page import outings
from bot.web.fallback.card_layout import LONGEST_TEXT, WORDS, keys_of, shown_card, shown_message
from bot.web.fallback.link_contents import next_move, safety_buttons
from bot.web.live_board import words as board
from bot.web.live_board.drawing_cache import stamp
from bot.web.pages import TEMPLATES, page
from bot.web.visitors import TheVisit
from bot.wording import Medium, _, plain
from db.models import CardCopy, Delivery, Draft, DraftState, Mayday, OutboxRow, OutboxState

routes = APIRouter(include_in_schema=False)
SHOWN_FOR = timedelta(hours=12)
MOST_MESSAGES = 12
DESK_WORDS = {
    **WORDS,
    "write": _("Write as in Telegram. In danger, write MAYDAY."),
    "waiting": _("Waits on you"),
    "nothing": _("Nothing waits on you."),
    "latest": _("Latest messages"),
    "board": board.WORDS.title,
    "telegram_down": _("Telegram does not answer. What you do here counts, and pages go by other channels."),
    "no_channel": _("Telegram does not answer. What you do here counts, but no page leaves: phone people."),
    "lost": _("NO CONTACT WITH RAPPEL. This page is out of date."),
    "unsure": _("Rappel did not answer, so that may not have been sent. If it is urgent, use the radio."),
}


def _draw(work: Work) -> str:
    member = work.member
    questions = waiting_on(work, work.member)
    urgent = [one.card for one in questions if CHASES[one.kind].priority <= Priority.SAFETY]
    drafts = work.all(Draft, member_id=member.id, state=DraftState.OPEN)
    front = max(drafts, key=lambda draft: (draft.in_front_since, draft.id), default=None)
    its_card = (CardCopy.kind == draft_card.name, CardCopy.subject_id == (front.id if front else None))
    asked = [*urgent, *work.all(CardCopy, *its_card), *(one.card for one in questions)]
    waiting = list(dict.fromkeys([*_maydays(work), *asked]))
    out = outings(work, member)
    reader = work.reader_for(member, Medium.DESK)
    banner = DESK_WORDS["telegram_down" if work.settings.channels else "no_channel"]
    latest: dict[object, OutboxRow] = {}
    for row in _recent(work):
        if row.card not in waiting and not (row.card and row.card.kind == draft_card.name):
            latest.setdefault(row.card or row, row)
    return TEMPLATES.get_template("fallback/desk_cards.html").render(
        t=partial(plain, reader=reader),
        banner=banner if is_telegram_down(work) else None,
        own_keys=keys_of([next_move(out[0]), *safety_buttons(out[0])], reader) if out else [],
        w=DESK_WORDS,
        waiting=[*filter(None, (shown_card(work, copy) for copy in waiting))],
        latest=[*filter(None, (shown_message(work, row) for row in list(latest.values())[:MOST_MESSAGES]))],
    )


def _maydays(work: Work) -> list[CardCopy]:
    """Return the member's cards of the open MAYDAYs: real ones first, then the latest."""
    is_open = select(Mayday.id).where(Mayday.ended_at.is_(None), Mayday.merged_into_id.is_(None))
    theirs = (CardCopy.kind.in_(("mayday", "rescue")), CardCopy.member_id == work.member.id)
    copies = work.all(CardCopy, *theirs, CardCopy.subject_id.in_(is_open))
    return sorted(copies, key=lambda copy: (copy.exercise_id is not None, -copy.subject_id))


def _recent(work: Work) -> list[OutboxRow]:
    """Return the member's recent messages, the latest first, whether Telegram delivered them or not."""
    rows = select(OutboxRow).where(
        OutboxRow.member_id == work.member.id,
        OutboxRow.delivery == Delivery.MESSAGE,
        OutboxRow.created_at > work.now - SHOWN_FOR,
        (OutboxRow.state != OutboxState.WITHDRAWN) | OutboxRow.diverted_at.is_not(None),
    )
    return list(work.session.scalars(rows.order_by(OutboxRow.id.desc()).limit(8 * MOST_MESSAGES)))


@routes.get("/desk")
async def desk(visit: TheVisit) -> Response:
    def whole(work: Work) -> Response:
        member = work.member
        commands = {name: COMMANDS[name].does for name in ("status", "start")}
        return page(
            "fallback/desk.html",
            visit.reader,
            board.WORDS.desk,
            w=DESK_WORDS,
            member=member,
            token=visit.token,
            owner=visit.owner,
            commands={"callout": board.WORDS.callout, **commands} if may_open(work, member) else commands,
            sees_board=not audience_of(work, member).sees_nothing,
            longest=LONGEST_TEXT,
            cards=Markup(_draw(work)),
        )

    return await visit.look(whole)


@routes.get("/desk/live")
async def desk_changes(visit: TheVisit) -> Response:
    def changes(work: Work) -> Response:
        headers = {
            "ETag": f'"{crc32(repr((stamp(work), work.telegram_down)).encode()):x}"',
            "X-Rappel": "desk",
        }
        if visit.request.headers.get("if-none-match") == headers["ETag"]:
            return Response(status_code=304, headers=headers)
        return HTMLResponse(_draw(work), headers=headers)

    return await visit.look(changes)


@routes.post("/desk")
async def act(
    visit: TheVisit,
    text: Annotated[str, Body(max_length=LONGEST_TEXT)] = "",
    press: Annotated[str, Body(max_length=100)] = "",
    on: Annotated[str, Body(pattern=r"^((card|message)-[0-9]{1,9})?$")] = "",
) -> dict[str, object]:
    await visit.look(lambda work: None)  # checked read-only first, so that a stranger delays no page

    def run(work: Work) -> dict[str, object]:
        if not (press or text.strip()):
            raise Refusal(_("Write something first."))
        outcome = pages.press(work, press, _source(work, on)) if press else pages.write(work, text)
        reader = work.reader_for(work.member, Medium.DESK)
        return {"said": plain(outcome.feedback, reader), "refused": outcome.refused}

    return await visit.act(run)


def _source(work: Work, name: str) -> CardCopy | OutboxRow | None:
    kind, _dash, number = name.partition("-")
    if not name:
        return None
    source = work.get(CardCopy, int(number)) if kind == "card" else work.get(OutboxRow, int(number))
    if source.member is not work.member:
        raise unknown_button()
    return source
