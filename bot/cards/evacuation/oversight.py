"""What the lead watches: everyone's progress, and whom to phone."""

from bot.cards.common import labelled
from bot.cards.evacuation.checklist import heading, step_line
from bot.cards.evacuation.phases import acknowledged_count
from bot.cards.evacuation.words import CentreTap, carried_by, centre_name, event_name, to_phone
from bot.engine.card import Card, Entry, live_card
from bot.engine.work import Work
from bot.rules.desks import CENTRE_ROLES
from bot.rules.evacuation.staff import is_reachable, staff_of
from bot.rules.evacuation.state import checklists, silent
from bot.wording import Text, _, dotted, spaced
from db.models import CentreEvent, Member, Phase


@live_card("evacuation_progress", CentreEvent)
def progress_card(work: Work, reader: Member | None, event: CentreEvent) -> Card:
    staff, name = staff_of(work, event.group), event_name(event)
    lines: list[Entry | Text] = []
    if event.phase == Phase.ALERT:
        title = _("Progress of the alert: {event}", event=name)
        lines += [acknowledged_count(work, event), *_to_call(work, event, reader)]
    else:
        title = _("Progress of the cancellation: {event}", event=name)
    if closed_at := event.operation.closed_at:
        lines.append(_("Event closed: {time}.", time=closed_at))
    for checklist in checklists(work, event).values():
        if checklist.steps:
            lines += ["", dotted(heading(checklist), carried_by(staff, checklist.role))]
            lines += [step_line(checklist, number) for number in sorted(checklist.ticks)]
            lines += [labelled(_("Next step"), step_line(checklist, number)) for number in checklist.left[:1]]
    return Card(title, lines)


@live_card("evacuation_silent", CentreEvent)
def silent_card(work: Work, reader: Member | None, event: CentreEvent) -> Card:
    lines: list[Entry | Text] = [*_to_call(work, event, reader, mark_first=True)]
    if not lines:
        return Card(_("Nobody is left to phone: {event}", event=event_name(event)))
    if not all(map(is_reachable, silent(work, event))):
        staff = staff_of(work, event.group)
        lines += [labelled(role, carried_by(staff, role)) for role in CENTRE_ROLES if not staff.holders(role)]
    centre = centre_name(event.group)
    return Card(_("📞 Evacuation alert, {centre}: phone those who have not answered", centre=centre), lines)


def _to_call(
    work: Work, event: CentreEvent, reader: Member | None, *, mark_first: bool = False
) -> list[Entry]:
    others = [member for member in silent(work, event) if member is not reader]
    return [
        Entry(
            spaced("⏳" if is_reachable(member) else "⚠️", to_phone(member)),
            [
                CentreTap.REACHED.button(
                    _("I reached {name}", name=member),
                    event,
                    member,
                    style="success" if mark_first and member is others[0] else None,
                )
            ],
        )
        for member in others
    ]
