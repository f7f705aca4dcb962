"""Decides who hears a MAYDAY, who may end it, and who is missing from a PAR."""

from dataclasses import dataclass
from datetime import datetime

from bot.engine.chase import latest_questions, open_questions
from bot.engine.exercises import running_for
from bot.engine.fallback.channel_order import usable_ways
from bot.engine.journal import reference
from bot.engine.work import Work
from bot.rules.desks import CENTRE_ROLES, desk_with_backup, groups_under, holders, is_reachable
from bot.rules.operations import (
    NOT_HOME,
    SCENE_POSTS,
    commander,
    dispatchers,
    holds,
    open_operations,
    own_responses,
    people,
    response_of,
    responses,
)
from bot.rules.question_kinds import Asked
from db.models import (
    Crew,
    JournalEntry,
    Mayday,
    Member,
    Operation,
    PostKind,
    Question,
    Response,
    Role,
    RollCall,
    Stage,
)


def open_maydays(work: Work, operation: Operation | None = None) -> list[Mayday]:
    """Return the open MAYDAYs of one operation or of all. A simulated one shows only in its exercise."""
    found = [one for one in work.all(Mayday, ended_at=None) if operation in (None, one.operation)]
    return [mayday for mayday in found if mayday.exercise in (None, work.exercise)]


def casualties(work: Work) -> list[Member]:
    """Return the subjects of open MAYDAYs, who lead nothing and are never counted safe."""
    maydays = open_maydays(work)
    work.preload(Member, (mayday.subject_id for mayday in maydays))
    return [mayday.subject for mayday in maydays if mayday.subject]


def own_mayday(work: Work, member: Member) -> Mayday | None:
    """Return the open MAYDAY that the member called or is the subject of, a real one first.

    If it was merged into another, that one is returned.
    """
    if not work.all(Mayday, ended_at=None):
        return None
    involved = {*work.all(Mayday, caller_id=member.id), *work.all(Mayday, subject_id=member.id)}
    for mayday in sorted(
        involved, key=lambda one: (one.exercise_id is not None, one.subject is not member, -one.id)
    ):
        paused = mayday.exercise and mayday.exercise.paused_at
        if (standing := after_merges(work, mayday)).ended_at is None and not paused:
            return standing
    return None


def after_merges(work: Work, mayday: Mayday) -> Mayday:
    while mayday.merged_into_id:
        mayday = work.get(Mayday, mayday.merged_into_id)
    return mayday


def operation_of(work: Work, member: Member) -> Operation | None:
    """Return the operation that the member is most likely in. For a real MAYDAY it may be an exercise."""

    def fits(operation: Operation) -> bool:
        return work.exercise is None or operation.exercise is work.exercise

    def likelihood(response: Response) -> tuple[bool, int, datetime]:
        nearness = (Stage.CALLED, Stage.HOMEWARD, Stage.EN_ROUTE, Stage.ON_SCENE).index(response.stage)
        return (
            response.stage != Stage.CALLED and not response.operation.exercise,
            nearness,
            response.stage_since,
        )

    if mine := [one for one in own_responses(work, member, *NOT_HOME) if fits(one.operation)]:
        return max(mine, key=likelihood).operation
    led = [one for one in open_operations(work) if one.exercise is work.exercise and leads_scene(one, member)]
    return led[-1] if led else None


def first_to_hear(work: Work, mayday: Mayday) -> list[Member]:
    """Return the officers who are paged as soon as a MAYDAY is declared."""
    operation = mayday.operation
    chief = commander(operation)
    officers = [chief]
    if mayday.exercise is None:  # page those in the same building or on the same ground too
        officers += [exercise.director for exercise in running_for(work, [mayday.caller, mayday.subject])]
    if (subject := mayday.subject) and subject.roles & set(CENTRE_ROLES):
        in_charge = (Role.OPERATIONS_LEAD, Role.RELOCATION_LEAD, Role.MANAGEMENT)
        centres = set(groups_under(subject, *CENTRE_ROLES))
        officers += [one for one in holders(work, *in_charge) if centres & set(groups_under(one, *in_charge))]
    if chief is None or (operation and operation.exercise is not mayday.exercise):
        officers += [*desk_with_backup(work, Role.ALERT_OFFICER), *holders(work, Role.COMMANDER)]
    return _able(work, mayday, [*officers, operation.holder(PostKind.SAFETY_OFFICER) if operation else None])


def next_to_hear(work: Work, mayday: Mayday) -> list[Member]:
    """Return who is paged next: the operation's other officers, and dispatch."""
    operation = mayday.operation
    found = []
    if operation:
        overhead = {Role.COMMANDER, Role.INCIDENT_STAFF}
        found += [post.member for post in operation.posts]
        found += [member for member in people(work, operation, Stage.ON_SCENE) if member.roles & overhead]
    for role in (Role.DISPATCHER, Role.DISPATCH_SUPERVISOR, Role.ALERT_OFFICER, Role.AREA_COMMAND):
        if role != Role.AREA_COMMAND or operation is None:
            found += desk_with_backup(work, role)
    return _able(work, mayday, list(found))


def last_to_hear(work: Work, mayday: Mayday) -> list[Member]:
    return _able(
        work, mayday, list(holders(work, Role.AREA_COMMAND, Role.COMMANDER, Role.COORDINATOR, Role.ADMIN))
    )


def _able(work: Work, mayday: Mayday, officers: list[Member | None]) -> list[Member]:
    present = (one for one in dict.fromkeys(officers) if one and not one.removed_at)
    return [one for one in present if one not in (mayday.caller, mayday.subject, *casualties(work))]


