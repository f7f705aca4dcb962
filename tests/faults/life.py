"""One life of `rappel run`. Lives are forked from a process that has done the imports, to fit more in."""

import os
import sys
from datetime import UTC, datetime, timedelta
from pathlib import Path

import bot.cli.run
import bot.web.site  # noqa: F401
from bot.channels import telegram
from bot.cli import main
from bot.engine import clock, deliveries
from bot.handlers.catalogue import load_handlers

load_handlers()
CLOCK_FILE = "clock"  # how many seconds the machine's clock is ahead of the real one
CRASH_FILE = "crash"  # if it is there, the sender raises as it starts


def _by_the_clock_file(self):
    return datetime.now(UTC) + timedelta(seconds=float(Path(CLOCK_FILE).read_text()))


def live(folder, variables, short_timeouts):
    os.chdir(folder)
    for name in [name for name in os.environ if name.startswith("RAPPEL_")]:
        del os.environ[name]
    os.environ.update(variables)
    output = os.open("output.txt", os.O_WRONLY | os.O_APPEND | os.O_CREAT)
    for stream in (1, 2):
        os.dup2(output, stream)
    if short_timeouts:
        telegram.POLL_SECONDS, telegram.POLL_GRACE_SECONDS, telegram.READ_TIMEOUT_SECONDS = 1, 2, 3
    if Path(CLOCK_FILE).exists():
        clock.Clock.now = _by_the_clock_file
    if Path(CRASH_FILE).exists():
        deliveries.release_claims = lambda work: 1 / 0
    sys.argv = ["rappel", "run"]
    main()
