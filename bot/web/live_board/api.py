"""Serves the API for other systems. /openapi.json describes it."""

from collections.abc import Hashable
from dataclasses import asdict
from datetime import datetime
from typing import Annotated, Any, Literal, Self

from fastapi import APIRouter, Depends, Header, Path, Response
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from pydantic import BaseModel, ConfigDict, Field, model_validator

from bot.cards.live_board.board import board_of
from bot.cards.live_board.fields import Board
from bot.engine.chase import latest_questions
from bot.engine.fallback import reached
from bot.engine.inbox import cleaned
from bot.engine.work import Work
from bot.flows import live_board
from bot.rules import live_board as rules
from bot.rules.callouts import Level
from bot.rules.operations import by_number
from bot.rules.question_kinds import Asked
from bot.web.live_board.drawing_cache import drawings_of, stamp
from bot.web.visitors import Problem, TheVisit
from bot.wording import _
from db.models import HandedAlert, KeyKind, Operation, Place, WallKey

STATUSES = {live_board.KeyReused: 409, live_board.TooMany: 429, live_board.NobodyToPage: 503}
Short = Annotated[str | None, Field(max_length=200)]


class Error(BaseModel):
    error: str


class Alert(BaseModel):
    """An alert, as the alert officers read it. They decide on any callout."""

    model_config = ConfigDict(extra="forbid", str_strip_whitespace=True)

    text: str = Field(min_length=1, max_length=2000, description="What is happening. It is read first.")
    level: Level | None = Field(None, description="The level that the sender suggests.")
    place: Short = None
    latitude: float | None = Field(None, ge=-90, le=90)
    longitude: float | None = Field(None, ge=-180, le=180)
    callback: Short = Field(None, description="Whom to call back, and their number.")
    reference: Short = Field(None, description="The sender's own number for the incident.")

    @model_validator(mode="after")
    def _both_or_neither(self) -> Self:
        if (self.latitude is None) != (self.longitude is None):
            raise ValueError("latitude and longitude go together")
        return self

    def as_text(self) -> str:
        position = None if self.latitude is None else f"{self.latitude:.5f}, {self.longitude:.5f}"
        level = self.level and f"{self.level.value}?"
        parts = (self.text, self.place, position, self.callback, level, self.reference)
        return str(cleaned(" · ".join(part for part in parts if part)))

    def as_intake(self, sender: str) -> dict[str, Any]:
        """Return the answers that it gives to a callout's questions. The level is the officer's to choose."""
        place = Place(cleaned(self.place or ""), self.latitude, self.longitude)
        return {
            "title": cleaned(self.text),
            "place": asdict(place) if self.place or self.latitude is not None else None,
            "caller": cleaned(" · ".join(filter(None, (self.callback, sender, self.reference)))),
        }


class Receipt(BaseModel):
    """An alert's state.

    `paged` counts the officers asked, and `reached` those for whom it left, by any channel.
    """

    id: int
    state: Literal["waiting", "taken"]
    received_at: datetime
    paged: int
    reached: int
    taken_by: str | None


def _errors(**meanings: str) -> dict[int | str, dict[str, Any]]:
    return {int(name[1:]): {"model": Error, "description": text} for name, text in meanings.items()}


routes = APIRouter(
    prefix="/api",
    responses=_errors(_401="The key is missing, expired or revoked.", _422="A field is missing or wrong."),
)
BEARER = HTTPBearer(auto_error=False, description="A key from `rappel keys add NAME`.")


def _key(work: Work, secret: str) -> WallKey:
    key = rules.key_for(work, KeyKind.API, secret)
    if key is None:
        raise Problem(401, _("Send a working API key, as Authorization: Bearer KEY."))
    return key


async def _secret(
    visit: TheVisit, given: Annotated[HTTPAuthorizationCredentials | None, Depends(BEARER)]
) -> str:
    """Check the key read-only and return it, so that a stranger never takes a turn on the writing thread."""
    secret = given.credentials if given else ""
    await visit.engine.store.read(lambda work: _key(work, secret))
    return secret


Secret = Annotated[str, Depends(_secret)]


def _receipt(work: Work, alert: HandedAlert) -> Receipt:
    summons = alert.summons
    asked = latest_questions(work, Asked.SUMMONS, summons).values()
    return Receipt(
        id=alert.id,
        state="taken" if summons.taken_by else "waiting",
        received_at=summons.sent_at,
        paged=len(asked),
        reached=sum(reach.has_left for reach in reached.of_questions(work, asked).values()),
        taken_by=summons.taken_by.name if summons.taken_by else None,
    )


@routes.post(
    "/callouts",
    status_code=201,
    responses={
        200: {"model": Receipt, "description": "A repeat. Nobody was paged again."},
        **_errors(
            _409="The Idempotency-Key was used for a different alert.",
            _413="The request is over 256 KB.",
            _429="This key has handed in too many alerts in a minute.",
            _503="There is nobody to page.",
        ),
    },
)
async def hand_in_an_alert(
    visit: TheVisit,
    secret: Secret,
    alert: Alert,
    idempotency_key: Annotated[str, Header(alias="Idempotency-Key", min_length=1, max_length=255)],
    response: Response,
) -> Receipt:
    """Page the alert officers until one takes the alert. Sending it again with the same key is safe."""

    def hand_in(work: Work) -> Receipt:
        key = _key(work, secret)
        handed, is_new = live_board.hand_in(
            work, key, idempotency_key, alert.as_text(), alert.as_intake(key.name)
        )
        response.status_code = 201 if is_new else 200
        return _receipt(work, handed)

    try:
        return await visit.act_unnamed(hand_in)
    except live_board.AlertRefused as refusal:
        raise Problem(STATUSES[type(refusal)], refusal.why) from None


@routes.get("/callouts/{id}", responses=_errors(_404="This key handed in no such alert."))
async def follow_an_alert(
    visit: TheVisit, secret: Secret, alert_id: Annotated[int, Path(alias="id", ge=1, lt=2**31)]
) -> Receipt:
    """Return whether an officer has taken the alert."""

    def follow(work: Work) -> Receipt:
        alert = work.first(HandedAlert, id=alert_id, key_id=_key(work, secret).id)
        if alert is None:
            raise Problem(404, _("This key handed in no such alert."))
        return _receipt(work, alert)

    return await visit.engine.store.read(follow)


@routes.get("/operations")
async def list_open_operations(visit: TheVisit, secret: Secret) -> list[str]:
    """Return the numbers of the open operations."""
    return await visit.engine.store.read(
        lambda work: [one.number for one in rules.open_to(work, rules.WHOLE_NETWORK)]
    )


@routes.get("/operations/{number:path}", response_model=Board, responses=_errors(_404="No such operation."))
async def read_the_board(visit: TheVisit, secret: Secret, number: str) -> Response:
    """Return what a wall screen shows of an operation, open or closed."""

    def find(work: Work) -> tuple[int, Hashable]:
        operation = by_number(work, number)
        if operation is None:
            raise Problem(404, _("There is no such operation."))
        return operation.id, stamp(work)

    operation_id, seen = await visit.engine.store.read(find)

    def as_json(work: Work) -> str:
        return board_of(work, work.get(Operation, operation_id), confidential=False).model_dump_json()

    return Response(await drawings_of(visit).get(operation_id, seen, as_json), media_type="application/json")
