"""Words the first line of a phase's card, which is all that a lock screen shows."""

from bot.cards.common import short
from bot.cards.evacuation.words import centre_name, hazards
from bot.engine.work import Work
from bot.rules.evacuation import events
from bot.rules.evacuation.checklists import Checklist, gate_states
from bot.rules.evacuation.plan import plan_of
from bot.rules.evacuation.state import CRIMINAL, EMERGENCIES, LOCKDOWNS
from bot.wording import Text, _
from db.models import Phase, PhaseRun


def title(work: Work, run: PhaseRun, mine: list[Checklist], *, away: bool) -> Text:
    centre = centre_name(run.event.group)
    phase = run.phase
    if any(one.at_backup_site for one in mine):
        return _(
            "🚨 {phase}, {centre}. Stay away from the building, and open the backup site.",
            phase=phase,
            centre=centre,
        )
    if away and (phase in EMERGENCIES or run.event.hushed):
        return _("🚨 {phase}, {centre}. Stay away from the building.", phase=phase, centre=centre)
    if phase == Phase.CANCELLATION:
        if not mine:
            return _("✅ Evacuation alert cancelled, {centre}.", centre=centre)
        return _(
            "✅ Evacuation alert cancelled, {centre}. Follow your cancellation checklist.", centre=centre
        )
    if phase == Phase.ALERT:
        return _alert(work, run)
    if news := _news(work, run, mine):
        sign = "🚨" if phase in EMERGENCIES else "🔔"
        return _("{sign} {phase}, {centre}. {news}", sign=sign, phase=phase, centre=centre, news=news)
    if phase in CRIMINAL:
        return _("🚨 {phase}, {centre}. Hide and keep quiet.", phase=phase, centre=centre)
    if phase in LOCKDOWNS:
        return _("🚨 {phase}, {centre}. Stay inside.", phase=phase, centre=centre)
    if phase == Phase.IMMEDIATE:
        return _(
            "🚨 Immediate evacuation, {centre}. Follow your steps; if in danger, leave now.", centre=centre
        )
    if not mine:
        return _("🔔 {phase}, {centre}.", phase=phase, centre=centre)
    return _("🔔 {phase}, {centre}. Follow your checklist.", phase=phase, centre=centre)


def _alert(work: Work, run: PhaseRun) -> Text:
    *earlier, latest = hazards(work, run.event)
    centre = centre_name(run.event.group)
    hazard = short(latest.facts["hazard"]).rstrip(".!")
    if run.event.hushed:
        return _(
            "🚨 Silent alert, {centre}: {hazard}. Take cover and keep quiet.", centre=centre, hazard=hazard
        )
    if earlier:
        return _(
            "🚨 Evacuation alert, {centre}, new hazard: {hazard}. Follow your checklist.",
            centre=centre,
            hazard=hazard,
        )
    return _("🚨 Evacuation alert, {centre}: {hazard}. Follow your checklist.", centre=centre, hazard=hazard)


def _news(work: Work, run: PhaseRun, mine: list[Checklist]) -> Text:
    """Return the latest news: a hazard added, or a signal that released a step still to be done."""
    states = gate_states(work, run)
    gates = plan_of(run.event).gates
    news = [
        (one.recorded_at, _("New hazard: {hazard}", hazard=short(one.facts["hazard"])))
        for one in events.recorded(work, run.event, events.HAZARD_ADDED)
        if one.recorded_at > run.started_at
    ]
    for checklist in mine:
        for number in set(checklist.open_steps).intersection(checklist.left):
            state = states.get(checklist.steps[number].wait or "")
            if state and state.opened_at:
                words = gates[state.gate].words
                overridden = _("Go on without waiting for: {gate}.", gate=words)
                news.append(
                    (
                        state.opened_at,
                        overridden if state.override_reason else _("{gate}: go on.", gate=words),
                    )
                )
    return max(news, key=lambda one: one[0])[1] if news else None
