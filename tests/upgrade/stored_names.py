"""Prints every name that the code stores in a database or leaves in a chat.

`python -m tests.upgrade.stored_names --add` adds the new ones to stored_names.txt, and removes none.
`record.py` runs it on a release's checkout, so it imports nothing from this folder.
"""

import inspect
import sys
from collections import defaultdict
from enum import Enum, IntEnum
from importlib import import_module
from pathlib import Path
from typing import get_args

from pydantic import BaseModel

from bot.conversation.declaration import CONVERSATIONS
from bot.engine.card import LIVE_CARDS
from bot.engine.chase import CHASES
from bot.engine.errands import ERRANDS
from bot.engine.journal import EVENTS, NAMED_ROWS
from bot.engine.timers import ALARMS
from bot.engine.work import Priority
from bot.forms.definitions import forms
from bot.handlers.catalogue import load_handlers
from bot.handlers.registry import BINDINGS
from bot.wording.rendering import _LABELS
from db.models import Row

LIST = Path(__file__).with_name("stored_names.txt")
HEADER = (
    "# Names that live in databases and chats. Add to this list; never change or remove a released name.\n"
)


def classes_in(annotation):
    """Yield the classes that an annotation is made of, and those of a model's fields."""
    if inspect.isclass(annotation) and not get_args(annotation):
        yield annotation
        if issubclass(annotation, BaseModel):
            for field in annotation.model_fields.values():
                yield from classes_in(field.annotation)
    for inner in get_args(annotation):
        yield from classes_in(inner)


def stored_enums():
    columns = [column for table in Row.metadata.tables.values() for column in table.columns]
    used = [Priority, *(getattr(column.type, "enum_class", None) for column in columns)]
    used += [kind for binding in BINDINGS.values() for kind in binding.types]
    used += [conversation.model for conversation in CONVERSATIONS.values()]
    return {kind for one in used for kind in classes_in(one) if issubclass(kind, Enum)}


def of(model):
    """Say which table a stored id points into."""
    return [f"of={model.__tablename__}"] if model else []


def in_the_code():
    """Return the details of each name, such as a conversation's fields, by its kind and name."""
    load_handlers()
    import_module("bot.web.wall.words")  # it has labels, and no handler loads it
    names = defaultdict(set)
    for name in EVENTS:
        names[f"event {name}"] = set()
    for name in ERRANDS:
        names[f"errand {name}"] = set()
    for name in NAMED_ROWS:
        names[f"model {name}"] = set()
    for name in Row.metadata.tables:  # a journal entry names its subject by table
        names[f"table {name}"] = set()
    for kind, declared in {"card": LIVE_CARDS, "chase": CHASES, "timer": ALARMS}.items():
        for name, one in declared.items():
            names[f"{kind} {name}"].update(of(one.model))
    for name, conversation in CONVERSATIONS.items():
        names[f"conversation {name}"].update(conversation.model.model_fields, of(conversation.about))
    for name, binding in BINDINGS.items():
        arguments = [next(classes_in(kind)).__name__ for kind in binding.types]
        names[f"button {name}"].add(f"({','.join(arguments)})")
    for kind, value in _LABELS:
        names[f"enum {kind}"].add(value)
    for kind in stored_enums():
        values = [f"{one.name}={one.value}" if isinstance(one, IntEnum) else str(one.value) for one in kind]
        names[f"enum {kind.__name__}"].update(values)
    for number, form in forms().items():
        names[f"form {number}"].update(step.key for step in form.steps)
        for section in form.sections:
            names[f"form {number}.{section.key}"].update(field.key for field in section.fields)
    return names


def read(path):
    """Read a file of `heading: detail detail` lines."""
    lines = [line for line in path.read_text("utf-8").splitlines() if not line.startswith("#")]
    parts = (f"{line} ".partition(": ") for line in lines)
    return {heading: details.split() for heading, _colon, details in parts}


def written(names):
    return "".join(" ".join([f"{name}:", *sorted(names[name])]) + "\n" for name in sorted(names))


if __name__ == "__main__":
    found = in_the_code()
    if sys.argv[1:] == ["--add"]:
        for heading, details in read(LIST).items():
            found[heading].update(details)
        LIST.write_text(HEADER + written(found), "utf-8")
    else:
        print(written(found), end="")
