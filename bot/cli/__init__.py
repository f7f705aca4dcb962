"""The `rappel` command."""

from importlib import import_module
from pkgutil import iter_modules

from bot.cli.console import app


def main() -> None:
    for module in iter_modules(__path__, f"{__name__}."):  # each adds its commands to `app`
        import_module(module.name)
    app()
