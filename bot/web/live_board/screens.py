"""Serves the board to an officer who is signed in, and to a wall screen that holds a link."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Annotated, Literal
from urllib.parse import urlsplit
from zlib import crc32

from fastapi import APIRouter, Query, Response
from fastapi.responses import HTMLResponse
from markupsafe import Markup

from bot.engine.listener import Hearing
from bot.engine.work import Work
from bot.rules import live_board as rules
from bot.rules.callouts import may_open
from bot.rules.desks import only
from bot.rules.live_board import Audience
from bot.web.guard import HEADERS
from bot.web.live_board.drawing import draw
from bot.web.live_board.drawing_cache import drawings_of, stamp
from bot.web.live_board.words import WORDS
from bot.web.pages import browser_language, page
from bot.web.visitors import Problem, TheVisit, Visit
from bot.wording import Reader, _
from db.models import KeyKind, Notation

routes = APIRouter(include_in_schema=False)
Wanted = Annotated[str, Query(max_length=100)]
Language = Literal["fr", "en"] | None


@dataclass(frozen=True)
class Viewer:
    audience: Audience
    language: str
    stamp: Hashable
    now: datetime
    may_call_out: bool = False
    may_make_links: bool = False
    notation: Notation | None = None


async def _officer(visit: Visit, lang: Language, *, with_tools: bool = False) -> Viewer:
    def identify(work: Work) -> Viewer:
        member = work.member
        audience = rules.audience_of(work, member)
        only(not audience.sees_nothing, _("the network's officers"))
        tools = (may_open(work, member), rules.may_make(member, KeyKind.SCREEN)) if with_tools else ()
        viewer = Viewer(audience, lang or visit.reader.language, stamp(work), work.now, *tools)
        return replace(viewer, notation=member.notation)

    return await visit.look(identify)


async def _screen(visit: Visit, secret: str, lang: Language) -> Viewer:
    language = lang or browser_language(visit.request)
    visit.request.state.reader = Reader(language)

    def identify(work: Work) -> Viewer:
        key = rules.key_for(work, KeyKind.SCREEN, secret)
        if key is None:
            raise Problem(401, _("This wall link has expired or was revoked. An officer can make a new one."))
        return Viewer(rules.audience_behind(work, key), language, stamp(work), work.now)

    return await visit.engine.store.read(identify)


async def _drawing(visit: Visit, viewer: Viewer, wanted: str, shown: str) -> str:
    view = (viewer.audience, viewer.language, wanted, shown, viewer.notation)
    return await drawings_of(visit).get(view, viewer.stamp, lambda work: draw(work, *view))


async def _whole(visit: Visit, viewer: Viewer, wanted: str, shown: str) -> Response:
    settings = visit.engine.store.settings
    response = page(
        "live_board/board.html",
        Reader(viewer.language),
        WORDS.title,
        w=WORDS,
        live=Markup(await _drawing(visit, viewer, wanted, shown)),
        viewer=viewer,
        wanted=wanted,
        zone=settings.timezone.key,
        token=visit.token if viewer.audience.confidential else None,
        owner=visit.owner if viewer.audience.confidential else None,
    )
    if settings.map_tiles:
        server = urlsplit(settings.map_tiles)
        policy = f"{HEADERS['Content-Security-Policy']}; img-src 'self' {server.scheme}://{server.netloc}"
        # Tile servers ask which site is calling. They must not learn the path, which holds the link.
        response.headers.update({"Content-Security-Policy": policy, "Referrer-Policy": "strict-origin"})
    return response


async def _changes(visit: Visit, viewer: Viewer, wanted: str, shown: str) -> Response:
    drawing = await _drawing(visit, viewer, wanted, shown)
    headers = {
        "ETag": f'"{crc32(drawing.encode()):x}-{len(drawing)}"',
        "X-Now": str(visit.engine.store.clock.now().timestamp()),
        "X-Telegram": "down" if visit.engine.listener.hearing == Hearing.DEAF else "up",
    }
    if visit.request.headers.get("if-none-match") == headers["ETag"]:
        return Response(status_code=304, headers=headers)
    return HTMLResponse(drawing, headers=headers)


@routes.get("/board")
async def board(
    visit: TheVisit, operation: Wanted = "", lang: Language = None, shown: Wanted = ""
) -> Response:
    return await _whole(visit, await _officer(visit, lang, with_tools=True), operation, shown)


@routes.get("/board/live")
async def board_changes(
    visit: TheVisit, operation: Wanted = "", lang: Language = None, shown: Wanted = ""
) -> Response:
    return await _changes(visit, await _officer(visit, lang), operation, shown)


@routes.get("/wall/{secret}")
async def wall(
    visit: TheVisit, secret: str, operation: Wanted = "", lang: Language = None, shown: Wanted = ""
) -> Response:
    return await _whole(visit, await _screen(visit, secret, lang), operation, shown)


@routes.get("/wall/{secret}/live")
async def wall_changes(
    visit: TheVisit, secret: str, operation: Wanted = "", lang: Language = None, shown: Wanted = ""
) -> Response:
    return await _changes(visit, await _screen(visit, secret, lang), operation, shown)
