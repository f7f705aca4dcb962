"""Serves `/healthz`, which says if a node is sound, and `/readyz`, which says if it takes requests."""

from fastapi import APIRouter, FastAPI, Request, Response
from fastapi.responses import JSONResponse

from bot.engine.maintenance import health
from bot.engine.store import Store
from bot.web.pages import problem
from bot.web.visitors import TheVisit
from bot.wording import _

routes = APIRouter(include_in_schema=False)
READING = ["GET", "HEAD"]


def _verdict(role: str, stalled: list[health.Part]) -> Response:
    return JSONResponse({"role": role, "stalled": stalled}, 503 if stalled else 200)


@routes.api_route("/healthz", methods=READING)
async def healthz(visit: TheVisit) -> Response:
    return _verdict("working", await health.check(visit.engine.store))


@routes.api_route("/readyz", methods=READING)
async def readyz() -> Response:
    return JSONResponse({"role": "working"})


def answer_as_a_standby(app: FastAPI, store: Store) -> None:
    @app.api_route("/healthz", methods=READING)
    async def standing_by() -> Response:
        return _verdict("standby", await health.check(store, lambda work: []))

    @app.api_route("/{path:path}", methods=[*READING, "POST", "PUT", "PATCH", "DELETE"])
    async def not_here(request: Request) -> Response:
        return problem(request, 503, _("This server is standing by. Try again in a few seconds."))
