"""Defines the evacuation plan as data: roles, places, shifts, contacts, gates and checklists."""

from datetime import timedelta
from functools import lru_cache
from typing import Annotated, Final, Literal

from pydantic import BeforeValidator, Field, PlainSerializer, StringConstraints

from bot.parsing.evacuation import read_clock
from bot.rules.desks import CENTRE_ROLES
from bot.rules.evacuation.state import LOCKDOWNS, PAGING_NEXT_SHIFT
from bot.settings import Length, Section
from bot.wording import Localized, Reader, Text, plain
from db.models import CentreEvent, Phase, Role

EVERYONE = "everyone"  # in place of a role: one checklist that all share
PLANNED = "planned"  # in place of a phase: the steps that come before either scenario's
SCENARIOS = (Phase.SCENARIO_A, Phase.SCENARIO_B)
OWNERS: tuple[Role | None, ...] = (None, *CENTRE_ROLES)
BACKUP_TEAM: Final = "backup_team"  # in place of a role: those who answered the page to open the backup site
TRANSFER = "lockdown_transfer"  # in place of a phase: the steps added to each lockdown that moves the lines
Owner = Role | Literal["backup_team"] | None
ALL_OWNERS: tuple[Owner, ...] = (*OWNERS, BACKUP_TEAM)

Trimmed = Annotated[str, StringConstraints(strip_whitespace=True)]
Filled = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]
Number = Annotated[Trimmed, BeforeValidator(lambda value: str(value) if type(value) is int else value)]
Names = Annotated[
    tuple[str, ...], BeforeValidator(lambda value: [value] if isinstance(value, str) else value)
]
Wait = Annotated[Length, PlainSerializer(lambda length: f"{length // timedelta(minutes=1) or 1}m")]
Clock = Annotated[str, BeforeValidator(read_clock)]


class Bilingual(Section):
    en: Filled
    fr: Filled

    @property
    def words(self) -> Localized:
        return Localized(self.fr, self.en)


class Contact(Bilingual):
    number: Number = ""


class Gate(Bilingual):
    """A signal that steps wait for. It opens when each step that `opens` it is ticked, or on time."""

    delay: Wait | None = None  # counted from the last of those ticks
    before_shift: Wait | None = None


class Step(Bilingual):
    call: Names = ()  # keys of the plan's contacts
    call_roles: Names = ()
    outside: bool = False  # it reaches an outside party, though it shows no number
    wait: str | None = None  # a gate, which holds this step and every later one
    or_wait: str | None = None  # a later gate, which releases the step if the first never opened
    opens: str | None = None
    starts: Literal["roll_call", "next_shift"] | None = None
    from_shelter: bool = False  # an alert's step that is safe to do during a crime outside


class Plan(Section):
    version: Number = ""
    shifts: tuple[Clock, ...] = Field(min_length=1)
    assembly_point: Trimmed = ""
    backup_sites: Names = ()
    roles: dict[str, Bilingual] = {}  # noqa: RUF012
    contacts: dict[str, Contact] = {}  # noqa: RUF012
    gates: dict[str, Gate] = {}  # noqa: RUF012
    notices: dict[str, Bilingual] = {}  # noqa: RUF012
    steps: dict[str, dict[str, tuple[Step, ...]]]

    def checklist(self, phase: Phase, role: Owner) -> list[Step]:
        return [step for _sheet, _index, step in self.placed(phase, role or EVERYONE)]

    def placed(self, phase: Phase, owner: str) -> list[tuple[str, int, Step]]:
        """Return an owner's steps in a phase, each with the sheet that holds it and its index there."""
        found = []
        for sheet in sheets(phase):
            for index, step in enumerate(self.steps.get(sheet, {}).get(owner, ())):
                if sheet != Phase.ALERT or phase == Phase.ALERT:
                    found.append((sheet, index, step))
                elif step.from_shelter:  # without its gates, whose other steps may have been left out
                    found.append((sheet, index, step.model_copy(update={"wait": None, "opens": None})))
        return found

    def gates_of(self, phase: Phase) -> list[str]:
        """Return the gates that hold a step in this phase, in the plan's order."""
        awaited = {step.wait for role in ALL_OWNERS for step in self.checklist(phase, role)}
        return [key for key in self.gates if key in awaited]

    def notice(self, phase: Phase) -> Text:
        return self.notices[phase].words if phase in self.notices else None

    def name(self, role: Role) -> Role | Localized:
        """Return the plan's name for a role or, if it is the usual one, the role for `role_names`."""
        named = self.roles.get(role)
        usual = Localized(plain(role, Reader("fr")), plain(role, Reader("en")))
        return named.words if named and named.words != usual else role

    @property
    def sites(self) -> list[str]:
        return [site.strip() for site in self.backup_sites if site.strip()]


def sheets(phase: Phase) -> tuple[str, ...]:
    """Return the keys of the plan's step tables that make up a phase, in order."""
    if phase == Phase.CRIME_OUTSIDE:  # its first step puts the plan on alert
        return (phase.value, Phase.ALERT.value)
    if phase in LOCKDOWNS and phase in PAGING_NEXT_SHIFT:
        return (phase.value, TRANSFER)
    return (PLANNED, phase.value) if phase in SCENARIOS else (phase.value,)


@lru_cache(maxsize=16)
def _from_snapshot(snapshot: str) -> Plan:
    return Plan.model_validate_json(snapshot)


def snapshot(plan: Plan) -> str:
    return plan.model_dump_json(exclude_defaults=True)


def plan_of(event: CentreEvent) -> Plan:
    """Return the plan as it was when the event began."""
    return _from_snapshot(event.plan)
