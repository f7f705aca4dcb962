"""Defines Telegram's refusals, in its own words."""

import math
from typing import Any


class ApiError(Exception):
    def __init__(self, code: int, description: str, **parameters: Any) -> None:
        super().__init__(description)
        self.code = code
        self.description = description
        self.parameters = parameters


class ForeignAnswer(Exception):
    """An answer from something between the bot and Telegram, such as a proxy."""

    def __init__(self, status: int, body: str) -> None:
        super().__init__(status)
        self.status = status
        self.body = body


def bad_request(cause: str, **parameters: Any) -> ApiError:
    return ApiError(400, f"Bad Request: {cause}", **parameters)


def forbidden(cause: str) -> ApiError:
    return ApiError(403, f"Forbidden: {cause}")


def flooded(seconds: float) -> ApiError:
    wait = max(1, math.ceil(seconds))
    return ApiError(429, f"Too Many Requests: retry after {wait}", retry_after=wait)
