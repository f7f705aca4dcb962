"""Serves the bot's own pages on the room's port, for whichever chapter is open."""

from starlette.types import ASGIApp, Receive, Scope, Send

from bot.practice.room.room import Room
from bot.web.site import site_app


class BotPages:
    def __init__(self, room: Room) -> None:
        self._room = room
        self._built: tuple[str, ASGIApp] | None = None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        take = self._room.take
        if self._built is None or self._built[0] != take.name:
            self._built = (take.name, site_app(take.guide.scene.bot.engine))
        await self._built[1](scope, receive, send)
