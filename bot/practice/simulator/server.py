"""Serves the simulator over HTTP, on loopback only."""

import asyncio
import json
import socket
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager

import uvicorn
from starlette.applications import Starlette
from starlette.datastructures import UploadFile
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse
from starlette.routing import Route
from starlette.types import ASGIApp

from bot.practice.simulator.api import BotApi
from bot.practice.simulator.errors import ApiError
from bot.practice.simulator.world import Json

LOOPBACK = "127.0.0.1"


def simulator_app(api: BotApi) -> Starlette:
    async def call(request: Request) -> JSONResponse:
        try:
            result = await api.call(
                request.path_params["token"], request.path_params["method"], await _parameters(request)
            )
        except ClientDisconnect:
            return JSONResponse({"ok": False}, 400)
        except ApiError as error:
            details = {"parameters": error.parameters} if error.parameters else {}
            return JSONResponse(
                {"ok": False, "error_code": error.code, "description": error.description, **details},
                error.code,
            )
        # ASCII, so that half a surrogate pair survives the trip as it does from Telegram.
        return AsciiJson({"ok": True, "result": result})

    return Starlette(routes=[Route("/bot{token}/{method}", call, methods=["GET", "POST"])])


class AsciiJson(JSONResponse):
    def render(self, content: object) -> bytes:
        return json.dumps(content).encode()


async def _parameters(request: Request) -> Json:
    parameters: Json = dict(request.query_params)
    if request.headers.get("content-type", "").startswith("application/json"):
        return {**parameters, **await request.json()}
    async with request.form() as form:
        for name, value in form.items():
            parameters[name] = (
                (value.filename, await value.read()) if isinstance(value, UploadFile) else value
            )
    return parameters


class _Server(uvicorn.Server):
    @contextmanager
    def capture_signals(self) -> Iterator[None]:
        """Ctrl-C belongs to whoever started it."""
        yield


@asynccontextmanager
async def serving(app: ASGIApp, port: int = 0) -> AsyncIterator[str]:
    """Gives its URL. Port 0 is any free one; a port in use raises OSError."""
    with socket.create_server((LOOPBACK, port)) as listener:
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        config = uvicorn.Config(
            app,
            log_config=None,
            access_log=False,
            lifespan="off",
            timeout_keep_alive=600,
            timeout_graceful_shutdown=1,
        )
        server = _Server(config)
        running = asyncio.create_task(server.serve([listener]))
        try:
            yield f"http://{LOOPBACK}:{listener.getsockname()[1]}"
        finally:
            server.should_exit = True
            await running
