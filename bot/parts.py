"""Lists what Rappel is made of: every module that declares something, in the order that counts.

A module declares an event, a card, a timer, a button or a route beside the code that uses it, and the
declaration takes effect when the module is imported. Nothing depends on which is imported first. Where order
shows, it is the order of this file.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module
from types import ModuleType
from typing import Any, TypeVar

Item = TypeVar("Item")
Modules = Mapping[str, str]  # by package, the names of its modules


@dataclass(frozen=True)
class Part:
    """A procedure, or something that all of them share."""

    # What reading the record takes: the journal's sentences, labels, and what fills a form.
    # The process that prints loads only these.
    records: Modules = field(default_factory=dict)
    # Cards, chases, timers, errands, conversations, buttons, chat commands and hooks.
    behaviour: Modules = field(default_factory=dict)


# /status shows its cards in this order. Expiry and erasure run in it too.
PARTS = {
    "core": Part(
        records={"bot.rules": "role_labels"},
        behaviour={
            "bot.engine": "errands",
            "bot.conversation": "prompt",
            "bot.flows.maintenance": "retention",
            "bot.flows": "reactions",
            "bot.handlers": "actions answers disambiguation drafts home log maps",
            "bot.cards": "free_text",
            "bot.handlers.free_text": "exchanges meanings replies review",
        },
    ),
    "operations": Part(
        records={"bot.flows.operations": "events"},
        behaviour={"bot.flows.operations": "desk_pages orders passed_words polling stored_files"},
    ),
    "accountability": Part(
        records={"bot.cards.accountability": "words", "bot.flows.accountability": "events"},
        behaviour={
            "bot.cards.accountability": "checkins mayday par",
            "bot.flows.accountability": "checkins distress duties mayday par relays rescue",
            "bot.handlers.accountability": "command details distress lunar ok pins radio roll_calls",
        },
    ),
    "callouts": Part(
        records={
            "bot.rules": "callouts",
            "bot.cards.callouts": "dispatch words",
            "bot.flows.callouts": "answers",
        },
        behaviour={
            "bot.cards.callouts": "board lists member_card",
            "bot.flows.callouts": "command dispatch ending notices responsible_agent",
            "bot.handlers.callouts": "answering board dispatching ending intake moving opening posts teams",
        },
    ),
    "evacuation": Part(
        records={"bot.rules.evacuation": "events state"},
        behaviour={
            "bot.rules.evacuation": "silence",
            "bot.cards.evacuation": "phases progress relief roll_call",
            "bot.flows.evacuation": "chasing closing exposure gates relief roll_call staffing "
            "stall_reminders",
            "bot.handlers.evacuation": "commands conversations log orders planned",
        },
    ),
    "exercises": Part(
        records={"bot.engine": "exercises", "bot.rules": "exercises", "bot.flows": "exercises"},
        behaviour={"bot.cards": "exercises", "bot.handlers": "exercises"},
    ),
    "people": Part(
        records={"bot.cards.people": "words", "bot.flows.people": "erasure events"},
        behaviour={
            "bot.cards.people": "invitations joining notations reach roster",
            "bot.flows.people": "approval_reminders invitation_sheets reach",
            "bot.handlers.people": "editing importing inviting joining reach roster",
        },
    ),
    "requests": Part(
        records={"bot.rules": "requests", "bot.flows.requests": "events"},
        behaviour={
            "bot.cards.requests": "cover request_card",
            "bot.flows.requests": "cover handover",
            "bot.handlers.requests": "asking handling",
        },
    ),
    "paperwork": Part(
        records={
            "bot.rules.paperwork.autofill": "attendance fieldwork interviews logs movements plans status",
            "bot.flows.paperwork": "events",
        },
        behaviour={
            "bot.cards.paperwork": "sheets",
            "bot.flows.paperwork": "fieldwork press_statements print_jobs signing",
            "bot.handlers.paperwork": "browsing filling shortcuts",
        },
    ),
    "fallback": Part(
        records={
            "bot.engine.fallback": "deliveries next_channel",
            "bot.flows.fallback": "channel_lists links own_page",
        },
        behaviour={"bot.cards": "fallback", "bot.handlers.fallback": "channels links pages"},
    ),
    "live_board": Part(
        records={"bot.flows": "live_board"},
        behaviour={"bot.handlers": "live_board", "bot.web.live_board": "words"},
    ),
}

# A request goes to the first route that fits it.
PAGES = {
    "bot.web.fallback": "link_page messages_page",
    "bot.web.live_board": "api keys screens",
    "bot.web.monitoring": "health metrics",
    "bot.web.paperwork": "changes pages",
    "bot.web": "signing_in webhook",
}

# `rappel --help` lists the commands in this order, and then the groups of commands.
COMMAND_LINE = {
    "bot.cli.maintenance": "backups erasure",
    "bot.cli": "evacuation live_board operations paperwork people practice run setup",
}


def names(*lists: Modules) -> list[str]:
    """Return the dotted name of each module, in order."""
    rows = [row for listed in lists for row in listed.items()]
    return [f"{package}.{module}" for package, modules in rows for module in modules.split()]


def load(*lists: Modules) -> list[ModuleType]:
    """Import the modules, and return them in order."""
    return [import_module(name) for name in names(*lists)]


@cache
def load_records() -> None:
    """Load what it takes to put the journal and the forms into words."""
    load(*(part.records for part in PARTS.values()))


def load_procedures() -> None:
    """Load everything but the pages and the command line."""
    load_records()
    load(*(part.behaviour for part in PARTS.values()))


@cache
def _ranks() -> dict[str, int]:
    lists = [listed for part in PARTS.values() for listed in (part.records, part.behaviour)]
    return {name: rank for rank, name in enumerate(names(*lists, PAGES, COMMAND_LINE))}


def in_order(items: Iterable[Item], function: Callable[[Item], Any] = lambda item: item) -> list[Item]:
    """Sort declarations by where the module of each one's function stands in this file. Others come last."""
    ranks = _ranks()
    return sorted(items, key=lambda item: ranks.get(getattr(function(item), "__module__", ""), len(ranks)))