def able_commander(work: Work, mayday: Mayday) -> Member | None:
    """Return the operation's commander, unless they are the subject of a MAYDAY."""
    chief = commander(mayday.operation)
    return None if chief in (mayday.subject, *casualties(work)) else chief


def command_on_scene(work: Work, mayday: Mayday) -> Member | None:
    """Return who must hear of it whoever acknowledges: the commander, or else an able officer on scene."""
    operation = mayday.operation
    if operation is None or able_commander(work, mayday):
        return able_commander(work, mayday)
    on_scene = people(work, operation, Stage.ON_SCENE)
    officers = map(operation.holder, SCENE_POSTS)
    return next((one for one in officers if one in on_scene and one not in casualties(work)), None)


def leader(work: Work, mayday: Mayday) -> Member | None:
    officer = mayday.leader
    able = officer and not officer.removed_at and is_reachable(officer) and officer not in casualties(work)
    return officer if able else None


def canceller(work: Work, mayday: Mayday) -> Member | None:
    return able_commander(work, mayday) or leader(work, mayday)


def leads(work: Work, mayday: Mayday, member: Member | None) -> bool:
    return member is not None and member in (able_commander(work, mayday), leader(work, mayday))


def has_other_channels(work: Work, member: Member) -> bool:
    return bool(usable_ways(work, member))


def can_be_paged(work: Work, member: Member) -> bool:
    """Return whether an emergency has any way to the member, by Telegram or not."""
    return is_reachable(member) or has_other_channels(work, member)


def paged_for(work: Work, mayday: Mayday) -> dict[str, list[Member] | None]:
    """Return whom each step of the checklist paged, or None for a step that was done another way."""
    steps: dict[str, list[Member] | None] = {}
    done = (JournalEntry.subject == reference(mayday), JournalEntry.event == "mayday.duty")
    for entry in work.all(JournalEntry, *done):
        detail = entry.facts.get("detail")
        paged = [work.get(Member, one["row"][1]) for one in detail] if isinstance(detail, list) else None
        steps[entry.facts["duty"]["label"][1]] = paged
    return steps


def manages_rescue(work: Work, mayday: Mayday) -> list[Member]:
    """Return command, the safety and operations officers, and whoever called the MAYDAY in."""
    posted = map(mayday.operation.holder, SCENE_POSTS) if mayday.operation else ()
    merged = work.all(Mayday, merged_into_id=mayday.id)
    callers = (one.caller for one in (mayday, *merged))
    return [one for one in (able_commander(work, mayday), leader(work, mayday), *posted, *callers) if one]


def in_no_team(work: Work, operation: Operation) -> list[Member]:
    """Return those on scene whom no check-in clock watches, but for the officers who hold a post."""
    on_scene = responses(work, operation, Stage.ON_SCENE)
    return [one.member for one in on_scene if one.team_id is None and not holds(operation, one.member)]


def standing_worry(work: Work, crew: Crew) -> JournalEntry | None:
    """Return the last worrying words that came from the crew since it was asked to check in."""
    asked = [question.asked_at for question in open_questions(work, Asked.CHECK_IN, crew)]
    if not asked:
        return None
    theirs = (JournalEntry.subject == reference(crew), JournalEntry.event == "checkin.words")
    entries = work.all(JournalEntry, *theirs, JournalEntry.recorded_at >= min(asked))
    return next((one for one in reversed(entries) if one.facts["worrying"]), None)


def last_words(work: Work, crew: Crew, since: datetime) -> JournalEntry | None:
    """Return what the crew last wrote or said on the radio, unless a plain OK came after it."""
    said = JournalEntry.event.in_(("checkin.words", "checkin.radio"))
    entries = work.all(
        JournalEntry, JournalEntry.subject == reference(crew), said, JournalEntry.said_at >= since
    )
    return entries[-1] if entries and entries[-1].facts.get("text") else None


def running_roll_calls(work: Work, operation: Operation) -> list[RollCall]:
    return work.all(RollCall, operation_id=operation.id, ended_at=None)


def par_closers(work: Work, roll_call: RollCall) -> list[Member]:
    """Return who may close the PAR: an able commander, or else whoever leads instead, or dispatch."""
    chief = commander(roll_call.operation)
    down = casualties(work)
    if chief and chief not in down:
        return [chief]
    leaders = [roll_call.leader, *(leader(work, one) for one in open_maydays(work, roll_call.operation))]
    return [one for one in leaders if one and one not in down] or dispatchers(work, roll_call.operation)


def leads_scene(operation: Operation, member: Member | None) -> bool:
    return member is not None and (member is commander(operation) or holds(operation, member, *SCENE_POSTS))


def team_leader_of(work: Work, operation: Operation, member: Member) -> Member | None:
    response = response_of(work, operation, member)
    return response.team.leader if response and response.team else None


@dataclass(frozen=True)
class Count:
    """A PAR's people, sorted into those in trouble, the silent and the safe."""

    in_trouble: list[Mayday]
    silent: list[Question]
    safe: list[Question]

    @property
    def missing(self) -> int:
        return len(self.in_trouble) + len(self.silent)


def count(work: Work, roll_call: RollCall) -> Count:
    """Count a PAR. Only an answer makes someone safe, and never the subject of an open MAYDAY."""
    questions = latest_questions(work, Asked.PAR, roll_call)
    in_trouble = [
        mayday
        for mayday in open_maydays(work)
        if not roll_call.ended_at
        and (mayday.subject in questions or (mayday.operation is roll_call.operation and not roll_call.team))
    ]
    others = [
        one for member, one in questions.items() if member not in [mayday.subject for mayday in in_trouble]
    ]
    safe = [question for question in others if question.answered_by]
    return Count(in_trouble, [question for question in others if not question.answered_by], safe)
