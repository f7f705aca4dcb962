"""Draws the page to the next shift, and the lead's list of their answers."""

from bot.cards.common import labelled
from bot.cards.evacuation.words import DO_NOT_PHONE, CentreTap, centre_name, person, site_line, to_phone_about
from bot.engine.card import Card, Entry, live_card
from bot.engine.work import Work
from bot.rules.evacuation.state import ASKED_RELIEF, EMERGENCIES, asked, is_replaced
from bot.wording import Hour, Text, _, dotted, spaced
from db.models import Member, Phase, PhaseRun, ReliefAnswer


def answers(work: Work, run: PhaseRun) -> dict[Member, bool]:
    found = work.all(ReliefAnswer, run_id=run.id)
    return {work.get(Member, answer.member_id): answer.coming for answer in found}


def _over(work: Work, run: PhaseRun, paged_anew: bool = True) -> Card:
    centre = centre_name(run.event.group)
    if is_replaced(work, run.event):
        return Card(
            _("⚠️ {centre}: new alert. The page to the next shift is withdrawn.", centre=centre),
            [_("/status shows what is open.")],
        )
    if run.operation.closed_at:
        return Card(_("✅ Event {number} is closed.", number=run.operation.number))
    if run.event.run.paged_at and paged_anew:
        return Card(_("{centre}: a newer page replaces this one.", centre=centre))
    return Card(
        _(
            "⚠️ {centre}: the page to the next shift is withdrawn. Now: {phase}.",
            centre=centre,
            phase=run.event.phase,
        ),
        [_("Ask the lead where to report: {name}", name=person(run.event, run.event.run.ordered_by))],
    )


@live_card("evacuation_relief", PhaseRun)
def relief_card(work: Work, reader: Member | None, run: PhaseRun) -> Card:
    if run.is_over:
        now = run.event.run
        return _over(work, run, reader in (*asked(work, now, ASKED_RELIEF), *answers(work, now)))
    centre = centre_name(run.event.group)
    time = Hour(run.shift_at)
    if run.phase == Phase.RETURN:
        title = _("🔔 Next shift, {centre}: report to the centre itself at {time}.", centre=centre, time=time)
    elif run.shift_at:
        title = _(
            "🔔 Next shift, {centre}: go straight to the backup site for {time}.", centre=centre, time=time
        )
    else:
        title = _("🚨 Next shift, {centre}: go and open the backup site now.", centre=centre)
    coming = answers(work, run).get(reader) if reader else None
    lines: list[Text] = [
        dotted(run.phase, run.operation.number),
        None if run.phase == Phase.RETURN else site_line(run),
        _("Do not go to the centre.") if run.phase in EMERGENCIES else None,
        None if coming is None else _("✅ You are expected.") if coming else _("You are not expected."),
    ]
    buttons = [
        CentreTap.RELIEF.button(_("I will be there"), run, True, style="success" if coming is None else None)
        if not coming
        else None,
        CentreTap.RELIEF.button(_("Not my shift, or I cannot"), run, False) if coming is not False else None,
    ]
    return Card(title, lines, buttons)


@live_card("evacuation_relief_answers", PhaseRun)
def answers_card(work: Work, reader: Member | None, run: PhaseRun) -> Card:
    if run.is_over:
        return _over(work, run)
    answered = answers(work, run)
    waiting = asked(work, run, ASKED_RELIEF)
    numbers = to_phone_about(work, run, ASKED_RELIEF)
    coming = [member for member in answered if answered[member]]
    title = _(
        "Next shift, {centre}: {coming} coming, {silent} without an answer",
        centre=centre_name(run.event.group),
        coming=len(coming),
        silent=len(waiting),
    )
    lines: list[Entry | Text] = [
        labelled(_("Coming"), coming),
        labelled(_("Not expected"), [member for member in answered if not answered[member]]),
        DO_NOT_PHONE if run.event.hushed else None,
    ]
    lines += [
        Entry(
            spaced("⏳", member if run.event.hushed else numbers[member]),
            [
                CentreTap.RELIEF_FOR.button(_("{name} is coming", name=member), run, member, True),
                CentreTap.RELIEF_FOR.button(_("Not coming"), run, member, False),
            ],
        )
        for member in waiting
        if member is not reader
    ]
    if reader in waiting:
        lines.append(_("⏳ You have not answered yourself."))
    if not answered and not waiting:
        lines.append(_("⚠️ Nobody is known to be off site, so nobody was paged yet."))
    return Card(title, lines)
