"""What MAYDAYs, PARs and check-ins write in the journal."""

from bot.engine.journal import Event
from bot.wording import _

DECLARED = Event("mayday.declared", _("MAYDAY for {name} {text}"))
NOTE = Event("mayday.note", _("On the MAYDAY: {text}"))
LUNAR = Event("mayday.lunar", _("MAYDAY, {item}: {value}"))
WIDENED = Event("mayday.widened", _("MAYDAY widened to {officers}"))
ACKNOWLEDGED = Event("mayday.acknowledged", _("MAYDAY acknowledged"))
COMMAND_REACHED = Event("mayday.command_reached", _("Command was reached about the MAYDAY"))
DUTY_DONE = Event("mayday.duty", _("MAYDAY checklist: {duty} {detail}"))
DUTY_FAILED = Event("mayday.duty_failed", _("MAYDAY checklist: {duty}: not reached: {members}"))
RESCUE_ACKNOWLEDGED = Event("mayday.rescue_acknowledged", _("On the way to the rescue"))
SAID_SAFE = Event("mayday.said_safe", _("Says they are safe"))
CANCELLATION_ASKED = Event("mayday.cancellation_asked", _("Asks for the MAYDAY to be cancelled"))
MERGED = Event("mayday.merged", _("Merged into the MAYDAY for {name}"))
CANCELLED = Event("mayday.cancelled", _("MAYDAY for {name} cancelled: {attestation}"))
PAR_STARTED = Event("par.started", _("PAR started"))
PAR_ANSWERED = Event("par.answered", _("PAR: OK"))
PAR_OVERDUE = Event("par.overdue", _("PAR, unaccounted for: {members}"))
PAR_COMPLETE = Event("par.complete", _("PAR complete: {count} accounted for"))
PAR_CLOSED = Event("par.closed", _("PAR closed without {members}: {reason}"))
PAR_REPEATS = Event("par.repeats", _("PAR set to repeat every {minutes} min"))
PAR_STOPS_REPEATING = Event("par.stops_repeating", _("PAR no longer repeats"))
FILE_PASSED = Event("checkin.file", _("Sent a file to base. {text}"))
CHECKED_IN = Event("checkin.done", _("Checked in"))
RADIO = Event("checkin.radio", _("Heard from {members}. {text}"))
RADIO_CORRECTED = Event(
    "checkin.radio_corrected", _("Correction: the traffic logged at {time} was not from {members}.")
)
OVERDUE = Event("checkin.overdue", _("Overdue: {members}"))
EXTENDED = Event("checkin.extended", _("Out of coverage until {time}: {members}"))
