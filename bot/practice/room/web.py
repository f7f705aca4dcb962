"""Serves the practice page, and the requests that it makes of the room."""

import re
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from datetime import timedelta
from typing import Annotated, Literal

from fastapi import APIRouter, Body, Depends, FastAPI, HTTPException, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import HTMLResponse, JSONResponse
from fastapi.staticfiles import StaticFiles
from jinja2 import Environment, PackageLoader, StrictUndefined

from bot.parsing.places import position_in
from bot.practice.room.cast import NEWCOMER, ON_SCREEN, Person
from bot.practice.room.cues import PIN_POSITION
from bot.practice.room.guard import only_local_pages
from bot.practice.room.labels import LABELS, labels_in
from bot.practice.room.pages import BotPages
from bot.practice.room.room import Room
from bot.practice.room.scene import WALL, Scene
from bot.practice.room.story import CHAPTERS
from bot.practice.room.view import snapshot
from bot.practice.simulator.api import MEGABYTE
from bot.practice.simulator.limits import units
from bot.practice.simulator.world import Json, Message
from bot.wording import Minutes, Reader, Text, _, plain
from db.models import Place
from locales import LANGUAGES

PACKAGE = "bot.practice.room"
SKIPS = (timedelta(minutes=1), timedelta(minutes=5), timedelta(hours=1))
LONGEST_MESSAGE = 4096
LARGEST_PHOTO = 10 * MEGABYTE
INVITATION = re.compile(r"https://t\.me/\w+\?start=([\w-]+)")
TWO_FIGURES = re.compile(r"([-+]?\d++(?:[.,]\d++)?+)[,;\s]+([-+]?\d+(?:[.,]\d+)?)")
IMAGE_SIGNATURES = {b"\x89PNG\r\n\x1a\n": "image/png", b"\xff\xd8\xff": "image/jpeg"}
TEMPLATES = Environment(loader=PackageLoader(PACKAGE), autoescape=True, undefined=StrictUndefined)
routes = APIRouter()


class Refused(Exception):
    def __init__(self, status: int, why: Text) -> None:
        self.status = status
        self.why = why


def room_app(room: Room) -> FastAPI:
    app = FastAPI(openapi_url=None)  # its documentation pages load from a CDN
    app.state.room = room
    app.middleware("http")(only_local_pages)
    app.exception_handler(Refused)(_explain)
    app.exception_handler(RequestValidationError)(_explain)
    app.include_router(routes)
    app.mount("/static", StaticFiles(packages=[(PACKAGE, "static"), ("bot.web", "static")]))
    app.mount("/", BotPages(room))
    return app


async def _explain(request: Request, error: Exception) -> JSONResponse:
    refusal = error if isinstance(error, Refused) else Refused(422, _("The room cannot read that request."))
    return JSONResponse({"error": plain(refusal.why, Reader(await _language(request)))}, refusal.status)


async def _room(request: Request) -> Room:
    room: Room = request.app.state.room
    room.take.guide.scene.make_links_to(str(request.base_url))
    return room


async def _language(request: Request) -> str:
    """Return the language chosen with the switch, or else the browser's first that Rappel has."""
    accepted = request.headers.get("accept-language", "").lower().split(",")
    wishes = [request.query_params.get("lang"), *(wish.strip()[:2] for wish in accepted)]
    return next((wish for wish in wishes if wish and wish in LANGUAGES), "en")


async def _person(phone: int) -> Person:
    for person in ON_SCREEN:
        if person.id == phone:
            return person
    raise Refused(404, _("There is no such phone."))


TheRoom = Annotated[Room, Depends(_room)]
Language = Annotated[str, Depends(_language)]
Holder = Annotated[Person, Depends(_person)]


@routes.get("/")
async def page(language: Language) -> HTMLResponse:
    reader = Reader(language)
    return HTMLResponse(
        TEMPLATES.get_template("room.html").render(
            language=language,
            words=labels_in(language),
            chapters=[plain(chapter.title, reader) for chapter in CHAPTERS],
            skips={int(length.total_seconds()): plain(Minutes(length), reader) for length in SKIPS},
            position=", ".join(map(str, PIN_POSITION)),
            wall=WALL,
            newcomer=NEWCOMER.id,
            longest_message=LONGEST_MESSAGE,
        )
    )


@routes.get("/api/state")
async def state(room: TheRoom, language: Language, known: str = "") -> JSONResponse:
    return JSONResponse(snapshot(room.take, language, known))


@routes.get("/files/{file_id}")
async def download(room: TheRoom, file_id: str) -> Response:
    content = room.take.guide.scene.world.files.get(file_id)
    if content is None:
        raise HTTPException(404)
    return Response(content, media_type=_image_type(content) or "application/octet-stream")


@routes.post("/api/chapter")
async def open_chapter(
    room: TheRoom, language: Language, chapter: Annotated[int, Body(embed=True, ge=0, lt=len(CHAPTERS))]
) -> Json:
    await room.open_chapter(chapter, language)
    return {}


