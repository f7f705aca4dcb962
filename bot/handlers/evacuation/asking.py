"""Holds the questions and preview lines that a centre's orders share."""

from collections.abc import Callable

from bot.cards.common import labelled, told
from bot.cards.evacuation.words import centre_name, to_phone
from bot.cards.reached import detour_lines
from bot.conversation.declaration import Ask, Choice, Context
from bot.conversation.kinds import OneOf, Words
from bot.engine.exercises import running_for
from bot.engine.fallback.reached import prospects
from bot.engine.work import Refusal, Work
from bot.flows.evacuation import phases, relief
from bot.flows.forecast import forecast
from bot.rules.accountability import can_be_paged
from bot.rules.desks import centre_of
from bot.rules.evacuation.staff import staff_of
from bot.rules.evacuation.state import AUTHORITIES, EMERGENCIES, PAGING_NEXT_SHIFT, standing_event
from bot.wording import Text, _, ngettext
from db.models import CentreEvent, Member, Phase

MOST_NAMED = 10  # the lead's list has them all, once the order has gone


def event_of(context: Context) -> CentreEvent | None:
    return standing_event(context.work, centre_of(context.member))


def emergency_now(work: Work) -> str:
    """Return a token for the emergency in force, or an empty string. An order's draft carries it."""
    event = standing_event(work, centre_of(work.member))
    return f"{event.run.id}:{event.hushed}" if event and (event.phase in EMERGENCIES or event.hushed) else ""


def must_not_be_overtaken(work: Work, drafted_in: str, phase: Phase) -> None:
    """Refuse an order that was drafted before the present emergency, which it must never end."""
    event = standing_event(work, centre_of(work.member))
    if event and event.phase != phase and emergency_now(work) not in ("", drafted_in):
        raise Refusal(_("Nothing was sent: an emergency began meanwhile. Read /status, then order again."))


def titled(what: Text) -> Callable[[Context], Text]:
    return lambda context: _("{what}, {centre}", what=what, centre=centre_name(centre_of(context.member)))


def paging(context: Context, order: Callable[[Work], object]) -> Text:
    """Return the line that counts whom this order would page, or why it would be refused."""
    effects = forecast(context.work, None, order)
    return effects.refusal or told(len(effects.paged))


def _paged(context: Context, phase: Phase, order: Callable[[Work], object] | None) -> list[Member]:
    """Return whom an order pages. An emergency goes to all, and must not rest on a trial that could fail."""
    if order or phase not in EMERGENCIES:
        details = phases.Details(authority="police")
        effects = forecast(context.work, None, order or (lambda trial: phases.order(trial, phase, details)))
        if not effects.refusal:
            return effects.paged
    everyone = phases.recipients(context.work, centre_of(context.member), event_of(context), phase)
    return [member for member in everyone if member is not context.member]


def next_shift_line(context: Context, phase: Phase) -> Text:
    """Return whom the order pages to the backup site, if it is one that does."""
    if phase not in PAGING_NEXT_SHIFT:
        return None
    staff = staff_of(context.work, centre_of(context.member), event_of(context))
    paged = [
        one for one in relief.next_shift_of(context.work, staff, phase) if can_be_paged(context.work, one)
    ]
    if paged:
        return labelled(
            _("Paged to open the backup site"), [*paged[:MOST_NAMED], "…" if paged[MOST_NAMED:] else None]
        )
    if phase in EMERGENCIES:
        return _("⚠️ Nobody is known to be off site, so nobody is paged to the backup site yet.")
    return _("⚠️ Rappel can reach nobody of the next shift. Call them yourself.")


def reach(
    context: Context, phase: Phase, *, quietly: bool = False, order: Callable[[Work], object] | None = None
) -> list[Text]:
    """Return the lines that count whom a phase pages. `order` is what is done, if not ordering that phase."""
    event = event_of(context)
    others = _paged(context, phase, order)
    expected = prospects(context.work, others)
    lost = [one.member for one in expected if one.is_hopeless]
    quietly = quietly or (event is not None and event.hushed)
    amid_exercise = context.work.exercise is None and running_for(context.work, [context.member])
    return [
        ("⚠️", _("REAL, NOT AN EXERCISE")) if amid_exercise else None,
        told(len(others)),
        *detour_lines(context.work, expected),
        ngettext("⚠️ {count} cannot be reached", "⚠️ {count} cannot be reached", len(lost)) if lost else None,
        *(member if quietly else to_phone(member) for member in lost[:MOST_NAMED]),
        "…" if lost[MOST_NAMED:] else None,
    ]


def ask_hazard(*, on_request: bool) -> Ask:
    return Ask(
        "hazard", _("Hazard"), _("What is the hazard, and where?"), Words(), ["alea"], on_request=on_request
    )


def ask_authority(phase: Phase) -> Ask:
    words = {"police": ["police"], "fire": ["fire", "pompiers", "incendie"]}
    return Ask(
        "authority",
        _("On the order of"),
        _("Only police or fire end a lockdown. Which of them gave the order?"),
        OneOf(lambda context: [Choice(label, key, words=words[key]) for key, label in AUTHORITIES.items()]),
        when=lambda context: phases.needs_authority(event_of(context), phase),
        required=True,
    )


def _sites(context: Context) -> list[Choice]:
    return [
        Choice(site, site) for site in phases.plan_in_force(context.work, centre_of(context.member)).sites
    ]


def ask_site(*, urgent: bool) -> Ask:
    """Return the question of the backup site. In an emergency it is assumed, and changed on the preview."""
    return Ask(
        "site",
        _("Backup site"),
        _("Which backup site?"),
        OneOf(_sites),
        when=lambda context: len(_sites(context)) > 1,
        on_request=urgent,
        required=not urgent,
    )
