"""Draws the lead's view: everyone's progress, and whom to phone."""

from bot.cards.common import labelled
from bot.cards.evacuation.checklist import heading, held_line, step_line
from bot.cards.evacuation.phases import acknowledged_count, ended
from bot.cards.evacuation.words import (
    DO_NOT_PHONE,
    CentreTap,
    centre_name,
    event_name,
    name_and_phone,
    people,
)
from bot.cards.reached import fate
from bot.engine.card import Card, Entry, live_card
from bot.engine.chase import open_questions
from bot.engine.fallback import reached
from bot.engine.work import Work
from bot.rules.evacuation.checklists import Checklist, checklists, closed_gates
from bot.rules.evacuation.news import news_of
from bot.rules.evacuation.staff import Staff, staff_in
from bot.rules.evacuation.state import ASKED_ORDERS, silent
from bot.wording import Hour, Text, _, dotted, spaced
from db.models import Member, Phase, PhaseRun


@live_card("evacuation_progress", PhaseRun)
def progress_card(work: Work, reader: Member | None, run: PhaseRun) -> Card:
    if run.is_over:
        return ended(work, run)
    staff = staff_in(work, run.event)
    lines: list[Entry | Text] = [acknowledged_count(work, run), *_not_heard(work, run, reader)]
    for checklist in checklists(work, run).values():
        noted = [
            number for number in checklist.steps if number in checklist.ticks or checklist.comments_on(number)
        ]
        to_do = [number for number in checklist.open_steps if number not in checklist.ticks]
        lines += ["", dotted(heading(checklist), _in_whose_hands(run, staff, checklist))]
        lines += [step_line(checklist, number) for number in noted if number not in to_do[:1]]
        lines += [labelled(_("Next step"), step_line(checklist, number)) for number in to_do[:1]]
        lines.append(held_line(work, run, checklist))
    buttons = [
        CentreTap.OVERRIDE.button(_("Go on without a signal…"), run) if closed_gates(work, run) else None,
        CentreTap.ASSIGN.button(_("Reassign a role…"), run.event),
    ]
    return Card(
        _("Progress: {phase} · {event}", phase=run.phase, event=event_name(run.event)), lines, buttons
    )


@live_card("evacuation_silent", PhaseRun)
def silent_card(work: Work, reader: Member | None, run: PhaseRun) -> Card:
    lines = _not_heard(work, run, reader, mark_first=True)
    if not lines:
        return Card(_("Nobody is left to phone: {event}", event=event_name(run.event)))
    staff = staff_in(work, run.event)
    centre = centre_name(run.event.group)
    lines += [
        labelled(one.name, _in_whose_hands(run, staff, one))
        for one in checklists(work, run).values()
        if one.role and not staff.holders(one.role)
    ]
    if run.event.hushed:
        return Card(_("⚠️ {phase}, {centre}: some have not answered", phase=run.phase, centre=centre), lines)
    return Card(
        _("📞 {phase}, {centre}: phone those who have not answered", phase=run.phase, centre=centre), lines
    )


def exposure_card(run: PhaseRun, staff: Staff, *, for_a_lead: bool) -> Card:
    title = _(
        "🚨 {centre}: the hazard is expected at {time}, and not everyone is out.",
        centre=centre_name(run.event.group),
        time=Hour(run.exposure_at),
    )
    if not for_a_lead:
        return Card(title, [_("In immediate danger, get to safety without waiting for Rappel.")])
    order = CentreTap.ORDER.button(_("Immediate evacuation…"), Phase.IMMEDIATE, run.event)
    return Card(title, [labelled(_("Unknown, possibly inside"), staff.maybe_inside)], [order])


def _in_whose_hands(run: PhaseRun, staff: Staff, checklist: Checklist) -> Text:
    if checklist.at_backup_site:
        return checklist.carriers(staff) or _("nobody has said that they are coming")
    if checklist.role is None:
        return None
    names = people(run.event, checklist.carriers(staff))
    return names if staff.holders(checklist.role) else _("nobody reachable, so {names}", names=names)


def _not_heard(
    work: Work, run: PhaseRun, reader: Member | None, *, mark_first: bool = False
) -> list[Entry | Text]:
    others = [member for member in silent(work, run) if member is not reader]
    if others and run.event.hushed:
        return [DO_NOT_PHONE, *(spaced("⏳", member) for member in others)]
    waiting = {one.member: one for kind in ASKED_ORDERS for one in open_questions(work, kind, run)}
    fates = reached.of_questions(work, waiting.values())
    return [
        Entry(
            spaced(
                "⚠️" if fates[member].is_missed else "⏳",
                dotted(
                    name_and_phone(member), news_of(work, run, waiting[member]), fate(work, fates[member])
                ),
            ),
            [
                CentreTap.REACHED.button(
                    _("I reached {name}", name=member),
                    run,
                    member,
                    style="success" if mark_first and member is others[0] else None,
                )
            ],
        )
        for member in others
    ]
