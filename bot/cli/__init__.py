"""Builds the `rappel` command."""

import sys
from io import TextIOWrapper

from typer import Typer

from bot import parts
from bot.cli.console import app


def with_every_command() -> Typer:
    """Return the application, once each listed module has added its commands to it."""
    # httpx would load its own command line, and with it 5 MB of libraries that a running bot never uses.
    sys.modules.setdefault("httpx._main", None)  # type: ignore[arg-type]
    parts.load(parts.COMMAND_LINE)
    app.registered_commands = parts.in_order(app.registered_commands, lambda command: command.callback)
    app.registered_groups.sort(key=lambda group: str(group.name))
    return app


def main() -> None:
    if isinstance(sys.stdout, TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a console that cannot show an accent or a sign
    with_every_command()()
