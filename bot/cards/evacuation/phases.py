"""Draws the card that each staff member holds during a phase: the order, then their checklists."""

from bot.cards.common import labelled
from bot.cards.evacuation.checklist import entries
from bot.cards.evacuation.titles import title
from bot.cards.evacuation.words import (
    DO_NOT_PHONE,
    CentreTap,
    centre_name,
    hazard_lines,
    meeting_lines,
    person,
    to_phone,
)
from bot.engine.card import Button, ButtonRow, Card, Entry, live_card
from bot.engine.chase import latest_questions
from bot.engine.work import Work
from bot.rules.desks import is_reachable
from bot.rules.evacuation import events
from bot.rules.evacuation.checklists import Checklist, carried_by, checklists
from bot.rules.evacuation.plan import plan_of
from bot.rules.evacuation.staff import Staff, staff_in
from bot.rules.evacuation.state import (
    ASKED_ORDERS,
    AUTHORITIES,
    ENDINGS,
    EVACUATIONS,
    LOCKDOWNS,
    PAGING_NEXT_SHIFT,
    is_replaced,
    silent,
)
from bot.wording import Bold, Hour, Instruction, Text, _, dotted, spaced
from db.models import Member, Phase, PhaseRun, Question, Whereabouts


@live_card("evacuation_phase", PhaseRun)
def phase_card(work: Work, reader: Member | None, run: PhaseRun) -> Card:
    if run.is_over:
        return ended(work, run)
    event = run.event
    staff = staff_in(work, event)
    lists = checklists(work, run)
    asked = reader in silent(work, run)
    mine = carried_by(lists, staff, reader)
    away = staff.is_away(reader)
    leads = reader in staff.leads
    lines: list[Entry | Text] = [*_order_lines(work, run, away=away), _own_state(work, run, staff, reader)]
    if leads:
        lines += _lead_lines(work, run, staff)
        lines.append(
            dotted(*(spaced(one.name, f"{len(one.ticks)}/{len(one.steps)}") for one in lists.values()))
        )
    # These are entries, so that they stand above the checklist's buttons.
    lines += _answers(run, staff, reader, asked=asked)
    if mine:
        lines += [
            _inherited(staff, reader, mine),
            *entries(work, run, staff, reader, mine, mark_next=not asked),
        ]
    elif not away:
        lines.append(_("You have no steps to tick. Follow the lead's instructions."))
    buttons: list[ButtonRow] = [_way_out(run, staff, reader)]
    buttons.append(
        [
            CentreTap.COMMENT.button(_("Comment…"), run) if mine else None,
            CentreTap.PROGRESS.button(_("Progress"), event) if leads else None,
        ]
    )
    if leads:
        buttons.append([CentreTap.MENU.button(_("Orders…"), event), *_ending(run)])
    return Card(title(work, run, mine, away=away), lines, buttons)


def _order_lines(work: Work, run: PhaseRun, *, away: bool) -> list[Text]:
    event = run.event
    notice = plan_of(run.event).notice(run.phase)
    lines: list[Text] = [Instruction(Bold(notice)) if notice and not away else None]
    if event.hushed:
        quiet = _("Rappel makes no sound on your phone. Mute it too, vibration included.")
        lines.append(DO_NOT_PHONE if away else None if event.operation.exercise else quiet)
    elif run.phase == Phase.ALERT:
        lines.append(_("In immediate danger, get to safety without waiting for Rappel."))
    lines += map(Instruction, hazard_lines(work, event))
    if run.phase != Phase.ALERT:
        who = person(event, run.ordered_by)
        by = (
            _("Cancelled by {name}", name=who)
            if run.phase == Phase.CANCELLATION
            else _("Ordered by {name}", name=who)
        )
        lines.append(dotted(by, Hour(run.started_at)))
    lines.append(labelled(_("On the order of"), AUTHORITIES.get(run.authority or "")))
    lines.append(labelled(_("Reason"), run.reason))
    if run.phase in (*EVACUATIONS, *PAGING_NEXT_SHIFT):
        lines += meeting_lines(run)
    lines.append(labelled(_("Exposure expected"), Hour(run.exposure_at)) if run.exposure_at else None)
    lines.append(labelled(_("Transfer at the shift change"), Hour(run.shift_at)) if run.shift_at else None)
    return [*lines, labelled(_("Operation"), event.operation.number)]


def _lead_lines(work: Work, run: PhaseRun, staff: Staff) -> list[Text]:
    fallback = _("⚠️ The centre's plan file has a fault, so this is an earlier or standard plan.")
    lines: list[Text] = [fallback if run.event.plan_is_fallback else None]
    if run.phase != Phase.CANCELLATION:
        return [*lines, acknowledged_count(work, run)]
    lost = [member for member in staff.expected if not is_reachable(member)]
    return [*lines, *(_("📞 Tell them by phone: {person}", person=to_phone(member)) for member in lost)]


