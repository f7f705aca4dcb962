"""Runs one throw-away network: its folder, its clock, the bot, and what people do with their phones."""

import re
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from datetime import datetime, timedelta
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeVar

from bot.app import Rappel
from bot.engine.clock import MovableClock
from bot.engine.work import Work
from bot.practice.rig import Rig
from bot.practice.room import cast, extras
from bot.practice.room.cast import Person
from bot.practice.simulator.api import attachment
from bot.practice.simulator.world import Chat, Message, Tap
from bot.rules.evacuation.files import shipped_text
from bot.rules.people.links import digest_of
from bot.settings import DistrictSettings, Settings
from db.models import KeyKind, Member, WallKey

STARTING_HOUR = 14  # the same every time, so that "tomorrow 7h" and shift changes tell the same story
# Under the grace of a check-in, so that the extras are never overdue after a long skip.
LONGEST_STRIDE = timedelta(minutes=5)
MOST_ROUNDS = 8  # of extras answering what their last answer brought
WALL = "practice"
Result = TypeVar("Result")


class Scene:
    def __init__(self, folder: Path, language: str) -> None:
        neighbours = DistrictSettings(neighbours=[cast.BEAUCE, cast.MONTEREGIE])
        # Built from values alone: neither rappel.toml nor the environment is read.
        self.settings = Settings.model_validate(
            {
                "data_dir": folder,
                "language": language,
                "districts": {cast.ESTRIE: neighbours},
                "contacts": cast.CONTACTS,
                "plan": _write_plan(folder),
            }
        )
        self.clock = MovableClock()
        self.clock.move_to(_next_start(self.clock.now().astimezone(self.settings.timezone)))
        self.rig = Rig(self.settings, self.clock)
        self.world = self.rig.world
        self._extras = extras.Extras(self.world)
        self.skipped = timedelta()
        self.languages = {person.id: person.language or language for person in cast.EVERYONE}
        for person in cast.EVERYONE:
            self.world.add_account(person.id, person.name, self.languages[person.id])

    def chat(self, person: Person) -> Chat:
        return self.world.chats[person.id]

    def is_blocking(self, person: Person) -> bool:
        return self.chat(person).refusal is not None

    @property
    def bot(self) -> Rappel:
        if self.rig.bot is None:
            raise RuntimeError("the bot is not running")
        return self.rig.bot

    def make_links_to(self, address: str) -> None:
        """Point the bot's links at the address where the visitor sees the room, known from a request."""
        self.bot.store.settings = self.bot.store.settings.model_copy(update={"public_url": address})

    async def look(self, action: Callable[[Work], Result]) -> Result:
        return await self.bot.store.run(action)

    async def note_languages(self) -> None:
        """Read each person's language again, since anyone can change theirs with /language."""
        chosen = await self.look(lambda work: {one.chat_id: one.language for one in work.all(Member)})
        self.languages = {account: chosen.get(account) or was for account, was in self.languages.items()}

    async def write(self, person: Person, text: str) -> None:
        self.world.say(self.chat(person), text)
        await self.rig.settle()

    async def send_pin(self, person: Person, latitude: float, longitude: float) -> None:
        self.world.say(self.chat(person), location={"latitude": latitude, "longitude": longitude})
        await self.rig.settle()

    async def share_position(self, person: Person, latitude: float, longitude: float) -> None:
        self.world.share_position(self.chat(person), latitude, longitude)
        await self.rig.settle()

    async def react(self, person: Person, message: Message, emoji: str | None) -> None:
        self.world.set_reaction(self.chat(person), message, emoji)
        await self.rig.settle()

    async def send_photo(self, person: Person, content: bytes) -> None:
        file_id = f"photo-{len(self.world.files) + 1}"
        self.world.files[file_id] = content
        self.world.say(self.chat(person), **attachment("photo", file_id))
        await self.rig.settle()

    async def press(self, person: Person, message: Message, data: str) -> Tap:
        tap = self.world.tap(self.chat(person), message, data)
        await self.rig.settle()
        return tap

    async def set_blocking(self, person: Person, blocking: bool) -> None:
        if blocking != self.is_blocking(person):
            self.world.set_bot_status(
                self.chat(person), "kicked" if blocking else "member", self.chat(person)
            )
            self.world.version += 1
            await self.rig.settle()

    async def let_extras_act(self, most: int | None = None) -> bool:
        """Let the extras tap, and return whether any of them had something to do."""
        acted = self._extras.act(await self.look(extras.intentions), most)
        if acted:
            await self.rig.settle()
        return acted

    async def let_extras_catch_up(self) -> None:
        for _round in range(MOST_ROUNDS):
            if not await self.let_extras_act():
                return

    async def skip(self, length: timedelta) -> None:
        left = length
        while left:
            stride = min(left, LONGEST_STRIDE)
            await self.rig.skip(stride)
            await self.let_extras_catch_up()
            left -= stride
        self.skipped += length


@asynccontextmanager
async def running_scene(language: str) -> AsyncIterator[Scene]:
    with TemporaryDirectory(prefix="rappel-practice-") as folder:
        scene = Scene(Path(folder), language)
        async with scene.rig.simulating():
            await scene.rig.start_bot()
            await scene.look(lambda work: cast.enrol(work, language))
            await scene.look(_open_the_wall)
            for person in cast.ON_SCREEN:  # gives each phone its home card and its command menu
                scene.world.say(scene.chat(person), "/start")
            await scene.rig.settle()
            yield scene


def _open_the_wall(work: Work) -> None:
    """Add the same wall link in every chapter, so that a board left open follows the story."""
    work.add(WallKey(kind=KeyKind.SCREEN, name=WALL, secret_digest=digest_of(WALL), created_at=work.now))


def _write_plan(folder: Path) -> Path:
    """Write the standard plan, filled in as a centre would, with fictional numbers."""
    numbers = count(181)
    text = re.sub('number = ""', lambda blank: f'number = "418 555-0{next(numbers)}"', shipped_text())
    text = text.replace('assembly_point = ""', f'assembly_point = "{cast.ASSEMBLY_POINT}"')
    text = text.replace("backup_sites = []", f'backup_sites = ["{cast.BACKUP_SITE}"]')
    path = folder / "plan.toml"
    path.write_text(text, "utf-8")
    return path


def _next_start(now: datetime) -> datetime:
    start = now.replace(hour=STARTING_HOUR, minute=0, second=0, microsecond=0)
    return start if start > now else start + timedelta(days=1)
