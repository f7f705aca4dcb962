"""Builds an event's operations log and its report, as documents."""

from bot.cards.common import labelled
from bot.cards.evacuation.phases import phase_card
from bot.cards.evacuation.progress import silent_card
from bot.cards.evacuation.relief import answers_card, relief_card
from bot.cards.evacuation.roll_call import count_card, roll_call_card
from bot.cards.evacuation.words import centre_name, hazards
from bot.engine import journal
from bot.engine.fallback import deliveries
from bot.engine.work import Work
from bot.forms.document import Band, Box, Document, Heading, Paragraph, Table
from bot.rules.evacuation import events
from bot.rules.evacuation.checklists import Checklist, checklists, gate_states
from bot.rules.evacuation.news import news_of
from bot.rules.evacuation.plan import plan_of
from bot.rules.evacuation.state import AUTHORITIES
from bot.wording import Joined, Localized, Text, _, dotted
from db.models import CentreEvent, Detour, JournalEntry, Member, PhaseRun

STAFF = _("All staff")
# Events that ask for something, and whom they ask if the journal names nobody. The rest are actions taken.
REQUESTS: dict[str, Text] = {
    **{one.name: STAFF for one in (events.RAISED, events.HAZARD_ADDED, events.ORDERED, events.CANCELLED)},
    **{one.name: STAFF for one in (events.ROLL_CALL, events.POLICE_ORDER, events.FIRE_ORDER)},
    events.RELIEF_PAGED.name: _("Next shift"),
    events.DEBRIEF.name: _("Leads"),
}
UNANSWERED = (
    events.SILENT,
    events.NOT_ACKNOWLEDGED,
    events.UNREACHABLE,
    events.NOT_DELIVERED,
    events.MISSING,
)
FOLLOW_UPS = {one.name for one in (*UNANSWERED, events.NO_RELIEF)}
ROUTED_AFTERWARDS = {*REQUESTS, *(one.name for one in UNANSWERED)} - {events.DEBRIEF.name}
ROUTED_TO = 4  # the index of the "Routed to" column
# These follow from someone's act, and are not that person's.
BY_RAPPEL = {one.name for one in (events.ALL_OUT, events.DEBRIEF, events.NO_RELIEF)}
BY_ANOTHER_CHANNEL = {deliveries.SENT.name, deliveries.FAILED.name}
CARRIED: dict[str, Text] = {
    roll_call_card.name: _("roll call"),
    count_card.name: _("list of who is accounted for"),
    silent_card.name: _("list of those to phone"),
    relief_card.name: _("page to the next shift"),
    answers_card.name: _("answers of the next shift"),
}


def log_rows(work: Work, event: CentreEvent) -> list[list[Text]]:
    entries = work.all(JournalEntry, operation_id=event.operation_id)
    rows: list[list[Text]] = []
    unrouted: list[tuple[JournalEntry, list[Text]]] = []  # the latest rows, whose recipients may follow
    for entry in entries:
        unrouted = [(one, row) for one, row in unrouted if one.recorded_at == entry.recorded_at]
        if entry.event == events.ROUTED.name:
            for _one, row in unrouted:
                row[ROUTED_TO] = _members(work, entry)
            unrouted = []
        elif entry.event != events.NEWS.name or not unrouted:  # else it repeats the hazard just added
            rows.append([len(rows) + 1, entry.said_at, *_cells(work, entry)])
            unrouted = [*unrouted, (entry, rows[-1])] if entry.event in ROUTED_AFTERWARDS else []
    return rows


def _members(work: Work, entry: JournalEntry) -> Text:
    match entry.facts["members"]:
        case {"words": words}:
            return Localized(**words)
        case rows:
            return [work.session.get(Member, one["row"][1]) for one in rows]


def _carried(work: Work, entry: JournalEntry) -> Text:
    """Return what a message by another channel was about, for as long as that is kept."""
    detour = work.session.get(Detour, int((entry.subject or "").partition(":")[2]))
    if detour is None or detour.card is None:
        return None
    if detour.card.kind != phase_card.name:
        return CARRIED.get(detour.card.kind)
    run = work.get(PhaseRun, detour.card.subject_id)
    return (news_of(work, run, detour.question) if detour.question else None) or run.phase


