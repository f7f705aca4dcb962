"""The evacuation plan, which is data: contacts, and a checklist for each role in each phase."""

import tomllib
from functools import cache
from importlib.resources import files
from typing import Annotated, Self

from pydantic import StringConstraints, model_validator

from bot.rules.desks import CENTRE_ROLES
from bot.settings import Section, Settings
from bot.wording import Localized
from db.models import CentreEvent, Phase, Role

Filled = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]


class Bilingual(Section):
    en: Filled
    fr: Filled

    @property
    def words(self) -> Localized:
        return Localized(self.fr, self.en)


class Contact(Bilingual):
    number: str = ""


class Step(Bilingual):
    call: tuple[str, ...] = ()  # keys of the plan's contacts
    call_roles: tuple[Role, ...] = ()


class PhasePlan(Section):
    checklists: dict[Role, tuple[Step, ...]]

    @model_validator(mode="after")
    def _names_every_role(self) -> Self:
        # A role with nothing to do says so with an empty list, so that none is forgotten.
        if set(self.checklists) != set(CENTRE_ROLES):
            raise ValueError(f"a phase has one checklist for each of: {', '.join(CENTRE_ROLES)}")
        return self


class Plan(Section):
    """Need not hold every phase: an event's snapshot must still load after a phase is added."""

    contacts: dict[str, Contact]
    phases: dict[Phase, PhasePlan]

    @model_validator(mode="after")
    def _calls_only_those_it_knows(self) -> Self:
        for step in self.all_steps():
            if unknown := {*step.call} - {*self.contacts} | {*step.call_roles} - {*CENTRE_ROLES}:
                raise ValueError(f"“{step.en}” calls someone unknown: {', '.join(sorted(unknown))}")
        return self

    def steps(self, phase: Phase, role: Role) -> tuple[Step, ...]:
        return self.phases[phase].checklists.get(role, ())

    def all_steps(self) -> list[Step]:
        return [step for phase in self.phases for role in CENTRE_ROLES for step in self.steps(phase, role)]


@cache
def shipped_plan() -> Plan:
    return Plan.model_validate(tomllib.loads((files(__package__) / "plan.toml").read_text("utf-8")))


def current_plan(settings: Settings) -> Plan:
    """The shipped plan, with the numbers that the settings give under the same keys."""
    plan = shipped_plan()
    contacts = {
        key: contact.model_copy(update={"number": settings.contacts.get(key, contact.number).strip()})
        for key, contact in plan.contacts.items()
    }
    return plan.model_copy(update={"contacts": contacts})


def plan_of(event: CentreEvent) -> Plan:
    return Plan.model_validate(event.plan)
