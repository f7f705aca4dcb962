"""Draws the roll call: the question that each person gets, and the lead's count."""

from bot.cards.common import labelled
from bot.cards.evacuation.phases import ended
from bot.cards.evacuation.words import (
    DO_NOT_PHONE,
    CentreTap,
    centre_name,
    meeting_lines,
    to_phone,
    to_phone_about,
)
from bot.engine.card import Card, Entry, live_card
from bot.engine.work import Work
from bot.rules.evacuation.staff import Staff, staff_in
from bot.rules.evacuation.state import ASKED_ROLL_CALL, EVACUATIONS, maydays_at
from bot.wording import ByMedium, Text, _, ngettext, spaced
from db.models import Member, PhaseRun, Whereabouts


@live_card("evacuation_roll_call", PhaseRun)
def roll_call_card(work: Work, reader: Member | None, run: PhaseRun) -> Card:
    if run.is_over:
        return ended(work, run)
    staff = staff_in(work, run.event)
    centre = centre_name(run.event.group)
    if reader and reader not in staff.maybe_inside:
        seen = staff.seen.get(reader.id, Whereabouts.AWAY)
        undo = CentreTap.WHERE.button(_("I am still inside"), run, Whereabouts.INSIDE)
        return Card(_("You are recorded as {whereabouts}.", whereabouts=seen), meeting_lines(run), [undo])
    return Card(
        _("🚨 Roll call, {centre}: leave by a safe exit, then answer.", centre=centre),
        [
            *meeting_lines(run),
            None
            if run.operation.exercise
            else ByMedium(
                _("You can also type /evacuation out. If you are trapped, write MAYDAY."),
                _("If you are trapped, call 9-1-1."),
            ),
        ],
        [
            CentreTap.WHERE.main(_("I am out and safe"), run, Whereabouts.OUT),
            CentreTap.WHERE.button(_("I am not in the building"), run, Whereabouts.AWAY)
            if reader and not staff.marks.get(reader.id)
            else None,
        ],
    )


@live_card("evacuation_count", PhaseRun)
def count_card(work: Work, reader: Member | None, run: PhaseRun) -> Card:
    if run.is_over:
        return ended(work, run)
    staff = staff_in(work, run.event)
    centre = centre_name(run.event.group)
    away = [member for member in staff.everyone if staff.is_away(member)]
    in_trouble = [one.subject for one in maydays_at(work, run.event) if one.subject in staff.everyone]
    mayday = _("🆘 MAYDAY still open for {names}", names=in_trouble) if in_trouble else None
    if run.phase in EVACUATIONS:
        return _leaving(work, run, staff, reader, labelled(_("Not in the building"), away), mayday)
    inside = [member for member in staff.maybe_inside if member.id in staff.seen]
    unknown = [member for member in staff.maybe_inside if member not in inside]
    title = ngettext(
        "⚠️ Lockdown, {centre}: {count} person is not located",
        "⚠️ Lockdown, {centre}: {count} people are not located",
        len(unknown),
        centre=centre,
    )
    lines = [
        mayday,
        DO_NOT_PHONE if run.event.hushed else None,
        labelled(_("Unknown, possibly inside"), unknown),
        labelled(_("Inside"), inside),
        labelled(_("Out and safe"), [one for one in staff.expected if one not in staff.maybe_inside]),
        labelled(_("Not in the building"), away),
        _("Give this list to the police or the fire service."),
    ]
    return Card(title if unknown else _("Lockdown, {centre}: everyone is located", centre=centre), lines)


def _leaving(
    work: Work, run: PhaseRun, staff: Staff, reader: Member | None, away: Text, mayday: Text
) -> Card:
    missing = staff.maybe_inside
    centre = centre_name(run.event.group)
    safe = [labelled(_("Out and safe"), [member for member in staff.expected if member not in missing]), away]
    if mayday and not missing:
        return Card(mayday, safe)
    if not missing:
        visitors = _("Rappel counts only staff. Check on visitors too.")
        return Card(
            _("✅ Roll call complete, {centre}: everyone is accounted for", centre=centre), [*safe, visitors]
        )
    title = ngettext(
        "⚠️ Roll call, {centre}: {count} person is not accounted for",
        "⚠️ Roll call, {centre}: {count} people are not accounted for",
        len(missing),
        centre=centre,
    )
    numbers = to_phone_about(work, run, ASKED_ROLL_CALL)
    lines: list[Entry | Text] = [mayday, DO_NOT_PHONE if run.event.hushed else None]
    lines += [
        Entry(
            spaced("⏳", member if run.event.hushed else numbers.get(member) or to_phone(member)),
            [CentreTap.SEEN_OUT.button(_("{name} is safe", name=member), run, member)],
        )
        for member in missing
        if member is not reader
    ]
    if reader in missing:
        own = CentreTap.WHERE.main(_("I am out and safe"), run, Whereabouts.OUT)
        lines.append(Entry(_("⏳ You have not answered yourself."), [own]))
    return Card(title, [*lines, *safe, _("Do not go back in. Tell the responding officer who is missing.")])
