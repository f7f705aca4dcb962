"""Prints what the code offers its users, a line for each module, command, route, setting and header.

`record.py` runs it on a release's checkout, so it imports nothing from this folder.
"""

import ast
import inspect
import re
from enum import Enum
from importlib import import_module
from importlib.resources import files
from pathlib import Path
from typing import get_args

from bot.reading.people.columns import KNOWN
from fastapi import FastAPI
from pydantic import BaseModel
from typer.main import get_command

from bot.cli import with_every_command
from bot.handlers.catalogue import load_handlers
from bot.handlers.registry import COMMANDS
from bot.settings import Settings

PACKAGES = ("bot", "db", "locales")
FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)


def source_files():
    """Return the file of every module, by its dotted name. Migrations are scripts, not modules."""
    root = Path(str(files("bot"))).parent
    paths = [path for package in PACKAGES for path in sorted((root / package).rglob("*.py"))]
    return {
        ".".join(path.relative_to(root).with_suffix("").parts).removesuffix(".__init__"): path
        for path in paths
        if "migrations" not in path.parts
    }


def defined_in(body):
    """Return the public names that these statements define, without those they only import."""
    names = []
    for statement in body:
        match statement:
            case ast.FunctionDef() | ast.AsyncFunctionDef() | ast.ClassDef():
                names.append(statement.name)
            case ast.Assign(targets=[ast.Name("__all__")]):
                names += ast.literal_eval(statement.value)
            case ast.Assign() | ast.AnnAssign():
                targets = getattr(statement, "targets", None) or [statement.target]
                parts = [part for target in targets for part in getattr(target, "elts", [target])]
                names += [part.id for part in parts if isinstance(part, ast.Name)]
    return [name for name in dict.fromkeys(names) if not name.startswith("_")]


def arguments_of(thing):
    """Return a signature without its types, such as "(a,b=,*,c=)", or "" for what is not called."""
    if not (inspect.isroutine(inspect.unwrap(thing) if callable(thing) else None) or inspect.isclass(thing)):
        return ""
    if inspect.isclass(thing) and issubclass(thing, Enum | BaseModel):
        return ""  # the members and fields are listed instead
    try:
        signature = inspect.signature(thing)
    except ValueError:  # it inherits a built-in constructor
        return ""
    bare = [
        one.replace(annotation=one.empty, default=one.empty if one.default is one.empty else 0)
        for one in signature.parameters.values()
    ]
    written = str(inspect.Signature(bare)).replace("=0", "=").replace(" ", "")
    return written + ("async" if inspect.iscoroutinefunction(thing) else "")


def method_of(owner, name):
    """Return the method as its callers see it, or None for a property."""
    found = inspect.getattr_static(owner, name, None)
    return getattr(owner, name) if callable(found) or isinstance(found, classmethod) else None


def python_names():
    for name, path in source_files().items():
        module = import_module(name)
        body = ast.parse(path.read_text("utf-8")).body
        entries = [one + arguments_of(getattr(module, one)) for one in defined_in(body)]
        for node in body:
            if isinstance(node, ast.ClassDef) and not node.name.startswith("_"):
                owner = getattr(module, node.name)
                methods = {one.name for one in node.body if isinstance(one, FUNCTIONS)}
                for member in defined_in(node.body):
                    arguments = arguments_of(method_of(owner, member)) if member in methods else ""
                    entries.append(f"{node.name}.{member}{arguments}")
        yield f"module {name}", entries


def command_line(command=None, path="rappel"):
    """Yield each command with its flags, and its arguments by position. A `!` marks what is required."""
    command = command or get_command(with_every_command())
    arguments = [one for one in command.params if one.param_type_name == "argument"]
    options = [one for one in command.params if one not in arguments]
    entries = [f"{at}{'!' * one.required}" for at, one in enumerate(arguments, 1)]
    entries += [flag + "!" * one.required for one in options for flag in (*one.opts, *one.secondary_opts)]
    yield f"command {path}", entries
    for name, inner in sorted(getattr(command, "commands", {}).items()):
        yield from command_line(inner, f"{path} {name}")


def models_in(annotation):
    if inspect.isclass(annotation) and issubclass(annotation, BaseModel):
        yield annotation
    for inner in get_args(annotation):
        yield from models_in(inner)


def settings(model=Settings, path="rappel.toml"):
    yield f"settings {path}", [name + "!" * field.is_required() for name, field in model.model_fields.items()]
    for name, field in model.model_fields.items():
        for inner in models_in(field.annotation):
            yield from settings(inner, f"{path} {name}")


def routes(routers):
    """Yield the methods and query parameters of each path. The names within a path are not part of it."""
    for route in (route for router in routers for route in router.routes):
        query = [one.alias for one in route.dependant.query_params]
        for method in sorted(route.methods):
            yield f"route {method} {re.sub(r'{[^}]*}', '{}', route.path)}", query


def api(routers):
    """Yield the fields of each body that the published API takes or gives."""
    app = FastAPI()
    for router in routers:
        app.include_router(router)
    for name, schema in app.openapi()["components"]["schemas"].items():
        yield f"api {name}", [*map(str, schema.get("properties", schema.get("enum", ())))]


def chat_and_roster():
    for name, command in sorted(COMMANDS.items()):
        yield f"chat /{name}", [command.english]
    for column in dict.fromkeys(meaning for meaning, _rank in KNOWN.values()):
        yield f"roster {column}", [header for header, (meaning, _rank) in KNOWN.items() if meaning == column]


def outside_python():
    """Return what is offered to those who write no Python."""
    load_handlers()
    pages = [import_module(name) for name in source_files() if name.startswith("bot.web.")]
    routers = [module.routes for module in pages if hasattr(module, "routes")]
    return dict([*command_line(), *settings(), *routes(routers), *api(routers), *chat_and_roster()])


if __name__ == "__main__":
    for heading, entries in [*outside_python().items(), *python_names()]:
        print(f"{heading}:", *entries)
