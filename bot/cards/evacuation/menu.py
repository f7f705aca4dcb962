"""Draws the menus of /evacuation and /shift."""

from bot.cards.common import labelled
from bot.cards.evacuation.words import CentreTap, centre_name, event_name, hazard_lines
from bot.engine.card import ButtonRow, Card
from bot.engine.work import Work
from bot.rules.desks import centre_of
from bot.rules.evacuation.plan import Plan
from bot.rules.evacuation.staff import Staff
from bot.rules.evacuation.state import ENDINGS, EVACUATIONS, MAY_FOLLOW
from bot.wording import Hour, Text, _
from db.models import CentreEvent, Phase, ShiftMark


def menu_card(work: Work, event: CentreEvent | None, *, leads: bool) -> Card:
    standing = event if event and event.phase not in ENDINGS else None
    phase = standing.phase if standing else None
    buttons: list[ButtonRow] = [
        CentreTap.CHECKLIST.main(_("My checklist"), event) if event else None,
        CentreTap.RAISE.button(_("Add a hazard") if standing else _("Raise an alert…"), event),
    ]
    orders = {
        Phase.IMMEDIATE: _("Immediate evacuation…"),
        Phase.SCENARIO_A: _("Planned evacuation…"),
        Phase.CARRIER_LOSS: _("Loss of 9-1-1 service…"),
        Phase.RETURN: _("Return to the centre…"),
    }
    buttons.append(CentreTap.LOCKDOWN.button(_("Lockdown…"), event))
    if leads:
        buttons += [
            CentreTap.ORDER.button(label, order, event)
            for order, label in orders.items()
            if (phase in MAY_FOLLOW[order] if order in MAY_FOLLOW else phase != order)
        ]
    if event is None:
        title = _("{centre}: what is happening?", centre=centre_name(centre_of(work.member)))
        return Card(title, buttons=[*buttons, CentreTap.BOOKLET.button(_("My booklet (PDF)"))])
    if leads:
        buttons += [
            CentreTap.ROLL_CALL.button(_("Roll call"), event.run) if phase in EVACUATIONS else None,
            CentreTap.CANCEL.button(_("Cancel the alert…"), event) if standing else None,
            None if standing else CentreTap.CLOSE.button(_("Close the event…"), event),
            [
                CentreTap.PROGRESS.button(_("Progress"), event),
                CentreTap.ASSIGN.button(_("Reassign a role…"), event),
            ],
            paper_buttons(event),
        ]
    title = _("{phase} · {event}. What do you want to do?", phase=event.phase, event=event_name(event))
    return Card(title, hazard_lines(work, event), buttons)


def paper_buttons(event: CentreEvent) -> ButtonRow:
    return [CentreTap.LOG.button(_("Log (PDF)"), event), CentreTap.REPORT.button(_("Report (PDF)"), event)]


def shift_card(work: Work, plan: Plan, staff: Staff, mark: ShiftMark | None) -> Card:
    if mark is None:
        title = _("You are not marked on or off shift, so you count as possibly inside.")
    elif mark.on_shift:
        title = _("You are on shift until {time}.", time=Hour(mark.lapses_at))
    else:
        title = _("You are off shift and out of the building until {time}.", time=Hour(mark.lapses_at))
    duties: list[Text] = [plan.name(role) for role in staff.duties(work.member)]
    lines = [
        _("If you go into the building, mark yourself on: a lockdown would make your phone ring.")
        if mark and not mark.on_shift
        else labelled(_("Your tasks in an event"), duties),
        labelled(_("On shift"), [member for member in staff.everyone if staff.marks.get(member.id)]),
    ]
    buttons = [
        None if mark and mark.on_shift else CentreTap.SHIFT.button(_("I am on shift"), True),
        None
        if mark and not mark.on_shift
        else CentreTap.SHIFT.button(_("I am off shift, out of the building"), False),
    ]
    return Card(title, lines, buttons)
