"""Keeps other sites out: a browser lets any page send requests to a port on loopback."""

from collections.abc import Awaitable, Callable

from fastapi import Request, Response
from fastapi.responses import PlainTextResponse

LOCAL_NAMES = ("127.0.0.1", "localhost", "[::1]")
HEADERS = {
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}


async def only_local_pages(request: Request, respond: Callable[[Request], Awaitable[Response]]) -> Response:
    """Refuse a foreign Host (DNS rebinding) or Origin (a form). Any port passes, for those who tunnel."""
    host = request.headers.get("host", "").lower()
    name, _colon, port = host.rpartition(":")
    is_local = host in LOCAL_NAMES or (name in LOCAL_NAMES and port.isdigit())
    if not is_local or request.headers.get("origin", f"http://{host}").lower() != f"http://{host}":
        return PlainTextResponse("Forbidden", 403)
    response = await respond(request)
    response.headers.update(HEADERS)
    return response
