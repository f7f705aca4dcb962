"""Declares the journal events of a request. Its card shows them as the chain."""

from bot.engine.journal import Event
from bot.wording import _

ASKED = Event("request.asked", _("Asked for {needs}"))
APPROVED = Event("request.approved", _("Approved"))
DECLINED = Event("request.declined", _("Declined {text}"))
RELAYED = Event("request.relayed", _("Relayed as {number}"))
RETURNED = Event("request.returned", _("Question: {text}"))
REPLIED = Event("request.replied", _("Reply: {text}"))
POLLED = Event("request.polled", _("{district} polled {count}"))
ANSWERED = Event("request.answered", _("{district} answered {counts}"))
REVISED = Event("request.revised", _("{district} revised {before} to {counts}"))
KEPT = Event("request.kept", _("{district} stands by {counts}"))
NEIGHBOURS_ASKED = Event("request.neighbours_asked", _("Asked {districts}"))
RELEASED = Event("request.released", _("Released {districts}"))
REPORTED = Event("request.reported", _("Reported {counts}"))
CONFIRMED = Event("request.confirmed", _("Confirmed {counts}"))
ACKNOWLEDGED = Event("request.acknowledged", _("Acknowledged"))
AMENDED = Event("request.amended", _("Changed {before} to {after}"))
WITHDRAWN = Event("request.withdrawn", _("Withdrawn {text}"))
STOOD_DOWN = Event("request.stood_down", _("Ended by the stand-down"))
RESUMED = Event("request.resumed", _("Resumed"))
DISPUTED = Event("request.disputed", _("Disputes what {name} recorded"))
