"""Logs radio traffic, which restarts a crew's clock, and corrects what was logged for the wrong crew."""

from dataclasses import replace
from datetime import datetime

from bot.cards.accountability.words import SafetyTap
from bot.cards.callouts.words import crew_name
from bot.cards.common import labelled, named
from bot.engine import outbox
from bot.engine.card import ButtonRow, Card
from bot.engine.journal import reference
from bot.engine.work import Refusal, Work
from bot.flows.accountability import checkins, events
from bot.parsing.trouble import is_failed_call
from bot.parsing.words import bare
from bot.rules.operations import crews, must_be_open, must_help_run, out_with
from bot.wording import Hour, _
from db.models import Crew, CrewKind, JournalEntry, Operation


def log(work: Work, called: list[Crew], text: str) -> None:
    """Log what the crews said, or that they did not answer."""
    (_log_attempt if is_failed_call(text) else _log_heard)(work, called, text)


def _log_attempt(work: Work, called: list[Crew], text: str) -> None:
    """Journal a call that got no answer. Clocks, alarms and last contacts stay as they are."""
    buttons = []
    for crew in called:
        members = checkins.must_watch(work, crew)
        entry = events.NO_ANSWER.record(work, crew.operation, crew, members=members, text=text)
        buttons.append(
            SafetyTap.ALSO_HEARD.button(_("I did hear from {crew}", crew=crew_name(crew)), entry, crew)
        )
    lines = [
        _("{crew}: last heard at {time}.", crew=crew_name(crew), time=Hour(crew.last_contact_at))
        for crew in called
        if crew.last_contact_at
    ]
    title = _("Logged as a call with no answer. The check-in clock and any alarm are unchanged.")
    outbox.reply(work, Card(title, lines, buttons, bold=False))


def _log_heard(work: Work, heard: list[Crew], text: str) -> None:
    """Credit each crew with the traffic, and say which ones were."""
    entries = [checkins.record_traffic(work, crew, text) for crew in heard]
    operation = heard[0].operation
    buttons: list[ButtonRow] = [
        SafetyTap.ALSO_HEARD.button(_("Also heard from {crew}", crew=team.name), entries[0], team)
        for team in crews(work, operation, CrewKind.TEAM)
        if team not in heard and f" {bare(team.name)} " in f" {bare(text)} "
    ]
    buttons += [
        SafetyTap.CORRECT_TRAFFIC.button(_("It was not {crew}", crew=crew_name(crew)), entry)
        for crew, entry in zip(heard, entries, strict=True)
    ]
    lines = [labelled(_("Heard from"), [crew_name(crew) for crew in heard])]
    title = _("✅ Logged in {operation}.", operation=named(operation))
    outbox.reply(work, Card(title, lines, buttons, bold=False))


def crew_of_entry(work: Work, entry: JournalEntry) -> Crew:
    if entry.event != events.RADIO.name or entry.subject is None:
        raise Refusal(_("That is not radio traffic."))
    return work.get(Crew, int(entry.subject.partition(":")[2]))


def _corrected(work: Work, operation: Operation) -> set[int]:
    ours = (JournalEntry.operation_id == operation.id, JournalEntry.event == events.RADIO_CORRECTED.name)
    return {entry.facts["entry"] for entry in work.all(JournalEntry, *ours)}


def standing_entries(work: Work, operation: Operation) -> list[JournalEntry]:
    """Return the operation's radio traffic that has not been corrected, oldest first."""
    corrected = _corrected(work, operation)
    ours = (JournalEntry.operation_id == operation.id, JournalEntry.event == events.RADIO.name)
    return [entry for entry in work.all(JournalEntry, *ours) if entry.id not in corrected]


def must_correct(work: Work, entry: JournalEntry) -> Crew:
    crew = crew_of_entry(work, entry)
    must_be_open(crew.operation)
    if entry.actor is not work.actor:
        must_help_run(work, crew.operation)
    if entry.id in _corrected(work, crew.operation):
        raise Refusal(_("That entry is already corrected."))
    work.despite_a_pause = True
    return crew


def also_heard(work: Work, entry: JournalEntry, crew: Crew) -> None:
    """Credit another crew with traffic that is already logged, at the time when it was heard."""
    is_its_attempt = entry.event == events.NO_ANSWER.name and entry.subject == reference(crew)
    if not is_its_attempt and crew.operation is not crew_of_entry(work, entry).operation:
        raise Refusal(_("They are no longer out."))
    same = [one for one in standing_entries(work, crew.operation) if one.said_at == entry.said_at]
    if any(one.subject == reference(crew) for one in same):
        raise Refusal(_("That is already logged."))
    work.despite_a_pause = True
    _log_heard(replace(work, said_at=entry.said_at), [crew], entry.facts.get("text") or "")


def correct(work: Work, entry: JournalEntry, right: list[Crew]) -> None:
    """Give the wrong crew its clock back and credit the right ones. The first entry stays in the journal."""
    wrong = must_correct(work, entry)
    members = [response.member for response in out_with(work, wrong)] or [wrong.leader]
    events.RADIO_CORRECTED.record(
        work, wrong.operation, wrong, time=entry.said_at, members=members, entry=entry.id
    )
    _restore_clock(work, wrong, entry)
    for crew in right:
        checkins.record_traffic(replace(work, said_at=entry.said_at), crew, entry.facts.get("text") or "")
    lines = [
        _("{crew}: last heard at {time}.", crew=crew_name(crew), time=Hour(crew.last_contact_at))
        for crew in (wrong, *right)
        if crew.last_contact_at
    ]
    outbox.reply(work, Card(_("✅ Corrected. The log keeps both entries."), lines, bold=False))


def _moment(entry: JournalEntry, fact: str) -> datetime | None:
    stored = entry.facts.get(fact)
    return datetime.fromisoformat(stored["time"]) if stored else None


def _restore_clock(work: Work, crew: Crew, entry: JournalEntry) -> None:
    """Undo the entry, unless the crew has really been heard from since."""
    aboard = [response.member for response in out_with(work, crew)]
    logged = work.all(JournalEntry, subject=reference(crew), event=entry.event)
    corrected = _corrected(work, crew.operation)
    heard = [one.said_at for one in logged if one.id not in corrected]
    if not aboard or crew.last_contact_at != entry.said_at or entry.said_at in heard:
        return
    # Several entries in a row may have been wrong: go back to before the first of them.
    for earlier in reversed(logged):
        if earlier.id < entry.id and earlier.id in corrected and earlier.said_at == _moment(entry, "before"):
            entry = earlier
    if crew.leader.last_contact_at == crew.last_contact_at:
        crew.leader.last_contact_at = _moment(entry, "leader_before")
    # An entry from an earlier version does not say what the clock showed.
    before = _moment(entry, "before") or max(heard, default=crew.left_at or entry.said_at)
    since = [
        one.last_contact_at for one in aboard if one.last_contact_at and one.last_contact_at >= entry.said_at
    ]
    checkins.turn_clock_back(work, crew, max([before, *since]), None if since else _moment(entry, "asked_at"))
