"""Defines `rappel demo`."""

import asyncio
import errno
import logging
import os
import signal
from contextlib import AsyncExitStack, suppress
from typing import Annotated

import typer

from bot.cli.console import app, fail, language, say, words
from bot.wording import _

USUAL_PORT = 8080
HIGHEST_PORT = 65535
PORTS_TRIED = 20
PORT = typer.Option(
    envvar="RAPPEL_HTTP_PORT",
    min=0,
    max=HIGHEST_PORT,
    help=words(_("The port on this computer. If it is taken, the next free one is used.")),
)


@app.command(help=words(_("Open the practice room: no token, invented data.")))
def demo(port: Annotated[int, PORT] = USUAL_PORT) -> None:
    logging.basicConfig(level=logging.WARNING, format="%(asctime)s %(levelname)s %(message)s")
    # The bot reaches the simulator over HTTP, and would send that through the shell's proxy.
    os.environ["no_proxy"] = os.environ["NO_PROXY"] = "*"
    with suppress(asyncio.CancelledError, KeyboardInterrupt):
        asyncio.run(_until_stopped(port))
    say(_("The practice room is closed and its data is erased."))


async def _until_stopped(port: int) -> None:
    # These are imported here, so that the other commands do not pay for loading the web framework.
    from bot.practice.room.room import open_room
    from bot.practice.room.web import room_app
    from bot.web.server import serving

    if task := asyncio.current_task():
        for stop in (signal.SIGINT, signal.SIGTERM):
            with suppress(NotImplementedError):  # Windows, where Ctrl-C cancels by itself
                asyncio.get_running_loop().add_signal_handler(stop, task.cancel)
    async with open_room(language()) as room, AsyncExitStack() as server:
        for tried in range(port, min(port + PORTS_TRIED, HIGHEST_PORT + 1)):
            try:
                url = await server.enter_async_context(serving(room_app(room), tried))
                break
            except OSError as error:
                if error.errno != errno.EADDRINUSE:
                    fail(_("Cannot use port {port}: {cause}", port=tried, cause=error.strerror))
        else:
            fail(_("Port {port} and those after it are taken. Choose another with --port.", port=port))
        if tried != port:
            say(_("Port {port} is taken, so the room uses {other}.", port=port, other=tried))
        say(
            _("The practice room is open: {url}", url=url),
            _("Its people and data are invented, and nothing leaves this computer. Ctrl-C stops it."),
        )
        await room.live()
