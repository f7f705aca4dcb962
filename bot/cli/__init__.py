"""The `rappel` command."""

import sys
from importlib import import_module
from io import TextIOWrapper
from pkgutil import iter_modules

from typer import Typer

from bot.cli.console import app


def with_every_command() -> Typer:
    for module in iter_modules(__path__, f"{__name__}."):  # each adds its commands to `app`
        import_module(module.name)
    return app


def main() -> None:
    if isinstance(sys.stdout, TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a console that cannot show an accent or a sign
    with_every_command()()
