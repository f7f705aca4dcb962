"""Defines the alert and the orders, each of which shows what it will do and waits for a yes."""

from dataclasses import replace
from functools import partial
from typing import Any

from pydantic import BaseModel

from bot.cards.evacuation.words import event_name, hazard_lines
from bot.conversation.declaration import Ask, Choice, Context, Conversation, Nothing, Preview
from bot.conversation.kinds import OneOf, Words
from bot.conversation.said import Said
from bot.engine.work import Priority, Work
from bot.flows.evacuation import closing, phases
from bot.flows.evacuation.phases import Details
from bot.handlers.evacuation.asking import (
    ask_authority,
    ask_hazard,
    ask_site,
    event_of,
    must_not_be_overtaken,
    next_shift_line,
    paging,
    reach,
    titled,
)
from bot.parsing.evacuation import names_an_attacker
from bot.rules.desks import centre_of
from bot.rules.evacuation import silence
from bot.rules.evacuation.checklists import steps_left
from bot.rules.evacuation.staff import must_be_staff, staff_in
from bot.rules.evacuation.state import CRIMINAL, EVACUATIONS, PAGING_NEXT_SHIFT
from bot.wording import Text, _, ngettext, plain
from db.models import CentreEvent, Phase, PhaseRun


def _sound(work: Work, *, quietly: bool) -> Text:
    if work.exercise:
        return _("An exercise silences no phone.")
    if quietly:
        return _(
            "Rappel's messages will make no sound for those who may be inside. "
            "It cannot silence calls or other apps, so it tells them to mute their phones."
        )
    return _("⚠️ Phones will ring. If anyone is hiding, change the cause.")


class Alert(BaseModel):
    hazard: str
    silently: bool = False

    @property
    def is_silent(self) -> bool:
        return self.silently or names_an_attacker(self.hazard)


class Hazard(Words):
    def read(self, context: Context, said: Said) -> list[Any]:
        if names_an_attacker(said.text):  # the preview itself could give them away
            silence.set_quiet_spell(context.work, context.member, quiet=True)
        return super().read(context, said)


def _usual_hazards(context: Context) -> list[Choice]:
    reader = context.work.reader_for(context.member)
    usual = (_("Fire or smoke"), _("Gas leak"), _("Flooding"), _("Bomb threat"))
    return [Choice(one, plain(one, reader)) for one in usual]


def _preview_alert(context: Context, alert: Alert) -> Preview:
    event = event_of(context)
    order = partial(phases.raise_alert, hazard=alert.hazard, silently=alert.is_silent)
    lines = [
        *reach(context, event.phase if event else Phase.ALERT, quietly=alert.is_silent, order=order),
        _sound(context.work, quietly=True) if alert.is_silent or (event and event.hushed) else None,
        _("An alert tells staff to get ready. It orders nobody out, and calls no emergency service."),
    ]
    if alert.is_silent:
        return Preview(_("Warn everyone silently"), lines)
    if event:
        added = _("Alert {number} already stands. This hazard is added to it.", number=event.operation.number)
        return Preview(_("Add the hazard"), [added, *lines])
    return Preview(_("Raise the alert"), lines)


RAISE = Conversation(
    "evacuation_alert",
    titled(Phase.ALERT),
    Alert,
    [replace(ask_hazard(on_request=False), kind=Hazard(suggestions=_usual_hazards))],
    lambda work, alert, subject: phases.raise_alert(work, alert.hazard, silently=alert.is_silent),
    check=lambda work, subject: must_be_staff(work, centre_of(work.member)),
    preview=_preview_alert,
    carried=["silently"],
)


class Evacuation(BaseModel):
    hazard: str | None = None
    authority: str | None = None
    site: str | None = None
    drafted_in: str = ""


def _preview_evacuation(context: Context, order: Evacuation) -> Preview:
    event = event_of(context)
    rings = names_an_attacker(order.hazard or "") and not (event and event.hushed)
    lines = [
        *reach(context, Phase.IMMEDIATE),
        _("⚠️ Phones will ring. If anyone is hiding: /evacuation lockdown") if rings else None,
        _("Rappel calls no emergency service."),
    ]
    return Preview(_("Order the evacuation"), lines)


def _evacuate(work: Work, order: Evacuation, subject: None) -> None:
    if order.authority:  # their word was about the lockdown then in force
        must_not_be_overtaken(work, order.drafted_in, Phase.IMMEDIATE)
    phases.order(work, Phase.IMMEDIATE, Details(order.hazard, order.authority, site=order.site))


IMMEDIATE = Conversation(
    "evacuation_immediate",
    titled(Phase.IMMEDIATE),
    Evacuation,
    [ask_hazard(on_request=True), ask_authority(Phase.IMMEDIATE), ask_site(urgent=True)],
    _evacuate,
    check=lambda work, subject: phases.must_be_able_to_order(work, Phase.IMMEDIATE),
    preview=_preview_evacuation,
    priority=Priority.EMERGENCY,
    carried=["drafted_in"],
)


class Lockdown(BaseModel):
    kind: Phase
    hazard: str | None = None
    site: str | None = None
    drafted_in: str = ""


def _lock_down(work: Work, order: Lockdown, subject: None) -> None:
    if order.kind not in CRIMINAL:  # word of an attacker is never held back
        must_not_be_overtaken(work, order.drafted_in, order.kind)
    phases.order(work, order.kind, Details(order.hazard, site=order.site))