def _answers(run: PhaseRun, staff: Staff, reader: Member | None, *, asked: bool) -> list[Entry]:
    seen = staff.seen.get(reader.id) if reader else None
    away = CentreTap.WHERE.button(_("I am not in the building"), run, Whereabouts.AWAY)
    if run.phase in LOCKDOWNS or (run.event.hushed and run.phase != Phase.IMMEDIATE):
        inside = CentreTap.WHERE.button(
            _("I am inside"), run, Whereabouts.INSIDE, style="success" if asked else None
        )
        buttons = [
            inside if asked or seen != Whereabouts.INSIDE else None,
            None if staff.is_away(reader) else away,
        ]
    else:
        can_be_away = run.phase == Phase.IMMEDIATE and not seen and not staff.is_away(reader)
        buttons = [
            CentreTap.ACKNOWLEDGE.main(_("Acknowledge"), run) if asked else None,
            away if can_be_away else None,
        ]
    return [Entry(None, [button]) for button in buttons if button]


def _way_out(run: PhaseRun, staff: Staff, reader: Member | None) -> ButtonRow:
    """Return the buttons for leaving the building, which show on every page whatever a gate holds."""
    if run.phase not in EVACUATIONS or reader not in staff.maybe_inside:
        return None
    if run.phase != Phase.IMMEDIATE:
        return CentreTap.WHERE.button(_("I have reached the backup site"), run, Whereabouts.OUT)
    leave = CentreTap.LEAVE.button(_("Leave now"), run, style="danger")
    return [leave, CentreTap.WHERE.button(_("I am out and safe"), run, Whereabouts.OUT)]


def _ending(run: PhaseRun) -> list[Button]:
    if run.phase in ENDINGS:
        return [CentreTap.CLOSE.button(_("Close the event…"), run.event)]
    return [CentreTap.CANCEL.button(_("Cancel the alert…"), run.event)] if run.phase == Phase.ALERT else []


def _inherited(staff: Staff, reader: Member | None, mine: list[Checklist]) -> Text:
    names: list[Text] = [
        one.name
        for one in mine
        if one.role and reader not in (*staff.holders(one.role), *staff.followers(one.role))
    ]
    notice = _("⚠️ Nobody is confirmed in these roles, so their tasks fall to you: {roles}.", roles=names)
    return notice if names else None


def _questions(work: Work, run: PhaseRun) -> dict[Member, Question]:
    return {member: one for kind in ASKED_ORDERS for member, one in latest_questions(work, kind, run).items()}


def acknowledged_count(work: Work, run: PhaseRun) -> Text:
    asked = [one for one in _questions(work, run).values() if not one.member.removed_at]
    # Silence on a later signal or hand-over takes back no acknowledgement. A new hazard is asked of all anew.
    added = events.recorded(work, run.event, events.HAZARD_ADDED)
    since = max((entry.recorded_at for entry in added if entry.recorded_at >= run.started_at), default=None)
    given = (
        Question.kind.in_(ASKED_ORDERS),
        Question.subject_id == run.id,
        Question.answered_by_id.is_not(None),
    )
    earlier = {
        one.member for one in work.all(Question, *given, *([Question.closed_at > since] if since else []))
    }
    answered = [question for question in asked if question.answered_by or question.member in earlier]
    return _("Acknowledged by {count} of {total}.", count=len(answered), total=len(asked)) if asked else None


def _own_state(work: Work, run: PhaseRun, staff: Staff, reader: Member | None) -> Text:
    if reader and reader.id in staff.seen:
        return _("You are recorded as {whereabouts}.", whereabouts=staff.seen[reader.id])
    if staff.is_away(reader):
        return _("You are marked off shift. If you are at the centre: /shift on")
    question = _questions(work, run).get(reader) if reader else None
    if question is None or question.answered_by is None:
        return None
    time = Hour(question.closed_at)
    if question.answered_by is reader:
        return _("✅ You acknowledged ({time}).", time=time)
    return _("✅ {name} recorded reaching you ({time}).", name=question.answered_by, time=time)


def ended(work: Work, run: PhaseRun) -> Card:
    """Draw the card of a phase that is over. It must never read as an all-clear during a later event."""
    event = run.event
    operation = run.operation
    if is_replaced(work, event):
        replaced = _("⚠️ A newer alert has replaced {number}.", number=operation.number)
        return Card(replaced, [_("/status shows what is open.")])
    centre = centre_name(event.group)
    if event.phase == Phase.CANCELLATION:
        heading = _("✅ Evacuation alert cancelled, {centre}.", centre=centre)
    elif operation.closed_at:
        heading = _("✅ Event {number} is closed.", number=operation.number)
    else:
        heading = _("⚠️ {centre}: the order has changed. Now: {phase}.", centre=centre, phase=event.phase)
    lines = [labelled(_("Reason"), event.run.reason), *hazard_lines(work, event)]
    if operation.closed_at:
        return Card(heading, [*lines, _("Event closed: {time}.", time=operation.closed_at)])
    return Card(heading, lines, [CentreTap.CHECKLIST.button(_("My checklist"), event)])
