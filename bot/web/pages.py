"""Puts a template, or a problem, into its reader's language."""

from functools import partial
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, Response

from bot.wording import Reader, Text, _, plain
from locales import LANGUAGES

TEMPLATES = Environment(
    loader=PackageLoader("bot.web"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
TEMPLATES.globals["leaving"] = {
    "sign_out": _("Sign out"),
    "unsent": _("Some answers typed on this device are not sent yet. Erase them?"),
    "waiting": _(
        "What was typed here is erased. Keep this page open until Rappel can be reached to sign out."
    ),
    "kept": _("Answers that are not sent yet are kept on this device, until their writer signs in again."),
    "erase": _("Erase them"),
}


def page(template: str, reader: Reader, title: Text, status: int = 200, **values: Any) -> HTMLResponse:
    """Render a template. In it, `t(text)` gives the words, which are escaped like any other value."""
    words = partial(plain, reader=reader)
    return HTMLResponse(
        TEMPLATES.get_template(template).render(language=reader.language, title=title, t=words, **values),
        status,
    )


def browser_language(request: Request) -> str:
    """Return the browser's language, or else the network's, for someone who is not signed in."""
    wishes = (wish.strip()[:2] for wish in request.headers.get("accept-language", "").lower().split(","))
    default: str = request.app.state.engine.store.settings.language
    return next((wish for wish in wishes if wish in LANGUAGES), default)


def problem(request: Request, status: int, why: Text) -> Response:
    """Return an error as a page for a person, or as JSON for a script."""
    reader = getattr(request.state, "reader", None) or Reader(browser_language(request))
    if "text/html" in request.headers.get("accept", ""):
        return page("problem.html", reader, "Rappel", status, why=why, is_signed_out=status == 401)
    return JSONResponse({"error": plain(why, reader)}, status)
