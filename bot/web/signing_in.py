"""Signs a member in by a personal link. Only the button spends it, so a link preview does not."""

from fastapi import APIRouter, Response
from fastapi.responses import RedirectResponse

from bot.engine.work import Work
from bot.flows import personal_links
from bot.web.pages import browser_language, page
from bot.web.visitors import COOKIE, TheVisit
from bot.wording import Reader, _
from db.models import PassKind

routes = APIRouter(include_in_schema=False)


@routes.api_route("/link/{secret}", methods=["GET", "HEAD"])
async def doorstep(visit: TheVisit, secret: str) -> Response:
    def door(work: Work) -> Response:
        link = personal_links.find(work, PassKind.LINK, secret)
        cookie = personal_links.find(work, PassKind.COOKIE, visit.cookie)
        if link and link.used_at and cookie and cookie.member is link.member:
            return RedirectResponse(link.path, 303)  # tapped again, in the browser that used it
        language = personal_links.unused_link(work, secret).member.language or browser_language(visit.request)
        return page("link.html", Reader(language), "Rappel", button=_("Open"))

    return await visit.engine.store.read(door)


@routes.post("/link/{secret}")
async def sign_in(visit: TheVisit, secret: str) -> Response:
    cookie, path = await visit.act_unnamed(lambda work: personal_links.exchange(work, secret, visit.cookie))
    response = RedirectResponse(path, 303)
    response.set_cookie(
        COOKIE,
        cookie,
        max_age=int(personal_links.LASTS[PassKind.COOKIE].total_seconds()),
        secure=visit.engine.store.settings.site_url.startswith("https:"),
        httponly=True,
        samesite="lax",
    )
    return response


@routes.get("/session")
async def session(visit: TheVisit) -> dict[str, str]:
    """Give an open page the token of its member's new sign-in."""
    return await visit.look(lambda work: {"token": visit.token})


@routes.post("/sign-out")
async def sign_out(visit: TheVisit) -> Response:
    await visit.act(lambda work: personal_links.sign_out(work, visit.cookie))
    response = Response(status_code=204)
    response.delete_cookie(COOKIE)
    return response
