"""Serves the page on which an officer makes and revokes wall links, and an admin API keys."""

from typing import Annotated

from fastapi import APIRouter, Body, Response

from bot.engine.work import Work
from bot.flows import live_board
from bot.rules import live_board as rules
from bot.rules.desks import only
from bot.web.live_board.words import WORDS
from bot.web.pages import page
from bot.web.visitors import TheVisit
from bot.wording import _, ngettext
from db.models import KeyKind, WallKey

routes = APIRouter(include_in_schema=False)
KEY_WORDS = {
    "about": {
        KeyKind.SCREEN: _(
            "For a screen that the whole room sees. It changes nothing, and shows names, counts and "
            "positions on scene, but no title, place, phone or log."
        ),
        KeyKind.API: _(
            "For a dispatch system. It can page the alert officers, and read what a wall link shows."
        ),
    },
    "name": _("Name"),
    "lasts": _("Lasts"),
    "make": _("Make it"),
    "once": _("Copy it now: it is shown only once. It stops working if you lose your role."),
    "until": _("until {time}"),
    "revoke": _("Revoke"),
    "revoking": _("Revoke “{name}”? Whatever uses it stops working at once."),
    "failed": _("Rappel does not answer. Try again."),
}


@routes.get("/board/keys")
async def keys_page(visit: TheVisit) -> Response:
    def listing(work: Work) -> Response:
        kinds = [kind for kind in KeyKind if rules.may_make(work.member, kind)]
        only(bool(kinds), _("the network's officers"))
        return page(
            "live_board/keys.html",
            visit.reader,
            WORDS.access,
            w=KEY_WORDS,
            back=WORDS.title,
            token=visit.token,
            owner=visit.owner,
            kinds=kinds,
            keys=[key for key in rules.working_keys(work) if rules.may_revoke(work.member, key)],
            lengths={days: ngettext("{count} day", "{count} days", days) for days in live_board.SCREEN_DAYS},
            longest=live_board.LONGEST_NAME,
        )

    return await visit.look(listing)


@routes.post("/board/keys")
async def make_key(
    visit: TheVisit,
    kind: Annotated[KeyKind, Body()],
    name: Annotated[str, Body()],
    days: Annotated[int | None, Body()] = None,
) -> dict[str, str]:
    def make(work: Work) -> str:
        live_board.must_not_repeat(work, kind, name)
        return live_board.make_key(work, kind, name, days)

    return {"secret": await visit.act(make)}


@routes.post("/board/keys/{key_id}/revoke", status_code=204)
async def revoke_key(visit: TheVisit, key_id: int) -> None:
    await visit.act(lambda work: live_board.revoke(work, work.get(WallKey, key_id)))