LOCKDOWN_KINDS = [
    Choice(_("Active shooter inside"), Phase.SHOOTER.value),
    Choice(_("Crime outside"), Phase.CRIME_OUTSIDE.value),
    Choice(_("Hazardous material"), Phase.HAZMAT.value),
    Choice(_("Our own order: possible crime"), Phase.OWN_CRIMINAL.value),
    Choice(_("Our own order: other cause"), Phase.OWN_OTHER.value),
]


def _preview_lockdown(context: Context, lockdown: Lockdown) -> Preview:
    event = event_of(context)
    quietly = lockdown.kind in CRIMINAL or bool(event and event.hushed)
    lines = [
        *reach(context, lockdown.kind, quietly=quietly),
        _sound(context.work, quietly=quietly),
        next_shift_line(context, lockdown.kind),
        _("Rappel calls no emergency service."),
    ]
    return Preview(_("Order the lockdown"), lines)


LOCKDOWN = Conversation(
    "evacuation_lockdown",
    titled(_("Lockdown")),
    Lockdown,
    [
        Ask("kind", _("Cause"), _("Lockdown: what is the cause?"), OneOf(lambda context: LOCKDOWN_KINDS)),
        ask_hazard(on_request=True),
        ask_site(urgent=True),
    ],
    _lock_down,
    check=lambda work, subject: phases.must_be_able_to_order(work, Phase.SHOOTER),
    preview=_preview_lockdown,
    priority=Priority.EMERGENCY,
    carried=["drafted_in"],
)


CARRIER_LOSS = Conversation(
    "evacuation_carrier_loss",
    titled(Phase.CARRIER_LOSS),
    Nothing,
    [],
    lambda work, nothing, subject: phases.order(work, Phase.CARRIER_LOSS, Details()),
    check=lambda work, subject: phases.must_be_able_to_order(work, Phase.CARRIER_LOSS),
    preview=lambda context, nothing: Preview(_("Tell the staff"), reach(context, Phase.CARRIER_LOSS)),
)


def _loose_ends(work: Work, event: CentreEvent | None) -> list[Text]:
    if event is None:
        return []
    missing = staff_in(work, event).maybe_inside if event.run.roll_call_at else []
    return [
        _("⚠️ Still not accounted for: {names}. This ends the roll call.", names=missing) if missing else None,
        _("⚠️ Phones will ring again. Be sure that nobody is still hiding.") if event.hushed else None,
    ]


class Return(BaseModel):
    authority: str | None = None
    drafted_in: str = ""


def _return(work: Work, order: Return, subject: None) -> None:
    must_not_be_overtaken(work, order.drafted_in, Phase.RETURN)
    phases.order(work, Phase.RETURN, Details(authority=order.authority))


def _preview_return(context: Context, order: Return) -> Preview:
    checks = _("The centre's systems are checked first. The lines move back at the next shift change.")
    lines = [checks, *_loose_ends(context.work, event_of(context)), *reach(context, Phase.RETURN)]
    return Preview(_("Start the return"), lines)


RETURN = Conversation(
    "evacuation_return",
    titled(Phase.RETURN),
    Return,
    [ask_authority(Phase.RETURN)],
    _return,
    check=lambda work, subject: phases.must_be_able_to_order(work, Phase.RETURN),
    preview=_preview_return,
    carried=["drafted_in"],
)


class Cancellation(BaseModel):
    reason: str | None = None
    authority: str | None = None
    drafted_in: str = ""


def _cancel(work: Work, order: Cancellation, run: PhaseRun) -> None:
    must_not_be_overtaken(work, order.drafted_in, Phase.CANCELLATION)
    phases.cancel(work, run, Details(authority=order.authority, reason=order.reason))


def _preview_cancellation(context: Context, cancellation: Cancellation) -> Preview:
    work = context.work
    event = context.subject.event
    moved = _("If the lines have already moved, order the return instead: /evacuation return")
    lines = [
        *hazard_lines(work, event),
        moved if event.phase in (*EVACUATIONS, *PAGING_NEXT_SHIFT) else None,
        *_loose_ends(work, event),
        *reach(context, Phase.CANCELLATION),
    ]
    return Preview(_("Send the cancellation"), lines)


CANCEL = Conversation(
    "evacuation_cancellation",
    lambda context: _("Cancel alert {event}", event=event_name(context.subject.event)),
    Cancellation,
    [
        Ask("reason", _("Reason"), _("Why is the alert cancelled?"), Words(), ["raison"], on_request=True),
        ask_authority(Phase.CANCELLATION),
    ],
    _cancel,
    about=PhaseRun,
    check=phases.must_be_able_to_cancel,
    preview=_preview_cancellation,
    carried=["drafted_in"],
    # A cancellation drafted for one phase must never end a graver one ordered since.
    is_over=lambda work, run: run.is_over,
    left=lambda context: _("Alert {event} still stands.", event=event_name(context.subject.event)),
)


def _preview_closing(context: Context, nothing: Nothing) -> Preview:
    left = ngettext(
        "{count} step is not ticked, and cannot be once the event is closed.",
        "{count} steps are not ticked, and cannot be once the event is closed.",
        steps_left(context.work, context.subject.run),
    )
    return Preview(
        _("Close the event"), [left, paging(context, partial(closing.close, event=context.subject))]
    )


CLOSE = Conversation(
    "evacuation_closing",
    lambda context: _("Close event {event}", event=event_name(context.subject)),
    Nothing,
    [],
    lambda work, nothing, event: closing.close(work, event),
    about=CentreEvent,
    check=closing.must_be_able_to_close,
    preview=_preview_closing,
    is_over=lambda work, event: event.operation.closed_at is not None,
    left=lambda context: _("Event {event} stays open.", event=event_name(context.subject)),
)