@routes.post("/api/guide/{action}")
async def advance(
    room: TheRoom, action: Literal["play", "pass"], position: Annotated[int, Body(embed=True)]
) -> Json:
    """Play or pass the step at `position`, which the visitor saw, so that a double click plays only one."""
    async with room.acting() as guide:
        if position == guide.position and action == "play":
            await guide.play()
        elif position == guide.position:
            guide.pass_over()
    return {}


@routes.post("/api/skip")
async def skip(room: TheRoom, seconds: Annotated[int, Body(embed=True, gt=0, le=3600)]) -> Json:
    async with room.acting() as guide:
        await guide.scene.skip(timedelta(seconds=seconds))
    return {}


@asynccontextmanager
async def _using_phone(room: Room, person: Person) -> AsyncIterator[Scene]:
    async with room.acting() as guide:
        if guide.scene.is_blocking(person):
            raise Refused(409, _("Unblock the bot first."))
        yield guide.scene


@routes.post("/api/phones/{phone}/write")
async def write(room: TheRoom, person: Holder, text: Annotated[str, Body(embed=True)]) -> Json:
    text = text.encode("utf-8", "replace").decode().strip()  # half a surrogate pair cannot be sent on
    if not 0 < units(text) <= LONGEST_MESSAGE:
        raise Refused(422, _("A message has from 1 to {most} characters.", most=LONGEST_MESSAGE))
    if invitation := INVITATION.fullmatch(text):  # what Telegram sends for one who follows the link
        text = f"/start {invitation[1]}"
    async with _using_phone(room, person) as scene:
        await scene.write(person, text)
    return {}


@routes.post("/api/phones/{phone}/press")
async def press(
    room: TheRoom, person: Holder, message: Annotated[int, Body()], data: Annotated[str, Body(max_length=64)]
) -> Json:
    async with _using_phone(room, person) as scene:
        tap = await scene.press(person, _card_on(scene, person, message), data)
    return {"toast": tap.toast, "alert": tap.alert}


def _card_on(scene: Scene, person: Person, message: int) -> Message:
    card = next((one for one in scene.chat(person).messages if one.id == message and one.from_bot), None)
    if card is None:
        raise Refused(404, _("That message is no longer on this phone."))
    return card


@routes.post("/api/phones/{phone}/react")
async def react(
    room: TheRoom,
    person: Holder,
    message: Annotated[int, Body()],
    emoji: Annotated[Literal["👍", "👎"], Body()],
) -> Json:
    """Put a reaction on a message or, if it is there already, take it off."""
    async with _using_phone(room, person) as scene:
        card = _card_on(scene, person, message)
        await scene.react(person, card, None if card.reactions.get(person.id) == emoji else emoji)
    return {}


@routes.post("/api/phones/{phone}/locate")
async def share_position(room: TheRoom, person: Holder) -> Json:
    """Press the key that sends the phone's position."""
    async with _using_phone(room, person) as scene:
        if not scene.chat(person).can_share_position:
            raise Refused(409, _("That key is no longer on this phone."))
        await scene.share_position(person, *PIN_POSITION)
    return {}


@routes.post("/api/phones/{phone}/pin")
async def send_pin(
    room: TheRoom,
    person: Holder,
    latitude: Annotated[float, Body(ge=-90, le=90)],
    longitude: Annotated[float, Body(ge=-180, le=180)],
) -> Json:
    async with _using_phone(room, person) as scene:
        await scene.send_pin(person, latitude, longitude)
    return {}


@routes.post("/api/phones/{phone}/position")
async def send_typed_pin(
    room: TheRoom, person: Holder, text: Annotated[str, Body(embed=True, max_length=LONGEST_MESSAGE)]
) -> Json:
    """Send a pin at a position written in any way that the bot reads."""
    place = _two_figures(text) or position_in(text)
    if place is None or place.latitude is None or place.longitude is None:
        raise Refused(422, LABELS["bad_position"])
    return await send_pin(room, person, place.latitude, place.longitude)


@routes.post("/api/phones/{phone}/photo")
async def send_photo(room: TheRoom, person: Holder, request: Request) -> Json:
    not_a_photo = _("Choose a JPEG or PNG picture of 10 MB at most.")
    content = bytearray()
    async for chunk in request.stream():
        content += chunk
        if len(content) > LARGEST_PHOTO:
            raise Refused(413, not_a_photo)
    if not _image_type(bytes(content)):
        raise Refused(415, not_a_photo)
    async with _using_phone(room, person) as scene:
        await scene.send_photo(person, bytes(content))
    return {}


@routes.post("/api/phones/{phone}/block")
async def block(room: TheRoom, person: Holder, blocking: Annotated[bool, Body(embed=True)]) -> Json:
    async with room.acting() as guide:
        await guide.scene.set_blocking(person, blocking)
    return {}


def _two_figures(text: str) -> Place | None:
    """Read figures too round for the bot to take for a position in a message."""
    found = TWO_FIGURES.fullmatch(text.strip())
    if found is None:
        return None
    latitude, longitude = (float(figure.replace(",", ".")) for figure in found.groups())
    return Place("", latitude, longitude) if abs(latitude) <= 90 and abs(longitude) <= 180 else None


def _image_type(content: bytes) -> str | None:
    return next((kind for start, kind in IMAGE_SIGNATURES.items() if content.startswith(start)), None)
