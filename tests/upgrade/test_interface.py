"""Whatever a release offered is still there, at the same place, and takes the same arguments."""

import inspect
import re
import sys
from importlib import import_module
from pathlib import Path

import pytest

from bot import moves
from tests.upgrade.interface import arguments_of, method_of, outside_python, source_files
from tests.upgrade.stored_names import read

RELEASES = sorted(Path(__file__).parent.glob("releases/*"))
for_each_release = pytest.mark.parametrize("release", RELEASES or [None], ids=lambda path: path and path.name)


def parameters(written):
    """Return the names that go by position, those that go by keyword, and the required ones."""
    parts = re.findall(r"[^(),]+", written.removesuffix("async"))
    star = next((at for at, part in enumerate(parts) if part.startswith("*")), len(parts))
    slash = parts.index("/") if "/" in parts else -1
    by_position = [
        part.rstrip("=") if at > slash else "/" for at, part in enumerate(parts[:star]) if at != slash
    ]
    by_keyword = {part.rstrip("=") for part in parts[slash + 1 :] if not part.startswith("*")}
    any_number = {part.count("*") for part in parts if part.strip("*") and part.startswith("*")}
    named = [(at, part) for at, part in enumerate(parts) if part.isidentifier()]
    required = {at if at < slash else part for at, part in named}
    return by_position, by_keyword, any_number, required


def takes_every_call(old, new):
    """Return whether every call that fitted the old signature fits the new one, with the same meaning."""
    if not new or old.endswith("async") != new.endswith("async"):
        return False
    old_positions, old_keywords, old_any_number, old_required = parameters(old)
    new_positions, new_keywords, new_any_number, new_required = parameters(new)
    shifts_the_rest = 1 in old_any_number and len(new_positions) != len(old_positions)
    return (
        new_positions[: len(old_positions)] == old_positions
        and not shifts_the_rest
        and old_keywords <= new_keywords
        and old_any_number <= new_any_number
        and new_required <= old_required
    )


def has_member(owner, name):
    """Count a field that has no default, which only an annotation shows."""
    return any(name in vars(base) or name in inspect.get_annotations(base) for base in owner.__mro__)


def fault_of(module_name, entry):
    path, old = re.fullmatch(r"([\w.]+)(.*)", entry).groups()
    name, _dot, member = path.partition(".")
    module = __import__(module_name, fromlist=[name])  # as `from module import name` does
    if not hasattr(module, name) or (member and not has_member(getattr(module, name), member)):
        return f"{path} is gone"
    if old:
        new = arguments_of(method_of(getattr(module, name), member) if member else getattr(module, name))
        if not takes_every_call(old, new):
            return f"{path}{old} became {new}"
    return None


@for_each_release
def test_public_names_import_from_their_old_paths_and_take_the_same_arguments(release):
    recorded = read(release / "interface.txt")
    modules = {name.split()[1]: entries for name, entries in recorded.items() if name.startswith("module ")}
    faults = [
        f"{name}: {fault}"
        for name, entries in modules.items()
        for entry in entries
        if (fault := fault_of(name, entry))
    ]
    assert all(map(import_module, modules))
    assert not faults, "Keep these, or add rows to bot/moves.py:\n" + "\n".join(faults)


@for_each_release
def test_commands_flags_settings_routes_and_roster_columns_remain(release):
    today = outside_python()
    faults = []
    for name, entries in read(release / "interface.txt").items():
        if name.startswith("module "):
            continue
        if name not in today:
            faults.append(f"{name} is gone")
            continue
        offered = {entry.rstrip("!") for entry in today[name]}
        faults += [f"{name}: {one} is gone" for one in entries if one.rstrip("!") not in offered]
        faults += [
            f"{name}: {one} is now required" for one in today[name] if "!" in one and one not in entries
        ]
    assert not faults, "\n".join(faults)


@pytest.mark.parametrize(
    ("old", "new", "fits"),
    [
        ("(a,b=)", "(a,b=,c=,*,d=)", True),
        ("(a,b)", "(a,b=)", True),
        ("(a,*,b=)", "(a,b=)", True),
        ("(a,/,**facts)", "(renamed,/,**more)", True),
        ("(a,b)", "(b,a)", False),
        ("(a,b)", "(a,renamed)", False),
        ("(a,b=)", "(a,b)", False),
        ("(a,b=)", "(a,*,b=)", False),
        ("(a)", "(a,*,b)", False),
        ("(a,*,b=)", "(a)", False),
        ("(a,*rest)", "(a,b=,*rest)", False),
        ("(a,**facts)", "(a)", False),
        ("(a)", "(a)async", False),
        ("(a)", "", False),
    ],
)
def test_a_signature_may_only_grow_by_what_is_optional(old, new, fits):
    assert takes_every_call(old, new) is fits


def test_each_move_leads_from_a_released_path_to_todays():
    released = {}
    for release in RELEASES:
        released |= read(release / "interface.txt")
    today = source_files()
    for old, new in moves.MOVES.items():
        old_module, _colon, old_name = old.partition(":")
        new_module = new.partition(":")[0]
        assert f"module {old_module}" in released and new_module in today, old
        if old_name:
            assert getattr(import_module(old_module), old_name) is moves.resolve(new)
        else:
            assert old_module not in today, f"{old} hides a module of today"


@pytest.fixture
def shop(tmp_path, monkeypatch):
    """An invented package in which a package, a module and three names have moved."""
    sources = {
        "__init__": "",
        "till": "def total(): ...",
        "prices": "def price(): ...\nclass Tax: ...\nROUNDING = 5",
        "stock/__init__": "LIMIT = 3",
        "stock/shelves": "def count(): ...",
    }
    for name, source in sources.items():
        (tmp_path / "shop" / name).parent.mkdir(exist_ok=True)
        (tmp_path / "shop" / f"{name}.py").write_text(source)
    table = {
        "shop.store": "shop.stock",
        "shop.store.racks": "shop.stock.shelves",
        "shop.store.racks:cost": "shop.prices:price",
        "shop.till:Levy": "shop.prices:Tax",
        "shop.till:add_up": "shop.till:total",
    }
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(moves, "MOVES", table)
    monkeypatch.setattr(sys, "meta_path", [moves.MovesFinder(), *sys.meta_path])
    yield
    for name in [name for name in sys.modules if name.partition(".")[0] == "shop"]:
        del sys.modules[name]


def test_an_old_path_gives_the_very_same_objects(shop):
    import shop.store.racks
    from shop import prices, till
    from shop.stock import shelves
    from shop.store import LIMIT, racks
    from shop.store.racks import cost, count
    from shop.till import Levy, add_up

    assert shop.store.racks is racks is shelves
    assert (LIMIT, count, cost, Levy, add_up) == (3, shelves.count, prices.price, prices.Tax, till.total)
    with pytest.raises(ImportError, match="ROUNDING"):
        from shop.till import ROUNDING  # noqa: F401


def test_a_moved_package_gives_its_modules_by_their_old_names(shop):
    from shop import store

    assert store.racks is import_module("shop.stock.shelves")
    assert store.__name__ == "shop.store" and not hasattr(store, "nothing")
