"""Receives Telegram's updates in webhook mode, and answers 200 only once one is stored."""

import json

from fastapi import APIRouter, Response

from bot.engine.listener import WEBHOOK_PATH
from bot.web.visitors import TheVisit

routes = APIRouter(include_in_schema=False)


@routes.post(WEBHOOK_PATH)
async def receive(visit: TheVisit) -> Response:
    listener = visit.engine.listener
    request = visit.request
    if not listener.line.is_authentic(request.headers.get("x-telegram-bot-api-secret-token", "")):
        return Response("The secret token is wrong, or webhook mode is off.", 403, media_type="text/plain")
    body = await request.body()
    try:
        raw = json.loads(body)
    except (ValueError, RecursionError):
        # Set aside like any unreadable update. Refused, it would come again and hold up its chat.
        raw = body.decode(errors="replace")
    await listener.receive(raw)
    return Response()
