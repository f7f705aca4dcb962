"""Declares the journal events of the paperwork. None is confidential, since the log prints them."""

from bot.engine.journal import Event
from bot.wording import _

EDITED = Event("paperwork.edited", _("Wrote in ICS {form}, sheet {number}"))
ASKED = Event("paperwork.asked", _("{member} asked to sign ICS {form}"))
SIGNED = Event("paperwork.signed", _("ICS {form}, sheet {number}: {step} {person}"))
PERIOD = Event("paperwork.period", _("Operational period {number} began"))
ASSIGNED = Event("paperwork.assigned", _("{team} given assignment {number} {name}"))
STARTED = Event("paperwork.started", _("{team} started assignment {number}"))
FINISHED = Event("paperwork.finished", _("{team} finished assignment {number}"))
FOUND = Event("paperwork.found", _("{label} reported {text}"))
MESSAGE_SENT = Event("paperwork.message_sent", _("Message {number} sent to {member}"))
MESSAGE_READ = Event("paperwork.message_read", _("Message {number} read"))
WALKED_IN = Event("paperwork.walked_in", _("{member} signed in as a walk-in volunteer {agency}"))
ATTACHED = Event("paperwork.attached", _("File {number} kept with the record {text}"))
EXPORTED = Event("paperwork.exported", _("The whole record was exported"))
DESCRIBED = Event("paperwork.described", _("Description of {label}: {text}"))
