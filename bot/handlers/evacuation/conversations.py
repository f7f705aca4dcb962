"""Raising, cancelling and closing: each shows what it will do, and waits for a yes."""

from pydantic import BaseModel

from bot.cards.common import told
from bot.cards.evacuation.words import centre_name, event_name, hazard_lines, to_phone
from bot.conversation.declaration import Ask, Context, Conversation, Preview
from bot.conversation.kinds import Words
from bot.flows.evacuation import phases
from bot.rules.evacuation.staff import is_reachable, must_be_staff, staff_of
from bot.rules.evacuation.state import standing_alert, steps_left
from bot.wording import Text, _, ngettext
from db.models import CentreEvent, Member, Phase

MOST_NAMED = 10  # the lead's list has them all, once the alert has gone


class Alert(BaseModel):
    hazard: str


class Cancellation(BaseModel):
    reason: str | None = None


class Closing(BaseModel):
    """Has nothing to ask."""


def _reach(context: Context, recipients: list[Member]) -> list[Text]:
    others = [member for member in recipients if member is not context.member]
    lost = [member for member in others if not is_reachable(member)]
    return [
        told(len(others)),
        ngettext("⚠️ {count} cannot be reached", "⚠️ {count} cannot be reached", len(lost)) if lost else None,
        *map(to_phone, lost[:MOST_NAMED]),
        "…" if lost[MOST_NAMED:] else None,
    ]


def _preview_alert(context: Context, alert: Alert) -> Preview:
    work, centre = context.work, context.member.group
    lines = [
        *_reach(context, staff_of(work, centre).everyone),
        _("An alert tells staff to get ready. It orders nobody out, and calls no emergency service."),
    ]
    if event := standing_alert(work, centre):
        added = _("Alert {number} already stands. This hazard is added to it.", number=event.operation.number)
        return Preview(_("Add the hazard"), [added, *lines])
    return Preview(_("Raise the alert"), lines)


RAISE = Conversation(
    "evacuation_alert",
    lambda context: _("Evacuation alert, {centre}", centre=centre_name(context.member.group)),
    Alert,
    [Ask("hazard", _("Hazard"), _("What is the hazard, and where?"), Words(), ["alea"])],
    lambda work, alert, subject: phases.raise_alert(work, alert.hazard),
    check=lambda work, subject: must_be_staff(work, work.member.group),
    preview=_preview_alert,
)


def _preview_cancellation(context: Context, cancellation: Cancellation) -> Preview:
    work, event = context.work, context.subject
    lines = [*hazard_lines(work, event), *_reach(context, phases.told_of_cancellation(work, event))]
    return Preview(_("Send the cancellation"), lines)


CANCEL = Conversation(
    "evacuation_cancellation",
    lambda context: _("Cancel alert {event}", event=event_name(context.subject)),
    Cancellation,
    [Ask("reason", _("Reason"), _("Why is the alert cancelled?"), Words(), ["raison"], on_request=True)],
    lambda work, cancellation, event: phases.cancel(work, event, cancellation.reason),
    about=CentreEvent,
    check=phases.must_be_able_to_cancel,
    preview=_preview_cancellation,
    is_over=lambda work, event: event.phase != Phase.ALERT,
)


def _preview_closing(context: Context, closing: Closing) -> Preview:
    left = ngettext(
        "{count} step is not ticked, and cannot be once the event is closed.",
        "{count} steps are not ticked, and cannot be once the event is closed.",
        steps_left(context.work, context.subject),
    )
    return Preview(_("Close the event"), [left])


CLOSE = Conversation(
    "evacuation_closing",
    lambda context: _("Close event {event}", event=event_name(context.subject)),
    Closing,
    [],
    lambda work, closing, event: phases.close(work, event),
    about=CentreEvent,
    check=phases.must_be_able_to_close,
    preview=_preview_closing,
    is_over=lambda work, event: event.operation.closed_at is not None,
)
