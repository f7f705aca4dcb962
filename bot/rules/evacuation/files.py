"""Finds the plan that a centre runs: its own file, the network's, or the one that Rappel ships."""

import logging
from functools import cache, lru_cache
from importlib.resources import files
from pathlib import Path

from bot.parsing.words import fold
from bot.rules.evacuation.plan import Plan
from bot.rules.evacuation.plan_validation import read_plan
from bot.settings import BadSettings, Settings, read_text
from db.models import Group

log = logging.getLogger(__name__)
_last_sound: dict[Path, Plan] = {}
_read_once = lru_cache(maxsize=16)(read_plan)


@cache
def shipped_text() -> str:
    return (files(__package__) / "plan.toml").read_text("utf-8")


@cache
def shipped_plan() -> Plan:
    return read_plan(shipped_text(), "plan.toml")


def load_plan(path: Path) -> Plan:
    """Read a plan file and remember it as the last sound version. Raises BadSettings."""
    _last_sound[path] = _read_once(read_text(path), str(path))
    return _last_sound[path]


def plan_files(settings: Settings) -> list[Path]:
    return [path for path in dict.fromkeys([settings.plan, *settings.plans.values()]) if path]


def plan_file(settings: Settings, centre: str | None) -> Path | None:
    named = (path for name, path in settings.plans.items() if centre and fold(name) == fold(centre))
    return next(named, settings.plan)


def current_plan(settings: Settings, centre: Group | None) -> tuple[Plan, bool]:
    """Return the centre's plan, and whether it is an earlier one that stands in for a faulty file.

    A half-made edit must not stop an evacuation.
    """
    path = plan_file(settings, centre.name if centre else None)
    try:
        return load_plan(path) if path else shipped_plan(), False
    except BadSettings:
        log.warning("%s has a fault, so an earlier plan is used. Run: rappel plan check", path)
        return (_last_sound.get(path) if path else None) or shipped_plan(), True
