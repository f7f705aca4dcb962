"""Loads every handler module, each of which declares its commands, buttons and conversations."""

from importlib import import_module
from pkgutil import walk_packages

from bot import handlers
from bot.handlers.registry import check_bindings


def load_handlers() -> None:
    for module in walk_packages(handlers.__path__, f"{handlers.__name__}."):
        import_module(module.name)
    check_bindings()
