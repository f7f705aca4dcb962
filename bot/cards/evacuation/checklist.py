"""Draws a role's checklist as lines, each with the button that ticks it or undoes its tick."""

from datetime import datetime

from bot.cards.common import labelled, short
from bot.cards.evacuation.words import BLANK, CentreTap, people
from bot.engine.card import Button, Entry, Style
from bot.engine.work import Work
from bot.rules.evacuation.checklists import Checklist, gate_states
from bot.rules.evacuation.plan import ALL_OWNERS, Step, plan_of
from bot.rules.evacuation.staff import Staff
from bot.rules.evacuation.state import LOCKDOWNS
from bot.wording import Bold, Hour, Instruction, Joined, Localized, Text, _, dotted, ngettext, spaced
from db.models import Member, PhaseRun, Role

BUTTON_LETTERS = 32  # what fits across a phone


def heading(checklist: Checklist) -> Text:
    done = _("{done} of {total} done", done=len(checklist.ticks), total=len(checklist.steps))
    return Bold(dotted(checklist.name, done))


def step_line(checklist: Checklist, number: int) -> Text:
    tick = checklist.ticks.get(number)
    line = spaced("✅" if tick else "☐", f"{number}.", checklist.steps[number].words)
    comments = [spaced("💬", dotted(one.facts["text"], one.actor)) for one in checklist.comments_on(number)]
    return Joined("\n", [dotted(line, tick.member, Hour(tick.ticked_at)) if tick else line, *comments])


def brief(step: Step) -> Localized:
    return Localized(short(step.fr, BUTTON_LETTERS), short(step.en, BUTTON_LETTERS))


def held_line(work: Work, run: PhaseRun, checklist: Checklist) -> Text:
    if checklist.awaited is None:
        return None
    state = gate_states(work, run).get(checklist.awaited)
    held = ngettext(
        "⏳ {count} more step waits for: {gate}",
        "⏳ {count} more steps wait for: {gate}",
        len(checklist.steps) - len(checklist.open_steps),
        gate=plan_of(run.event).gates[checklist.awaited].words,
    )
    return dotted(held, Hour(state.due_at) if state else None)


def entries(
    work: Work, run: PhaseRun, staff: Staff, reader: Member | None, mine: list[Checklist], *, mark_next: bool
) -> list[Entry]:
    """Return the checklists' lines. With `mark_next`, the first unticked step is the main action."""
    found = []
    for checklist in _most_pressing_first(work, run, staff, reader, mine):
        present, earlier = _parts(checklist)
        # The heading goes in the first step's own entry, so that a page never ends on it.
        above: Text = Joined("", ["\n", heading(checklist)])
        for numbers, held in ((present, held_line(work, run, checklist)), (earlier, None)):
            for number in numbers:
                to_do = number not in checklist.ticks
                calls = _calls(run, staff, reader, checklist.steps[number]) if to_do else []
                text = Joined("\n", [above, step_line(checklist, number), *calls])
                button = _button(run, checklist, number, main=mark_next and to_do)
                found.append(Entry(Instruction(text) if to_do else text, [button]))
                above = None
                mark_next = mark_next and not to_do
            if held:
                found.append(Entry(Instruction(Joined("\n", [above, held]))))
            above = Bold(_("From before the signal:"))
    return found


def _most_pressing_first(
    work: Work, run: PhaseRun, staff: Staff, reader: Member | None, mine: list[Checklist]
) -> list[Checklist]:
    """Sort checklists so that a step just released is never pages away.

    The reader's own list comes next, then the most hands-on.
    """
    opened = {key: state.opened_at for key, state in gate_states(work, run).items() if state.opened_at}

    def pressure(one: Checklist) -> tuple[bool, bool, datetime, bool, int]:
        waits = [one.steps[number].wait or "" for number in one.open_steps]
        signals = [opened[gate] for gate in waits if gate in opened]
        own = one.role is None or reader in staff.holders(one.role)
        has_work = not set(one.open_steps).isdisjoint(one.left)
        shelters = run.phase in LOCKDOWNS and one.role is None  # safety before any role's tasks
        return has_work, shelters, max(signals, default=run.started_at), own, ALL_OWNERS.index(one.owner)

    return sorted(mine, key=pressure, reverse=True)


def _parts(checklist: Checklist) -> tuple[list[int], list[int]]:
    """Return the steps since the last signal, then the earlier ones that are undone or last ticked."""
    since = max((number for number in checklist.open_steps if checklist.steps[number].wait), default=1)
    latest = max(checklist.ticks, key=lambda number: checklist.ticks[number].id, default=None)
    earlier = [number for number in range(1, since) if number not in checklist.ticks or number == latest]
    return checklist.open_steps[since - 1 :], earlier


def _calls(run: PhaseRun, staff: Staff, reader: Member | None, step: Step) -> list[Text]:
    plan = plan_of(run.event)
    exercise = run.operation.exercise
    contacts = [plan.contacts[key] for key in step.call]
    lines: list[Text] = [spaced("📞", labelled(one.words, one.number or BLANK)) for one in contacts]
    if exercise and not exercise.calls_outside and (contacts or step.outside):
        lines = [_("🚫 Exercise: do not call anyone outside. Say what you would tell them.")]
    for role in map(Role, step.call_roles):
        others = [member for member in staff.carriers(role) if member is not reader]
        whom = labelled(plan.name(role), people(run.event, others) or _("you"))
        lines.append(spaced("📞" if others else None, whom))
    return lines


def _button(run: PhaseRun, checklist: Checklist, number: int, *, main: bool) -> Button:
    words = brief(checklist.steps[number])
    to_do = number not in checklist.ticks
    label = (
        spaced("☐", f"{number}.", words) if to_do else _("↩ Undo {number}. {step}", number=number, step=words)
    )
    style: Style | None = "success" if main else None
    if checklist.at_backup_site:
        return CentreTap.TICK_AT_SITE.button(label, run, number, to_do, style=style)
    # It names the state wanted, so two holders who tap together do not undo each other.
    return CentreTap.TICK.button(label, run, checklist.role, number, to_do, style=style)
