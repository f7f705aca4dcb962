"""Serves the simulator over HTTP."""

import asyncio
import json
from collections.abc import Awaitable, Callable
from email.utils import formatdate

from starlette.applications import Starlette
from starlette.datastructures import UploadFile
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from bot.practice.simulator.api import BotApi
from bot.practice.simulator.errors import ApiError, ForeignAnswer
from bot.practice.simulator.world import Json


def simulator_app(api: BotApi) -> Starlette:
    async def call(request: Request) -> Response:
        try:
            result = await api.call(
                request.path_params["token"], request.path_params["method"], await _parameters(request)
            )
        except ClientDisconnect:
            return JSONResponse({"ok": False}, 400)
        except ForeignAnswer as answer:
            return Response(answer.body, answer.status)
        except ApiError as error:
            details = {"parameters": error.parameters} if error.parameters else {}
            return JSONResponse(
                {"ok": False, "error_code": error.code, "description": error.description, **details},
                error.code,
            )
        # ASCII, so that half a surrogate pair survives the trip as it does from Telegram.
        return AsciiJson({"ok": True, "result": result})

    async def download(request: Request) -> Response:
        try:
            if asyncio.iscoroutine(pause := api.intercept("download", dict(request.path_params))):
                await pause
        except ForeignAnswer as answer:
            return Response(answer.body, answer.status)
        content = api.world.files.get(request.path_params["file_id"])
        if api.is_down or content is None or request.path_params["token"] != api.token:
            code = 502 if api.is_down else 404
            return JSONResponse({"ok": False, "error_code": code, "description": "Not Found"}, code)
        return Response(content)

    def dated(answer: Callable[[Request], Awaitable[Response]]) -> Callable[[Request], Awaitable[Response]]:
        async def with_a_date(request: Request) -> Response:
            response = await answer(request)
            response.headers["date"] = formatdate(api.world.clock.now().timestamp(), usegmt=True)
            return response

        return with_a_date

    return Starlette(
        routes=[
            Route("/bot{token}/{method}", dated(call), methods=["GET", "POST"]),
            Route("/file/bot{token}/files/{file_id}", download),
        ]
    )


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
