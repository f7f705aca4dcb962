"""Fills in ICS 309, ICS 214 and the actions of ICS 201, each from a selection of the journal."""

from collections.abc import Iterable
from datetime import datetime

from sqlalchemy import ColumnElement

from bot.engine import journal
from bot.engine.work import Work
from bot.forms.document import EXERCISE_MARK
from bot.rules.paperwork.filled import Filled
from bot.rules.paperwork.periods import Span
from bot.rules.paperwork.record import EXERCISE_BREAKS, Record, writes
from bot.rules.paperwork.scene import Scene
from bot.wording import Phrase, Text, _, dotted, spaced
from db.models import Crew, CrewKind, JournalEntry, Mayday, Member, Operation, PostKind

# The intake may hold medical history, which is for command alone: it is in ICS 302.
IS_LOGGED = JournalEntry.event.not_in(("callout.intake", "paperwork.edited"))
SAID_TO_BASE = (
    "callout.logged",
    "callout.wrote",
    "checkin.done",
    "checkin.radio",
    "par.answered",
    "paperwork.found",
)
RADIO = "checkin.radio"
CORRECTED = "checkin.radio_corrected"
DECLARED = "mayday.declared"
FOLLOW_A_MAYDAY = ("par.started", "exercise.paused")
NAME_THEIR_MAYDAY = (DECLARED, "mayday.cancelled")
DISPATCH_POSTS = (PostKind.ALERT_OFFICER, PostKind.DISPATCHER, PostKind.DISPATCH_SUPERVISOR)
KEY_EVENTS = (
    "callout.opened",
    "callout.level",
    "callout.post_taken",
    "callout.bulletin",
    "callout.logged",
    "callout.team_formed",
    "callout.team_back",
    "callout.stood_down",
    "callout.closed",
    "checkin.overdue",
    *EXERCISE_BREAKS,
    "mayday.declared",
    "mayday.cancelled",
    "par.overdue",
    "par.complete",
    "par.closed",
    "paperwork.period",
    "paperwork.assigned",
    "paperwork.started",
    "paperwork.finished",
    "paperwork.found",
)


@writes("309")
def log(record: Record, filled: Filled) -> None:
    base = _("Base")
    entries = record.entries(IS_LOGGED)
    corrected = {entry.facts["entry"] for entry in entries if entry.event == CORRECTED}
    declared = _declarations(entries)
    for entry in entries:
        caller = _crew_name(record.work, entry) if entry.event == RADIO else None
        logged_by = _("logged by {name}", name=entry.actor) if caller and entry.actor else None
        said = {
            "from": dotted(caller, logged_by) if caller else _author(entry, declared),
            "what": spaced(
                words_of(record.work, record.operation, entry),
                _("(corrected later)") if entry.id in corrected else None,
            ),
        }
        called = base if entry.event in SAID_TO_BASE else None
        filled.add("entries", f"e{entry.id}", at=entry.said_at, called=called, **said).locked = True


def _declarations(entries: Iterable[JournalEntry]) -> set[tuple[int | None, datetime]]:
    return {(entry.actor_id, entry.recorded_at) for entry in entries if entry.event == DECLARED}


def _author(entry: JournalEntry, declared: set[tuple[int | None, datetime]]) -> Text:
    """Return who did it. What Rappel does after someone's MAYDAY or answer is not that person's act."""
    follows = entry.event in FOLLOW_A_MAYDAY and (entry.actor_id, entry.recorded_at) in declared
    return "Rappel" if follows or entry.event == "par.complete" else journal.who(entry) or "Rappel"


def _whose_mayday(work: Work, operation: Operation, entry: JournalEntry) -> Text:
    """Return the person in trouble, where the operation has had several and the entry names none."""
    table, _colon, number = (entry.subject or "").partition(":")
    if table != Mayday.__tablename__ or entry.event in NAME_THEIR_MAYDAY:
        return None
    if work.count(Mayday, operation_id=operation.id) < 2:
        return None
    mayday = work.get(Mayday, int(number))
    return _("(MAYDAY for {name})", name=mayday.subject) if mayday.subject else None


