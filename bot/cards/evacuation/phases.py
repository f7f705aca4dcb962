"""What each staff member holds during the alert, and after its cancellation."""

from bot.cards.common import labelled, short, with_phone
from bot.cards.evacuation.checklist import entries
from bot.cards.evacuation.words import CentreTap, centre_name, hazard_lines, hazards, to_phone
from bot.engine.card import ButtonRow, Card, Entry, live_card
from bot.engine.chase import latest_questions
from bot.engine.work import Work
from bot.rules.evacuation import events
from bot.rules.evacuation.staff import Staff, is_reachable, staff_of
from bot.rules.evacuation.state import ASKED_ALERT, at_centre, checklists, silent
from bot.wording import Hour, Text, _, dotted, spaced
from db.models import CentreEvent, Member, Phase


@live_card("evacuation_alert", CentreEvent)
def alert_card(work: Work, reader: Member | None, event: CentreEvent) -> Card:
    if event.phase != Phase.ALERT:
        return _ended(work, event)
    staff, asked = staff_of(work, event.group), reader in silent(work, event)
    *earlier, latest = hazards(work, event)
    centre, hazard = centre_name(event.group), short(latest.facts["hazard"]).rstrip(".!")
    title = (
        _(
            "🚨 Evacuation alert, {centre}, new hazard: {hazard}. Follow your checklist.",
            centre=centre,
            hazard=hazard,
        )
        if earlier
        else _(
            "🚨 Evacuation alert, {centre}: {hazard}. Follow your checklist.", centre=centre, hazard=hazard
        )
    )
    lines: list[Entry | Text] = [
        _("In immediate danger, get to safety without waiting for Rappel."),
        *hazard_lines(work, event),
        labelled(_("Operation"), event.operation.number),
        _acknowledgement(work, event, reader),
    ]
    if asked:  # as an entry, so that it stands above the checklist's buttons
        lines.append(Entry(None, [CentreTap.ACKNOWLEDGE.main(_("Acknowledge"), event)]))
    buttons: list[ButtonRow] = []
    if reader in staff.leads:
        lines += [acknowledged_count(work, event), _progress(work, event)]
        cancel = CentreTap.CANCEL.button(_("Cancel the alert…"), event)
        buttons.append([CentreTap.PROGRESS.button(_("Progress"), event), cancel])
    return Card(title, [*lines, *_tasks(work, event, staff, reader, mark_next=not asked)], buttons)


@live_card("evacuation_cancellation", CentreEvent)
def cancellation_card(work: Work, reader: Member | None, event: CentreEvent) -> Card:
    if event.operation.closed_at:
        return _ended(work, event)
    staff, centre = staff_of(work, event.group), centre_name(event.group)
    lists = checklists(work, event)
    title = (
        _("✅ Evacuation alert cancelled, {centre}. Follow your cancellation checklist.", centre=centre)
        if any(lists[role].steps for role in staff.duties(reader))
        else _("✅ Evacuation alert cancelled, {centre}.", centre=centre)
    )
    lines: list[Entry | Text] = [*_cancellation_lines(work, event)]
    buttons: list[ButtonRow] = []
    if reader in staff.leads:
        lost = [member for member in staff.everyone if not is_reachable(member)]
        lines += [_("📞 Tell them by phone: {person}", person=to_phone(member)) for member in lost]
        lines.append(_progress(work, event))
        close = CentreTap.CLOSE.button(_("Close the event…"), event)
        buttons.append([CentreTap.PROGRESS.button(_("Progress"), event), close])
    return Card(title, [*lines, *_tasks(work, event, staff, reader, mark_next=True)], buttons)


PHASE_CARDS = {Phase.ALERT: alert_card, Phase.CANCELLATION: cancellation_card}


def acknowledged_count(work: Work, event: CentreEvent) -> Text:
    asked = [one for one in latest_questions(work, ASKED_ALERT, event).values() if not one.member.removed_at]
    answered = [question for question in asked if question.answered_by]
    return _("Acknowledged by {count} of {total}.", count=len(answered), total=len(asked))


def _acknowledgement(work: Work, event: CentreEvent, reader: Member | None) -> Text:
    question = latest_questions(work, ASKED_ALERT, event).get(reader) if reader else None
    if question is None or question.answered_by is None:
        return None
    time = Hour(question.closed_at)
    if question.answered_by is reader:
        return _("✅ You acknowledged ({time}).", time=time)
    return _("✅ {name} recorded reaching you ({time}).", name=question.answered_by, time=time)


def _progress(work: Work, event: CentreEvent) -> Text:
    lists = [one for one in checklists(work, event).values() if one.steps]
    return dotted(*(spaced(one.role, f"{len(one.ticks)}/{len(one.steps)}") for one in lists))


def _tasks(
    work: Work, event: CentreEvent, staff: Staff, reader: Member | None, *, mark_next: bool
) -> list[Entry | Text]:
    lists = checklists(work, event)
    mine = [lists[role] for role in staff.duties(reader) if lists[role].steps]
    if not mine:
        return [_("You have no steps to tick. Follow the lead's instructions.")]
    inherited = [one.role for one in mine if not staff.holders(one.role)]
    notice = _("⚠️ Nobody reachable holds these roles, so their tasks fall to you: {roles}.", roles=inherited)
    return [notice if inherited else None, *entries(event, staff, reader, mine, mark_next=mark_next)]


def _cancellation_lines(work: Work, event: CentreEvent) -> list[Text]:
    entry = events.recorded(work, event, events.CANCELLED)[-1]
    return [
        dotted(_("Cancelled by {name}", name=with_phone(entry.actor)), Hour(entry.said_at)),
        labelled(_("Reason"), entry.facts["reason"]),
        *(labelled(_("Hazard"), one.facts["hazard"]) for one in hazards(work, event)),
        labelled(_("Operation"), event.operation.number),
    ]


def _ended(work: Work, event: CentreEvent) -> Card:
    """A card whose phase is over. It must never read as an all-clear during a later alert."""
    operation, lines = event.operation, _cancellation_lines(work, event)
    if work.first(CentreEvent, at_centre(event.group), CentreEvent.id > event.id):
        title = _("⚠️ A newer alert has replaced {number}.", number=operation.number)
        return Card(title, [_("/status shows what is open.")])
    title = _("✅ Evacuation alert cancelled, {centre}.", centre=centre_name(event.group))
    if operation.closed_at:
        return Card(title, [*lines, _("Event closed: {time}.", time=operation.closed_at)])
    return Card(title, lines, [CentreTap.CHECKLIST.button(_("My checklist"), event)])
