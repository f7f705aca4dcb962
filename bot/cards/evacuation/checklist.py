"""A role's checklist as lines, each with the button that ticks it or undoes its tick."""

from bot.cards.common import labelled, short, with_phones
from bot.cards.evacuation.words import CentreTap
from bot.engine.card import Button, Entry
from bot.rules.evacuation.plan import Plan, Step, plan_of
from bot.rules.evacuation.staff import Staff
from bot.rules.evacuation.state import Checklist
from bot.wording import Bold, Hour, Joined, Localized, Text, _, dotted, spaced
from db.models import CentreEvent, Member

BUTTON_LETTERS = 32  # what fits across a phone


def heading(checklist: Checklist) -> Text:
    done = _("{done} of {total} done", done=len(checklist.ticks), total=len(checklist.steps))
    return Bold(dotted(checklist.role, done))


def step_line(checklist: Checklist, number: int) -> Text:
    tick = checklist.ticks.get(number)
    line = spaced("✅" if tick else "☐", f"{number}.", checklist.steps[number].words)
    return dotted(line, tick.member, Hour(tick.ticked_at)) if tick else line


def entries(
    event: CentreEvent, staff: Staff, reader: Member | None, mine: list[Checklist], *, mark_next: bool
) -> list[Entry]:
    """With `mark_next`, the first step not yet ticked is the card's main action."""
    plan, found = plan_of(event), []
    for checklist in mine:
        for number, step in checklist.steps.items():
            to_do = number not in checklist.ticks
            lines = [step_line(checklist, number), *(_calls(plan, staff, reader, step) if to_do else ())]
            # In the first step's own entry, so that a page never ends on a heading.
            above = Joined("", ["\n", heading(checklist)]) if number == 1 else None
            text = Joined("\n", [above, *lines])
            found.append(Entry(text, [_button(event, checklist, number, main=mark_next and to_do)]))
            mark_next = mark_next and not to_do
    return found


def _calls(plan: Plan, staff: Staff, reader: Member | None, step: Step) -> list[Text]:
    contacts = [plan.contacts[key] for key in step.call]
    lines = [labelled(one.words, one.number or _("________ (blank in the plan)")) for one in contacts]
    for role in step.call_roles:
        others = [member for member in staff.carriers(role) if member is not reader]
        lines.append(labelled(role, with_phones(others) if others else _("you")))
    return [spaced("📞", line) for line in lines]


def _button(event: CentreEvent, checklist: Checklist, number: int, *, main: bool) -> Button:
    step, to_do = checklist.steps[number], number not in checklist.ticks
    words = Localized(short(step.fr, BUTTON_LETTERS), short(step.en, BUTTON_LETTERS))
    label = (
        spaced("☐", f"{number}.", words) if to_do else _("↩ Undo {number}. {step}", number=number, step=words)
    )
    # It names the state wanted, so two holders who tap together do not undo each other.
    return CentreTap.TICK.button(
        label, event, event.phase, checklist.role, number, to_do, style="success" if main else None
    )