def _crew_name(work: Work, entry: JournalEntry) -> Text:
    crew = work.get(Crew, int((entry.subject or "").partition(":")[2]))
    return crew.name if crew.kind == CrewKind.TEAM else _("{driver}'s car", driver=crew.leader)


def words_of(work: Work, operation: Operation, entry: JournalEntry) -> Text:
    """Return the entry's words. In an exercise, each MAYDAY and PAR says whether it was real."""
    what = journal.what(work, entry)
    if entry.event == RADIO and entry.facts.get("text"):
        members = [work.get(Member, one["row"][1]) for one in entry.facts["members"]]
        return _("Heard from {members}: {text}", members=members, text=entry.facts["text"])
    if entry.event == CORRECTED:
        return dotted(_crew_name(work, entry), what)
    if entry.event == DECLARED and entry.facts.get("text") and isinstance(what, Phrase):
        what = what.filled(text=spaced("–", entry.facts["text"]))  # or the name runs into the words
    if whose := _whose_mayday(work, operation, entry):
        what = spaced(what, whose)
    if operation.exercise_id and entry.event.startswith(("mayday.", "par.")):
        return dotted(EXERCISE_MARK if entry.exercise_id else _("REAL, NOT AN EXERCISE"), what)
    return what


@writes("214")
def unit_log(record: Record, filled: Filled) -> None:
    span = filled.span
    work = record.work
    _list_personnel(record.scene(span), filled)
    logged = {entry.id: entry for entry in record.entries(IS_LOGGED, *_within(span))}
    declared = _declarations(logged.values())
    scene = Scene(work)
    for _id, entry in sorted({**{one.id: one for one in record.movements}, **logged}.items()):
        before = _unit_of(scene, entry)
        scene.apply(entry)
        if entry.id in logged and (unit := _team_named(scene, entry) or before or _unit_of(scene, entry)):
            said = {"what": words_of(record.work, record.operation, entry), "who": _author(entry, declared)}
            filled.add("activity", f"e{entry.id}", unit=unit, at=entry.said_at, **said).locked = True


def list_actions(record: Record, filled: Filled) -> None:
    for entry in record.entries(JournalEntry.event.in_(KEY_EVENTS), *_within(filled.span)):
        filled.add(
            "actions", f"e{entry.id}", at=entry.said_at, what=words_of(record.work, record.operation, entry)
        )


def _within(span: Span) -> list[ColumnElement[bool]]:
    since = [] if span.number == 1 else [JournalEntry.said_at >= span.start]
    return since if span.is_last else [*since, JournalEntry.said_at < span.end]


def _list_personnel(scene: Scene, filled: Filled) -> None:
    listed: dict[str, tuple[Text, Text, Member]] = {}
    for tenure in sorted(scene.tenures, key=lambda one: one.post in DISPATCH_POSTS):
        if filled.span.overlaps(tenure.start, tenure.end):
            key = f"{tenure.post.value}{tenure.member.id}"
            listed[key] = (_unit_of_post(tenure.post), tenure.post, tenure.member)
    for team in (one for one in scene.outings if filled.span.overlaps(one.start, one.end)):
        for member in team.members:
            position = _("Team leader") if member is team.leader else _("Searcher")
            listed[f"t{team.reference.partition(':')[2]}m{member.id}"] = (team.name, position, member)
    for key, (unit, held, member) in listed.items():
        filled.add(
            "roster", key, unit=unit, name=member, position=spaced(held), group=scene.group_name(member)
        )


def _team_named(scene: Scene, entry: JournalEntry) -> Text:
    named = (team.name for team in scene.outings if team.reference == entry.subject)
    return next(named, None) or (entry.facts.get("team") if entry.event.startswith("paperwork.") else None)


def _unit_of(scene: Scene, entry: JournalEntry) -> Text:
    member = entry.for_member or entry.actor
    if member and member in scene.teams:
        return scene.teams[member].name
    posts = sorted(scene.posts(entry.actor), key=lambda post: post in DISPATCH_POSTS)
    return _unit_of_post(posts[0]) if posts else None


def _unit_of_post(post: PostKind) -> Text:
    return _("Dispatch") if post in DISPATCH_POSTS else _("Command post")
