"""Builds a phase's checklists, with what is ticked and what a gate still holds back."""

from dataclasses import dataclass

from bot.engine.journal import reference
from bot.engine.query_cache import remembered
from bot.engine.work import Work
from bot.rules.evacuation import events
from bot.rules.evacuation.plan import ALL_OWNERS, BACKUP_TEAM, EVERYONE, Owner, Step, plan_of
from bot.rules.evacuation.staff import Staff
from bot.wording import Localized, Reader, _, plain
from db.models import GateState, JournalEntry, Member, PhaseRun, Role, Tick

_ALL_STAFF = _("All staff")
# In both languages at once, since the journal stores a checklist's name.
ALL_STAFF = Localized(plain(_ALL_STAFF, Reader("fr")), plain(_ALL_STAFF, Reader("en")))
_BACKUP_TEAM = _("Backup site team")
BACKUP_TEAM_NAME = Localized(plain(_BACKUP_TEAM, Reader("fr")), plain(_BACKUP_TEAM, Reader("en")))


@dataclass(frozen=True)
class Checklist:
    """One owner's steps in a phase. They are numbered from 1, as an event's plan never changes."""

    key: str
    role: Role | None  # None is a shared list: everyone's, or the backup site team's
    name: Role | Localized
    steps: dict[int, Step]
    ticks: dict[int, Tick]
    comments: list[JournalEntry]
    opened: frozenset[str]
    at_backup_site: bool = False

    @property
    def owner(self) -> Owner:
        return BACKUP_TEAM if self.at_backup_site else self.role

    @property
    def held_from(self) -> int | None:
        """Return the number of the first step that waits on a closed gate."""
        waiting = ((at, step) for at, step in self.steps.items() if step.wait)
        return next((at for at, step in waiting if self.opened.isdisjoint((step.wait, step.or_wait))), None)

    def is_released_by(self, gate: str) -> bool:
        step = self.steps[self.held_from] if self.held_from else None
        return step is not None and gate in (step.wait, step.or_wait)

    @property
    def awaited(self) -> str | None:
        """Return the key of the gate that holds this list back."""
        return self.steps[self.held_from].wait if self.held_from else None

    @property
    def open_steps(self) -> list[int]:
        held_from = self.held_from
        return [number for number in self.steps if held_from is None or number < held_from]

    @property
    def left(self) -> list[int]:
        return [number for number in self.steps if number not in self.ticks]

    def comments_on(self, number: int) -> list[JournalEntry]:
        return [entry for entry in self.comments if entry.facts["number"] == number]

    def carriers(self, staff: Staff) -> list[Member]:
        if self.at_backup_site:
            return staff.backup_team
        if self.role:
            return staff.carriers(self.role)
        able = [member for member in staff.reachable if member.roles]
        return [member for member in able if not staff.is_away(member)] or able

    def readers(self, staff: Staff) -> list[Member]:
        """Return everyone whose card shows this list, and so must hear its signals."""
        return [*self.carriers(staff), *([] if self.at_backup_site else staff.followers(self.role))]


@remembered
def gate_states(work: Work, run: PhaseRun) -> dict[str, GateState]:
    return {state.gate: state for state in work.all(GateState, GateState.run_id == run.id)}


@remembered
def checklists(work: Work, run: PhaseRun) -> dict[Owner, Checklist]:
    """Return the phase's checklists by owner, leaving out owners who have no steps."""
    plan = plan_of(run.event)
    keys = {role: f"{reference(run)}:{role or EVERYONE}" for role in ALL_OWNERS}
    ticks = work.all(Tick, Tick.checklist.in_(keys.values()))
    comments = events.recorded(work, run.event, events.COMMENTED)
    opened = frozenset(key for key, state in gate_states(work, run).items() if state.opened_at)
    return {
        role: Checklist(
            key,
            role if isinstance(role, Role) else None,
            plan.name(role) if isinstance(role, Role) else BACKUP_TEAM_NAME if role else ALL_STAFF,
            dict(enumerate(steps, start=1)),
            {int(tick.step): tick for tick in ticks if tick.checklist == key},
            [entry for entry in comments if entry.facts["checklist"] == key],
            opened,
            at_backup_site=role == BACKUP_TEAM,
        )
        for role, key in keys.items()
        if (steps := plan.checklist(run.phase, role))
    }


def carried_by(lists: dict[Owner, Checklist], staff: Staff, member: Member | None) -> list[Checklist]:
    """Return a member's checklists: the shared ones, their own role's, then those that fell to them."""
    owners: list[Owner] = [None, BACKUP_TEAM, *staff.duties(member)]
    ordered = [lists[owner] for owner in owners if owner in lists]
    return [one for one in ordered if one.role or member in one.readers(staff)]


def closed_gates(work: Work, run: PhaseRun) -> list[str]:
    states = gate_states(work, run)
    return [
        key for key in plan_of(run.event).gates_of(run.phase) if not (key in states and states[key].opened_at)
    ]


def steps_left(work: Work, run: PhaseRun) -> int:
    return sum(len(checklist.left) for checklist in checklists(work, run).values())
