"""Gathers the routes into one application, and keeps it served."""

import asyncio
import logging

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException

from bot import parts, web
from bot.engine.engine import Engine
from bot.engine.work import Refusal
from bot.settings import Settings
from bot.web.guard import TOO_LARGE, Guard
from bot.web.monitoring.health import answer_as_a_standby
from bot.web.pages import problem
from bot.web.server import serving
from bot.web.visitors import Problem
from bot.wording import _

log = logging.getLogger(__name__)
PORT_PAUSE_SECONDS = 5


def site_app(engine: Engine) -> FastAPI:
    app = FastAPI(title="Rappel", docs_url=None, redoc_url=None)  # those two pages load from a CDN
    app.state.engine = engine
    app.add_middleware(Guard, settings=engine.store.settings)
    for kind in (Problem, Refusal, RequestValidationError, HTTPException):
        app.add_exception_handler(kind, _explain)
    for module in parts.load(parts.PAGES):
        app.include_router(module.routes)
    app.mount("/static", StaticFiles(packages=[(web.__name__, "static")]))
    return app


def standby_app(engine: Engine) -> FastAPI:
    app = FastAPI(openapi_url=None)
    app.state.engine = engine
    app.add_middleware(Guard, settings=engine.store.settings)
    app.mount("/static", StaticFiles(packages=[(web.__name__, "static")]))
    answer_as_a_standby(app, engine.store)
    return app


async def serve(settings: Settings, app: FastAPI) -> None:
    """Serve until cancelled, trying again while the port is taken: that must not stop the paging."""
    warned = False
    while True:
        try:
            async with serving(app, settings.http_port, settings.http_host):
                await asyncio.Event().wait()
        except OSError as error:
            if not warned:
                log.warning("No pages on port %d (%s). Trying again.", settings.http_port, error.strerror)
            warned = True
            await asyncio.sleep(PORT_PAUSE_SECONDS)


async def _explain(request: Request, error: Exception) -> Response:
    match error:
        case Problem():
            return problem(request, error.status, error.why)
        case Refusal():
            return problem(request, 403, error.why)
        case HTTPException(status_code=413):
            return problem(request, 413, TOO_LARGE)
        case HTTPException(status_code=404 | 405):
            return problem(request, error.status_code, _("There is no such page."))
        case RequestValidationError():
            fields = [".".join(map(str, fault["loc"]))[:80] for fault in error.errors()[:5]]
            return problem(request, 422, _("Missing or wrong in this request: {fields}", fields=fields))
    return problem(request, 400, _("Rappel cannot read this request."))
