"""Runs the room, one chapter at a time, shared by every tab that has the page open."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import dataclass, field
from secrets import token_hex

from bot.practice.room.cast import ON_SCREEN
from bot.practice.room.guide import Guide
from bot.practice.room.scene import running_scene
from bot.practice.room.story import CHAPTERS

EXTRAS_PACE_SECONDS = 0.4  # slow enough to see a count rise


@dataclass
class Take:
    """One playing of a chapter."""

    chapter: int
    guide: Guide
    backstory: dict[int, int]  # by phone, the last message from before the visitor came in
    resources: AsyncExitStack
    name: str = field(default_factory=lambda: token_hex(4))
    is_untouched: bool = True


class Room:
    def __init__(self, take: Take) -> None:
        self.take = take
        self._turn = asyncio.Lock()

    async def open_chapter(self, chapter: int, language: str) -> None:
        """Start a chapter. The old network stays on show until the new one is ready."""
        async with self._turn:
            fresh = await _start(chapter, language)
            old = self.take
            self.take = fresh
            await old.resources.aclose()

    @asynccontextmanager
    async def acting(self) -> AsyncIterator[Guide]:
        """Give the visitor a turn, after the extras, so that the story's numbers do not depend on speed."""
        async with self._turn:
            guide = self.take.guide
            self.take.is_untouched = False
            await guide.scene.let_extras_catch_up()
            yield guide
            await guide.scene.note_languages()
            await guide.follow()

    async def live(self) -> None:
        """Let the extras act while the visitor only watches, until cancelled."""
        while True:
            await asyncio.sleep(EXTRAS_PACE_SECONDS)
            async with self._turn:
                await self.take.guide.scene.let_extras_act(most=1)
                await self.take.guide.follow()


@asynccontextmanager
async def open_room(language: str) -> AsyncIterator[Room]:
    room = Room(await _start(0, language))
    try:
        yield room
    finally:
        await room.take.resources.aclose()


async def _start(chapter: int, language: str) -> Take:
    async with AsyncExitStack() as resources:
        scene = await resources.enter_async_context(running_scene(language))
        guide = Guide(scene, CHAPTERS[chapter])
        await guide.set_the_scene()
        backstory = {person.id: len(scene.chat(person).messages) for person in ON_SCREEN}
        return Take(chapter, guide, backstory, resources.pop_all())