def _cells(work: Work, entry: JournalEntry) -> list[Text]:
    """Return an entry's cells: origin, request, routed to, actions taken and follow-up."""
    who = "Rappel" if entry.event in BY_RAPPEL else journal.who(entry) or "Rappel"
    what = journal.what(work, entry)
    if entry.event in BY_ANOTHER_CHANNEL and (carried := _carried(work, entry)):
        what = labelled(what, carried)
    facts = entry.facts
    if entry.event == events.LOGGED.name:
        origin = _("{origin}, noted by {name}", origin=facts["origin"], name=who) if facts["origin"] else who
        return [origin, facts["text"], facts["routed_to"], facts["action"], facts["follow_up"]]
    if entry.event == events.NEWS.name:
        news = _("Sent: {what}", what=Localized(**facts["what"]["words"]))
        return ["Rappel", news, _members(work, entry), None, None]
    if entry.event in REQUESTS:
        return [who, what, REQUESTS[entry.event], None, None]
    if entry.event in FOLLOW_UPS:
        return [who, None, _("Leads"), None, what]
    return [
        who,
        None,
        None,
        what,
        _("To review at the debrief") if entry.event == events.GATE_OVERRIDDEN.name else None,
    ]


def _log_table(work: Work, event: CentreEvent) -> Table:
    headers = [
        _("No."),
        _("Time"),
        _("Origin"),
        _("Request"),
        _("Routed to"),
        _("Actions taken"),
        _("Follow-up needed"),
    ]
    return Table(headers, log_rows(work, event), [0, 0, 1.8, 2.8, 3, 3.4, 3])


def _document(event: CentreEvent, title: Text, blocks: list[Heading | Paragraph | Table]) -> Document:
    operation = event.operation
    subtitle = dotted(centre_name(event.group), operation.title, operation.opened_at)
    return Document(title, subtitle, blocks, landscape=True, exercise=bool(operation.exercise))


def operations_log(work: Work, event: CentreEvent) -> Document:
    return _document(
        event, _("Operations log {number}", number=event.operation.number), [_log_table(work, event)]
    )


def event_report(work: Work, event: CentreEvent) -> Document:
    operation = event.operation
    summary: list[Text] = [
        *(labelled(_("Hazard"), entry.facts["hazard"]) for entry in hazards(work, event)),
        _("Event closed: {time}.", time=operation.closed_at)
        if operation.closed_at
        else _("The event is still open."),
        labelled(_("Plan version"), plan_of(event).version),
    ]
    phases = [_phase_row(work, run) for run in event.runs]
    blocks: list[Heading | Paragraph | Table] = [
        Paragraph(Joined("\n", summary)),
        Table([_("Phase"), _("Time"), _("Ordered by"), _("Steps done"), _("Notes")], phases, [3, 0, 2, 0, 4]),
        Heading(_("Operations log {number}", number=operation.number)),
        _log_table(work, event),
    ]
    for run in event.runs:
        blocks.append(Heading(dotted(run.phase, run.started_at), new_page=True))
        for checklist in checklists(work, run).values():
            blocks += [Heading(checklist.name, level=2), _checklist_table(work, run, checklist)]
    return _document(event, _("Event report {number}", number=operation.number), blocks)


def _phase_row(work: Work, run: PhaseRun) -> list[Text]:
    lists = checklists(work, run).values()
    done = f"{sum(len(one.ticks) for one in lists)} / {sum(len(one.steps) for one in lists)}"
    authority = labelled(_("On the order of"), AUTHORITIES.get(run.authority or ""))
    return [run.phase, run.started_at, run.ordered_by, done, dotted(authority, run.reason, run.site)]


def _checklist_table(work: Work, run: PhaseRun, checklist: Checklist) -> Table:
    states = gate_states(work, run)
    gates = plan_of(run.event).gates
    rows: list[list[Text | Box | Band]] = []
    for number, step in checklist.steps.items():
        if step.wait:
            state = states.get(step.wait)
            outcome: Text = state.opened_at if state and state.opened_at else _("not given")
            overridden = labelled(_("Overridden"), state.override_reason if state else None)
            rows.append(
                [Band(dotted(_("Wait for: {gate}", gate=gates[step.wait].words), outcome, overridden))]
            )
        tick = checklist.ticks.get(number)
        comments = Joined(
            "\n", [dotted(one.facts["text"], one.actor) for one in checklist.comments_on(number)]
        )
        done = dotted(tick.member, tick.ticked_at) if tick else None
        rows.append([Box(tick is not None), number, step.words, done, comments])
    return Table(["", "", _("Step"), _("Done by"), _("Comments")], rows, [0, 0, 5, 2.6, 2.4])
