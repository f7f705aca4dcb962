"""Enforces what holds for every request: a size limit, no foreign origin, no caching and no framing."""

from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from bot.engine.faults import log_fault
from bot.settings import Settings
from bot.web.pages import problem
from bot.wording import _

LARGEST_REQUEST = 256 * 1024
LARGEST_UPLOAD = 10 * 1024 * 1024
UPLOADS = "/uploads/"
TOO_LARGE = _("That is too large. The limit is 256 KB for text, and 10 MB for a photo.")
HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; base-uri 'none'; frame-ancestors 'none'; form-action 'self'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Robots-Tag": "noindex",
    "Cache-Control": "no-store",
}


class Guard:
    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app = app
        self._public_host = urlsplit(settings.site_url).netloc.lower()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return
        headers = Headers(scope=scope)
        started = False
        room = LARGEST_UPLOAD if scope["path"].startswith(UPLOADS) else LARGEST_REQUEST

        async def counted() -> Message:
            nonlocal room
            message = await receive()
            room -= len(message.get("body", b""))
            if room < 0:  # it came in chunks, with no length
                raise HTTPException(413)
            return message

        async def guarded(message: Message) -> None:
            nonlocal started
            if message["type"] == "http.response.start":
                started = True
                for name, value in HEADERS.items():
                    MutableHeaders(scope=message).setdefault(name, value)
            await send(message)

        app = self._app
        if int(headers.get("content-length", 0)) > room:
            app = problem(Request(scope), 413, TOO_LARGE)
        elif scope["method"] not in ("GET", "HEAD") and self._is_foreign(headers):
            app = problem(Request(scope), 403, _("This request came from another site."))
        try:
            await app(scope, counted, guarded)
        except Exception as error:
            log_fault(error)  # the server's own log would quote people's words
            if not started:
                fault = problem(Request(scope), 500, _("Rappel could not handle this. Nothing changed."))
                await fault(scope, receive, guarded)

    def _is_foreign(self, headers: Headers) -> bool:
        """Return whether another site's page made the request. Programs name none, and hold no cookie."""
        ours = (self._public_host, headers.get("host", "").lower())
        foreign_origin = "origin" in headers and headers["origin"].lower().partition("://")[2] not in ours
        return foreign_origin or headers.get("sec-fetch-site", "none") not in ("none", "same-origin")
