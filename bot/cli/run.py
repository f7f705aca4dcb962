"""Defines `rappel run`."""

import asyncio
import gc
import logging
import signal
from contextlib import suppress

import typer

from bot.app import Rappel
from bot.cli.console import (
    app,
    explaining_database_faults,
    fail,
    how_to_restore,
    say,
    settings_or_fail,
    words,
)
from bot.cli.evacuation import plans_or_fail
from bot.engine.channel import Rejected
from bot.engine.faults import log_fault, shows_damage
from bot.engine.store import Store
from bot.flows.people import startup
from bot.rules.evacuation.files import plan_files
from bot.settings import BadSettings, Settings
from bot.wording import _

HOW_TO_GET_A_TOKEN = _(
    "In Telegram, send /newbot to @BotFather, then put the token in RAPPEL_TELEGRAM_TOKEN."
)
NO_TOKEN = _("There is no Telegram token.")
TOKEN_REJECTED = _(
    "Telegram does not accept this token. Check it, and RAPPEL_TELEGRAM_API_URL if you set it."
)


def token_or_fail(settings: Settings) -> str:
    try:
        token = settings.token()
    except BadSettings as error:
        fail(*error.faults)
    return token or fail(NO_TOKEN, HOW_TO_GET_A_TOKEN, _("To try Rappel without one: rappel demo"))


@app.command(help=words(_("Run the bot.")))
def run() -> None:
    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(levelname)s %(message)s")
    settings = settings_or_fail()
    token = token_or_fail(settings)
    plans_or_fail(plan_files(settings))
    try:
        with explaining_database_faults(settings):
            asyncio.run(_until_stopped(settings, token))
    except Rejected:
        fail(TOKEN_REJECTED, HOW_TO_GET_A_TOKEN)
    except typer.Exit:
        raise
    except Exception as error:
        log_fault(error)
        if shows_damage(error):
            fail(_("Rappel stopped because the database is damaged."), *how_to_restore(settings))
        fail(_("Rappel stopped on a fault. Nothing is lost: start it again."))


async def _until_stopped(settings: Settings, token: str) -> None:
    bot = Rappel(settings, token)
    # Each walk of the collector over the loaded modules would stop everything for a tenth of a second.
    gc.freeze()
    gc.set_threshold(2_000, 5, 200)
    running = asyncio.create_task(bot.run(_announce, with_chores=True))
    for stop in (signal.SIGINT, signal.SIGTERM):
        with suppress(NotImplementedError):  # Windows, where Ctrl-C cancels by itself
            asyncio.get_running_loop().add_signal_handler(stop, running.cancel)
    with suppress(asyncio.CancelledError):
        await running


def _announce(store: Store) -> None:
    link = store.transact(startup.prepare)
    with suppress(OSError):  # the output may be a file on a full disk
        say(_("Rappel is running as @{name}. Ctrl-C stops it.", name=store.bot.username))
        if link:  # printed and never logged: whoever reads it can take over the network
            say(startup.NO_ADMIN_YET, link)
