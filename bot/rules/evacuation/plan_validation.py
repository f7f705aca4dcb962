"""Reads a plan's text, and refuses a faulty one with the line of each fault."""

import re
import tomllib
import unicodedata
from collections.abc import Iterator
from typing import Any

from pydantic import ValidationError

from bot.parsing.evacuation import places_in
from bot.parsing.toml import with_plain_spaces
from bot.rules.desks import CENTRE_ROLES
from bot.rules.evacuation.plan import ALL_OWNERS, BACKUP_TEAM, EVERYONE, PLANNED, TRANSFER, Plan, Step
from bot.settings import BadSettings
from bot.wording import Text, _
from db.models import Phase

Path = tuple[str | int, ...]
Fault = tuple[Path, Text]
ROLE_KEYS = [role.value for role in CENTRE_ROLES]
PHASE_KEYS = [phase.value for phase in Phase]
TIMED_BY_SHIFT = (Phase.SCENARIO_A, Phase.RETURN)
WITH_ROLL_CALL = (Phase.SCENARIO_A, Phase.SCENARIO_B, Phase.IMMEDIATE)


def read_plan(text: str, file: str) -> Plan:
    """Parse and check a plan's text. Raises BadSettings with the line of each fault."""
    text = with_plain_spaces(unicodedata.normalize("NFC", text))
    try:
        plan = Plan.model_validate(tomllib.loads(text))
        faults = [*_unknown_names(plan)] or [*_empty_phases(plan), *_dead_gates(plan)]
    except tomllib.TOMLDecodeError as error:
        found = re.search(r"at line (\d+)", str(error))
        line = int(found[1]) if found else text.rstrip().count("\n") + 1
        why = _(
            'This line cannot be read. Check its brackets and straight quotes ("). {cause}', cause=str(error)
        )
        raise BadSettings(_at(file, line, why)) from None
    except ValidationError as error:
        # A list whose only item is wrong is also reported as too short.
        errors = [one for one in error.errors() if one["type"] != "too_short"] or error.errors()
        faults = [(one["loc"], _explained(dict(one))) for one in errors]
    if not faults:
        return plan
    lines = places_in(text)
    placed = sorted(((_line(lines, path), why) for path, why in faults), key=lambda fault: fault[0])
    raise BadSettings(*(_at(file, line, why) for line, why in placed))


def _at(file: str, line: int, why: Text) -> Text:
    return _("{file}, line {line}: {fault}", file=file, line=line, fault=why)


def _line(lines: dict[Path, int], path: Path) -> int:
    """Return the line of a path or, if the path is missing, that of the nearest table that holds it."""
    return next((lines[path[:end]] for end in range(len(path), 0, -1) if path[:end] in lines), 1)


def _explained(error: dict[str, Any]) -> Text:
    key = next((part for part in reversed(error["loc"]) if isinstance(part, str)), "")
    absent = error["type"] in ("missing", "string_too_short", "too_short")
    if absent and key in ("en", "fr"):
        return (
            _("The French text (fr) is missing.") if key == "fr" else _("The English text (en) is missing.")
        )
    if absent:
        return _("“{key}” is missing.", key=key)
    if error["type"] == "extra_forbidden":
        return _("“{key}” means nothing here. Check its spelling.", key=key)
    if key == "shifts":
        return _('Write the shifts as times, such as ["07:00", "19:00"].')
    if key in ("delay", "before_shift"):
        return _('“{key}” must be a length of time, such as "30m".', key=key)
    return _("“{key}” is wrong: {cause}", key=key, cause=error["msg"])


def _unknown_names(plan: Plan) -> Iterator[Fault]:
    def role(path: Path, name: str, known: list[str]) -> Iterator[Fault]:
        if name not in known:
            yield path, _("Unknown role “{name}”. The roles are: {known}.", name=name, known=known)

    def phase(path: Path, name: str, known: list[str]) -> Iterator[Fault]:
        if name not in known:
            yield path, _("Unknown phase “{name}”. The phases are: {known}.", name=name, known=known)

    for name in plan.roles:
        yield from role(("roles", name), name, ROLE_KEYS)
    for name in plan.notices:
        yield from phase(("notices", name), name, PHASE_KEYS)
    for sheet, lists in plan.steps.items():
        yield from phase(("steps", sheet), sheet, [PLANNED, *PHASE_KEYS, TRANSFER])
        for owner, steps in lists.items():
            yield from role(("steps", sheet, owner), owner, [*ROLE_KEYS, EVERYONE, BACKUP_TEAM])
            for index, step in enumerate(steps):
                path = ("steps", sheet, owner, index)
                for name in step.call_roles:
                    yield from role((*path, "call_roles"), name, ROLE_KEYS)
                for name in step.call:
                    if name not in plan.contacts:
                        yield (*path, "call"), _("“{name}” is not listed under [contacts].", name=name)
                for key, gate in (("wait", step.wait), ("or_wait", step.or_wait), ("opens", step.opens)):
                    if gate is not None and gate not in plan.gates:
                        yield (*path, key), _("“{name}” is not listed under [gates].", name=gate)
                if step.starts == "roll_call" and sheet not in (PLANNED, *WITH_ROLL_CALL):
                    yield (*path, "starts"), _("Only an evacuation has a roll call.")


def _empty_phases(plan: Plan) -> Iterator[Fault]:
    for phase in Phase:
        if not any(plan.steps.get(phase, {}).values()):
            yield ("steps", phase.value), _("The phase {phase} has no step.", phase=phase.value)


def _placed_steps(plan: Plan, phase: Phase, owner: str) -> list[tuple[Path, Step]]:
    return [(("steps", sheet, owner, index), step) for sheet, index, step in plan.placed(phase, owner)]


def _dead_gates(plan: Plan) -> Iterator[Fault]:
    """Play each phase through, and yield the gates with no opener or with one that is held itself."""
    for phase in Phase:
        lists = [_placed_steps(plan, phase, role or EVERYONE) for role in ALL_OWNERS]
        openers = [(path, step.opens) for steps in lists for path, step in steps if step.opens]
        opened = {key for key, gate in plan.gates.items() if gate.before_shift and phase in TIMED_BY_SHIFT}
        while True:
            held: set[Path] = set()
            for steps in lists:
                closed = [at for at, (_path, step) in enumerate(steps) if step.wait not in (None, *opened)]
                held.update(path for path, _step in steps[closed[0] if closed else len(steps) :])
            reachable = {gate for _path, gate in openers} - {gate for path, gate in openers if path in held}
            if reachable <= opened:
                break
            opened |= reachable
        dead = [
            (path, step.wait) for steps in lists for path, step in steps if step.wait not in (None, *opened)
        ]
        # A gate with no opener also blocks those after it; naming them all would hide the cause.
        orphans = [(path, gate) for path, gate in dead if gate not in dict(openers).values()]
        for path, gate in orphans or dead:
            yield (
                (*path, "wait"),
                _(
                    "Nobody can open the gate “{gate}” in {phase}: "
                    "it needs a step with “opens” that is not held itself.",
                    gate=gate,
                    phase=phase.value,
                ),
            )
