"""Tells Telegram's own answers from those of a proxy, a firewall or a captive portal."""

import json
import time
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from email.utils import parsedate_to_datetime
from http import HTTPStatus
from typing import Any

import httpx
from telegram.error import BadRequest, NetworkError
from telegram.request import HTTPXRequest, RequestData

# For the methods whose result is read: a field that it must hold.
FIELDS = {"getme": "username", "getfile": "file_id", "getwebhookinfo": "pending_update_count"}


class NotFromTelegram(NetworkError):
    """Something else answered. The call may work later, so this is no verdict on it."""

    def __init__(self, status: int) -> None:
        super().__init__(f"an answer with status {status} is not Telegram's")
        self.status = status


class CheckedRequest(HTTPXRequest):
    """Raises NotFromTelegram where the library would judge an answer by its status alone."""

    def __init__(self, *, httpx_kwargs: dict[str, Any], **options: Any) -> None:
        hooks = {"event_hooks": {"response": [self._note_the_date]}}
        super().__init__(httpx_kwargs=httpx_kwargs | hooks, **options)
        self._dated: tuple[datetime, float] | None = None

    def server_time(self) -> datetime | None:
        """Return the time by the server's clock, from the date on its last successful answer."""
        return self._dated[0] + timedelta(seconds=time.monotonic() - self._dated[1]) if self._dated else None

    async def _note_the_date(self, response: httpx.Response) -> None:
        with suppress(KeyError, ValueError, OverflowError):
            date = parsedate_to_datetime(response.headers["date"]).replace(tzinfo=UTC)
            self._dated = (date, time.monotonic()) if response.is_success else self._dated

    async def do_request(
        self, url: str, method: str, request_data: RequestData | None = None, *others: Any, **timeouts: Any
    ) -> tuple[int, bytes]:
        status, payload = await super().do_request(url, method, request_data, *others, **timeouts)
        if method == "GET":  # a download
            if status != HTTPStatus.OK:
                raise NotFromTelegram(status)
            return status, payload
        if status == HTTPStatus.REQUEST_ENTITY_TOO_LARGE and request_data and request_data.contains_files:
            raise BadRequest("the file is too large")  # whoever says so will say it again
        return verdict(url.rpartition("/")[2].lower(), status, payload), payload


def verdict(api_method: str, status: int, payload: bytes) -> int:
    """Return the status that Telegram gave, or raise NotFromTelegram."""
    try:
        answer = json.loads(payload.decode(errors="replace"))
    except (ValueError, RecursionError):
        answer = None
    if isinstance(answer, dict):
        if answer.get("ok") is True and _fits(api_method, answer.get("result")):
            return HTTPStatus.OK
        if answer.get("ok") is False and _is_a_refusal(answer):
            return int(answer["error_code"])
    raise NotFromTelegram(status)


def _fits(api_method: str, result: object) -> bool:
    if api_method == "getupdates":
        return isinstance(result, list)
    field = "message_id" if api_method.startswith("send") else FIELDS.get(api_method)
    if field:
        return isinstance(result, dict) and field in result
    return result is True or (isinstance(result, dict) and bool(result))


def _is_a_refusal(answer: dict[str, Any]) -> bool:
    code = answer.get("error_code")
    parameters = answer.get("parameters") or {}
    return (
        type(code) is int
        and code >= HTTPStatus.BAD_REQUEST
        and isinstance(answer.get("description"), str)
        and isinstance(parameters, dict)
        and all(
            isinstance(parameters.get(name, 0), int | float) for name in ("retry_after", "migrate_to_chat_id")
        )
    )


def cause_in(error: Exception) -> str:
    """Return a cause that is safe to log: the library's own text may hold the token."""
    if isinstance(error, NotFromTelegram):
        return (
            f"HTTP {error.status} from something that is not Telegram; check the proxy and telegram_api_url"
        )
    return type(error).__name__
