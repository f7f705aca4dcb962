"""Imports every module in a new process, and prints who declared what and the application that results.

Its argument is the order of the imports: `forwards` or `backwards` through the alphabet.
"""

import json
import re
import sys
from collections import defaultdict
from importlib import import_module
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import SimpleNamespace

ROOT = Path(__file__).parents[2]
MODULES = sorted(
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for path in (ROOT / "bot").rglob("*.py")
)


class Watcher:
    """Notes each module that, as it is imported, adds to a table which another module owns."""

    def __init__(self):
        self.tables = {}
        self.sizes = {}
        self.running = []
        self.declared = defaultdict(set)

    def look(self):
        for name, table in self.tables.items():
            if len(table) != self.sizes[name]:
                self.declared[self.running[-1]].add(name)
                self.sizes[name] = len(table)

    def watch(self, module):
        tables = dict(vars(module))
        if module.__name__ == "bot.cli.console":
            tables |= {"commands": module.app.registered_commands, "groups": module.app.registered_groups}
        known = set(map(id, self.tables.values()))
        for name, table in tables.items():
            if type(table) in (dict, list, set, defaultdict) and id(table) not in known and name[:2] != "__":
                self.tables[f"{module.__name__}:{name}"] = table
                self.sizes[f"{module.__name__}:{name}"] = len(table)
        if type(vars(module).get("routes")).__name__ == "APIRouter" and ".practice." not in module.__name__:
            self.declared[module.__name__].add("routes")
        if ".leads_to(" in Path(module.__file__).read_text("utf-8"):
            self.declared[module.__name__].add("reactions")

    def install(self):
        run = SourceFileLoader.exec_module

        def exec_module(loader, module):
            if module.__name__ not in MODULES:
                return run(loader, module)
            self.look()
            self.running.append(module.__name__)
            run(loader, module)
            self.look()
            self.watch(module)
            return self.running.pop()

        SourceFileLoader.exec_module = exec_module


def described(value):
    return re.sub(r" at 0x\w+", "", f"{getattr(value, '__module__', '')} {value!r}")


def contents(table):
    """Return what a table holds, in no order. `test_parts.py` checks how the lists are read."""
    if isinstance(table, dict):
        return {str(key): described(value) for key, value in table.items()}
    return sorted(map(described, table))


def application(watcher):
    from typer.main import get_command

    from bot.cli import with_every_command
    from bot.settings import Settings
    from bot.web.site import site_app

    site = site_app(SimpleNamespace(store=SimpleNamespace(settings=Settings())))
    filled = {name for names in watcher.declared.values() for name in names if name.split(":")[-1].isupper()}
    return {
        "command line": list(get_command(with_every_command()).commands),
        "published routes": list(site.openapi()["paths"]),
        **{name: contents(watcher.tables[name]) for name in filled},
    }


if __name__ == "__main__":
    sys.path[0] = str(ROOT)
    watcher = Watcher()
    watcher.install()
    for name in MODULES if sys.argv[1] == "forwards" else reversed(MODULES):
        import_module(name)
    declared = {name: sorted(tables) for name, tables in watcher.declared.items()}
    print(json.dumps({"declared": declared, "application": application(watcher)}))
