"""Keeps the import paths of earlier releases working after a module or a name has moved."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType

# From a released path to today's. A module is `a.b`, and a name within one is `a.b:name`.
# A method cannot be moved this way: keep one of the old name on its class.
MOVES = {
    "bot.cards.callouts.mission": "bot.cards.callouts.member_card",
    "bot.cards.evacuation.oversight": "bot.cards.evacuation.progress",
    "bot.cards.evacuation.papers": "bot.cards.evacuation.documents",
    "bot.cards.evacuation.whereabouts": "bot.cards.evacuation.roll_call",
    "bot.cards.paperwork.paper": "bot.cards.paperwork.print_layout",
    "bot.cards.people.sheets": "bot.cards.people.invitation_sheets",
    "bot.cards.requests.chain": "bot.cards.requests.request_card",
    "bot.cards.wall": "bot.cards.live_board",
    "bot.cards.wall.alarms": "bot.cards.live_board.alarms",
    "bot.cards.wall.board": "bot.cards.live_board.board",
    "bot.cards.wall.fields": "bot.cards.live_board.fields",
    "bot.cards.wall.procedures": "bot.cards.live_board.procedures",
    "bot.cards.wall.strength": "bot.cards.live_board.strength",
    "bot.cards.wall.taps": "bot.cards.live_board.taps",
    "bot.channels.line": "bot.channels.connection",
    "bot.cli.care": "bot.cli.maintenance",
    "bot.cli.care.backups": "bot.cli.maintenance.backups",
    "bot.cli.care.checks": "bot.cli.maintenance.checks",
    "bot.cli.care.forgetting": "bot.cli.maintenance.erasure",
    "bot.cli.wall": "bot.cli.live_board",
    "bot.engine.apart": "bot.engine.subprocesses",
    "bot.engine.care": "bot.engine.maintenance",
    "bot.engine.care.chores": "bot.engine.maintenance.hourly",
    "bot.engine.care.flood": "bot.engine.flood_control",
    "bot.engine.care.health": "bot.engine.maintenance.health",
    "bot.engine.care.retention": "bot.engine.maintenance.retention",
    "bot.engine.care.standby": "bot.engine.maintenance.standby",
    "bot.engine.fallback.courier": "bot.engine.fallback.sender",
    "bot.engine.fallback.detours": "bot.engine.fallback.next_channel",
    "bot.engine.fallback.guard": "bot.engine.fallback.isolation",
    "bot.engine.fallback.letters": "bot.engine.fallback.deliveries",
    "bot.engine.fallback.watching": "bot.engine.fallback.triggers",
    "bot.engine.fallback.ways": "bot.engine.fallback.channel_order",
    "bot.engine.memo": "bot.engine.query_cache",
    "bot.engine.memo:BOOKKEEPING": "bot.engine.write_counts:BOOKKEEPING",
    "bot.engine.parcels": "bot.engine.deliveries",
    "bot.flows.access": "bot.flows.personal_links",
    "bot.flows.callouts.board": "bot.flows.operations.board",
    "bot.flows.callouts.chats": "bot.flows.callouts.group_chats",
    "bot.flows.callouts.command:COMMAND_POSTS": "bot.flows.operations.posts:COMMAND_POSTS",
    "bot.flows.callouts.dispatch:STATEMENT": "bot.flows.paperwork.press_statements:STATEMENT",
    "bot.flows.callouts.dispatch:ask_for_approvals": "bot.flows.paperwork.press_statements:ask_for_approvals",
    "bot.flows.callouts.dispatch:decide_statement": "bot.flows.paperwork.press_statements:decide_statement",
    "bot.flows.callouts.dispatch:must_decide": "bot.flows.paperwork.press_statements:must_decide",
    "bot.flows.callouts.dispatch:settle_statement": "bot.flows.paperwork.press_statements:settle_statement",
    "bot.flows.callouts.dispatch:write_statement": "bot.flows.paperwork.press_statements:write_statement",
    "bot.flows.callouts.events": "bot.flows.operations.events",
    "bot.flows.callouts.orders": "bot.flows.operations.orders",
    "bot.flows.callouts.polling": "bot.flows.operations.polling",
    "bot.flows.callouts.polling:is_counted_on": "bot.rules.cover:is_counted_on",
    "bot.flows.callouts.polling:recount_offer": "bot.flows.requests.cover:recount_offer",
    "bot.flows.callouts.posts": "bot.flows.operations.posts",
    "bot.flows.callouts.summons": "bot.flows.operations.desk_pages",
    "bot.flows.callouts.travel:keys_of": "bot.cards.callouts.words:keys_of",
    "bot.flows.care": "bot.flows.maintenance",
    "bot.flows.care.expiries": "bot.flows.maintenance.retention",
    "bot.flows.care.forgetting": "bot.flows.people.erasure",
    "bot.flows.care.quotations": "bot.flows.people.mentions",
    "bot.flows.evacuation.showing": "bot.flows.evacuation.card_updates",
    "bot.flows.evacuation.ticking": "bot.flows.evacuation.checklist_steps",
    "bot.flows.fallback.lists": "bot.flows.fallback.channel_lists",
    "bot.flows.paperwork.deeds": "bot.flows.paperwork.sheet_actions",
    "bot.flows.paperwork.keeping": "bot.flows.operations.stored_files",
    "bot.flows.paperwork.orders": "bot.flows.paperwork.print_jobs",
    "bot.flows.paperwork.orders:load_sentences": "bot.parts:load_records",
    "bot.flows.paperwork.releases": "bot.flows.paperwork.press_releases",
    "bot.flows.people.bulk": "bot.flows.people.bulk_writes",
    "bot.flows.people.examining": "bot.flows.people.import_preview",
    "bot.flows.people.places": "bot.flows.people.groups_and_districts",
    "bot.flows.people.preparing": "bot.flows.people.import_preparation",
    "bot.flows.people.sheets": "bot.flows.people.invitation_sheets",
    "bot.flows.people.waiting": "bot.flows.people.approval_reminders",
    "bot.flows.requests.closing:police_contacts": "bot.cards.requests.request_card:police_contacts",
    "bot.flows.requests.handing": "bot.flows.requests.handover",
    "bot.flows.requests.steps:Facts": "bot.rules.requests:Facts",
    "bot.flows.wall": "bot.flows.live_board",
    "bot.handlers.accountability.lunar:Answers": "bot.handlers.accountability.details:Answers",
    "bot.handlers.accountability.lunar:LONGEST_MESSAGE": "bot.handlers.accountability.details:LONGEST_MESSAGE",
    "bot.handlers.accountability.lunar:LUNAR": "bot.handlers.accountability.details:LUNAR",
    "bot.handlers.accountability.lunar:Whoever": "bot.handlers.accountability.details:Whoever",
    "bot.handlers.accountability.lunar:start_lunar": "bot.handlers.accountability.details:start_lunar",
    "bot.handlers.accountability.roll_calls:EXTENSION": "bot.handlers.accountability.radio:EXTENSION",
    "bot.handlers.accountability.roll_calls:RADIO": "bot.handlers.accountability.radio:RADIO",
    "bot.handlers.accountability.roll_calls:Silence": "bot.handlers.accountability.radio:Silence",
    "bot.handlers.accountability.roll_calls:Traffic": "bot.handlers.accountability.radio:Traffic",
    "bot.handlers.accountability.roll_calls:WHICH_CREW": "bot.handlers.accountability.radio:WHICH_CREW",
    "bot.handlers.accountability.roll_calls:check_in": "bot.handlers.accountability.ok:check_in",
    "bot.handlers.accountability.roll_calls:extend": "bot.handlers.accountability.radio:extend",
    "bot.handlers.accountability.roll_calls:extend_crew": "bot.handlers.accountability.radio:extend_crew",
    "bot.handlers.accountability.roll_calls:heard": "bot.handlers.accountability.radio:heard",
    "bot.handlers.accountability.roll_calls:radio": "bot.handlers.accountability.radio:radio",
    "bot.handlers.accountability.roll_calls:say_ok": "bot.handlers.accountability.ok:say_ok",
    "bot.handlers.callouts.answering:responds": "bot.handlers.scope:responds",
    "bot.handlers.callouts.dispatching:LOG": "bot.handlers.log:LOG",
    "bot.handlers.callouts.dispatching:Written": "bot.conversation.files:Written",
    "bot.handlers.callouts.dispatching:log": "bot.handlers.log:log",
    "bot.handlers.callouts.scope": "bot.handlers.scope",
    "bot.handlers.care": "bot.flows.maintenance",
    "bot.handlers.care:expiries": "bot.flows.maintenance.retention",
    "bot.handlers.care:forgetting": "bot.flows.people.erasure",
    "bot.handlers.fallback.pages:PAST_TELEGRAM_IDS": "db.models.organisation:PAST_TELEGRAM_IDS",
    "bot.handlers.router": "bot.handlers.telegram.router",
    "bot.handlers.updates": "bot.handlers.telegram.updates",
    "bot.handlers.updates:said_earlier": "bot.handlers.translators:said_earlier",
    "bot.handlers.wall": "bot.handlers.live_board",
    "bot.handlers.which": "bot.handlers.disambiguation",
    "bot.reading": "bot.parsing",
    "bot.reading.clocks": "bot.parsing.clocks",
    "bot.reading.coordinates": "bot.parsing.coordinates",
    "bot.reading.coordinates:DECIMAL": "bot.parsing.map_links:DECIMAL",
    "bot.reading.coordinates:IN_A_LINK": "bot.parsing.map_links:IN_A_LINK",
    "bot.reading.dates": "bot.parsing.dates",
    "bot.reading.distress": "bot.parsing.distress",
    "bot.reading.evacuation": "bot.parsing.evacuation",
    "bot.reading.fallback": "bot.parsing.fallback",
    "bot.reading.lengths": "bot.parsing.lengths",
    "bot.reading.numbers": "bot.parsing.numbers",
    "bot.reading.paperwork": "bot.parsing.paperwork",
    "bot.reading.people": "bot.parsing.people",
    "bot.reading.people.columns": "bot.parsing.people.columns",
    "bot.reading.people.decoding": "bot.parsing.people.decoding",
    "bot.reading.people.faults": "bot.parsing.people.faults",
    "bot.reading.people.roster": "bot.parsing.people.roster",
    "bot.reading.people.table": "bot.parsing.people.table",
    "bot.reading.people.values": "bot.parsing.people.values",
    "bot.reading.people.vcards": "bot.parsing.people.vcards",
    "bot.reading.people.workbooks": "bot.parsing.people.workbooks",
    "bot.reading.people.writing": "bot.parsing.people.writing",
    "bot.reading.places": "bot.parsing.places",
    "bot.reading.spelled": "bot.parsing.spelled",
    "bot.reading.times": "bot.parsing.times",
    "bot.reading.toml": "bot.parsing.toml",
    "bot.reading.words": "bot.parsing.words",
    "bot.rules.asked": "bot.rules.question_kinds",
    "bot.rules.evacuation.checking": "bot.rules.evacuation.plan_validation",
    "bot.rules.names": "bot.rules.role_labels",
    "bot.rules.paperwork.deeds": "bot.rules.paperwork.sheet_actions",
    "bot.rules.paperwork.writers": "bot.rules.paperwork.autofill",
    "bot.rules.paperwork.writers.attendance": "bot.rules.paperwork.autofill.attendance",
    "bot.rules.paperwork.writers.fieldwork": "bot.rules.paperwork.autofill.fieldwork",
    "bot.rules.paperwork.writers.interviews": "bot.rules.paperwork.autofill.interviews",
    "bot.rules.paperwork.writers.logs": "bot.rules.paperwork.autofill.logs",
    "bot.rules.paperwork.writers.movements": "bot.rules.paperwork.autofill.movements",
    "bot.rules.paperwork.writers.plans": "bot.rules.paperwork.autofill.plans",
    "bot.rules.paperwork.writers.status": "bot.rules.paperwork.autofill.status",
    "bot.rules.people.asked": "bot.rules.people.question_kinds",
    "bot.rules.people.leaving": "bot.rules.people.removal_limits",
    "bot.rules.people.plan": "bot.rules.people.import_plan",
    "bot.rules.wall": "bot.rules.live_board",
    "bot.web.care": "bot.web.monitoring",
    "bot.web.care.health": "bot.web.monitoring.health",
    "bot.web.care.metrics": "bot.web.monitoring.metrics",
    "bot.web.care.webhook": "bot.web.webhook",
    "bot.web.fallback.answering": "bot.web.fallback.link_page",
    "bot.web.fallback.answering:NEED_HELP": "bot.web.fallback.link_contents:NEED_HELP",
    "bot.web.fallback.answering:OWN_CARDS": "bot.web.fallback.link_contents:OWN_CARDS",
    "bot.web.fallback.desk": "bot.web.fallback.messages_page",
    "bot.web.fallback.showing": "bot.web.fallback.card_layout",
    "bot.web.visits": "bot.web.visitors",
    "bot.web.wall": "bot.web.live_board",
    "bot.web.wall.api": "bot.web.live_board.api",
    "bot.web.wall.drawing": "bot.web.live_board.drawing",
    "bot.web.wall.keys": "bot.web.live_board.keys",
    "bot.web.wall.plot": "bot.web.live_board.plot",
    "bot.web.wall.screens": "bot.web.live_board.screens",
    "bot.web.wall.sharing": "bot.web.live_board.drawing_cache",
    "bot.web.wall.timeline": "bot.web.live_board.timeline",
    "bot.web.wall.words": "bot.web.live_board.words",
}


def _moved_names(module: str) -> dict[str, str]:
    """Return where each name went that has left the module, under its old path or its new one."""
    parts = ((old.partition(":"), new) for old, new in MOVES.items())
    return {name: new for (old, _, name), new in parts if name and MOVES.get(old, old) == module}


def resolve(path: str) -> object:
    """Import and return what `a.b` or `a.b:name` stands for."""
    module, _, name = path.partition(":")
    return getattr(import_module(module), name) if name else import_module(module)


def _forward_missing_names(module: ModuleType, successor: str | None = None) -> None:
    """Make the module answer for the names that left it, and for all of its successor's."""
    moved = _moved_names(successor or module.__name__)

    def find(name: str) -> object:
        if new_path := moved.get(name) or MOVES.get(f"{module.__name__}.{name}"):
            return resolve(new_path)
        if successor:
            return getattr(import_module(successor), name)
        raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")

    vars(module)["__getattr__"] = find


class _OldModuleLoader(SourceFileLoader):
    """Loads a module that has moved, from its new path."""

    def exec_module(self, module: ModuleType) -> None:
        if hasattr(module, "__path__"):  # a package keeps its old name, so that its old children are found
            _forward_missing_names(module, MOVES[self.name])
        else:
            sys.modules[self.name] = import_module(MOVES[self.name])


class _ForwardingLoader(SourceFileLoader):
    """Loads a module that some names have left."""

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        _forward_missing_names(module)


class MovesFinder:
    """Answers for the modules that `MOVES` concerns, and leaves every other import alone."""

    def __init__(self) -> None:
        sources = {old.partition(":")[0] for old in MOVES if ":" in old}
        self._with_moved_names = {MOVES.get(module, module) for module in sources}

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name in MOVES:
            is_package = any(old.startswith(f"{name}.") for old in MOVES)
            return ModuleSpec(name, _OldModuleLoader(name, __file__), is_package=is_package)
        if name in self._with_moved_names and (spec := PathFinder.find_spec(name, path)) and spec.origin:
            spec.loader = _ForwardingLoader(name, spec.origin)
            return spec
        return None
