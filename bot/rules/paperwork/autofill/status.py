"""Fills in ICS 201, 201A, 207 and 209 with the state of things at the end of a period, or now."""

from bot.rules.desks import group_desk
from bot.rules.paperwork.autofill import attendance, logs
from bot.rules.paperwork.autofill.fieldwork import option_label, task_name
from bot.rules.paperwork.filled import Filled, Line, total
from bot.rules.paperwork.geography import label_of
from bot.rules.paperwork.periods import Span
from bot.rules.paperwork.record import Record, writes
from bot.rules.paperwork.scene import Scene, Tenure
from bot.wording import Joined, Text, _, dotted, spaced
from db.models import Answer, Member, PostKind, Stage

INCOMING = (Stage.CALLED, Stage.EN_ROUTE)
UNPRINTED_POSTS = {  # those that the chart shows only when they are filled, and where
    PostKind.AGENCY_REPRESENTATIVE: "command",
    PostKind.ALERT_OFFICER: "logistics",
    PostKind.DISPATCHER: "logistics",
    PostKind.DISPATCH_SUPERVISOR: "logistics",
}


@writes("201")
def briefing(record: Record, filled: Filled) -> None:
    scene = record.scene(filled.span)
    span = filled.span
    objectives = record.filled("202", span.number).rows["objectives"]
    subjects = record.filled("209", span.number).rows["subjects"]
    posts = [_("{label}: {value}", label=one.post, value=one.member) for one in scene.tenures if not one.end]
    here = scene.at(Stage.ON_SCENE)
    filled.single.offer(
        agent=record.intake.get("agent") or next((one.contact for one in record.requests), None),
        base=record.operation.place,
        subject=Joined("\n", [dotted(line["name"], line["age"], line["status"]) for line in subjects]),
        weather=record.intake.get("weather"),
        objectives=Joined("\n", [line["objective"] for line in objectives]),
        posts=Joined("\n", posts),
        on_scene=len(here),
        assigned=len(_assigned(scene, here)),
        available=len(here) - len(_assigned(scene, here)),
        incoming=len(scene.at(*INCOMING)),
    )
    logs.list_actions(record, filled)


def _assigned(scene: Scene, people: list[Member]) -> list[Member]:
    return [member for member in people if member in scene.teams or scene.posts(member)]


@writes("201A")
def resource_status(record: Record, filled: Filled) -> None:
    span = filled.span
    scene = record.scene(filled.span)
    willing = [
        one
        for one in record.responses
        if one.answer in (Answer.YES, Answer.LATER) and not span.ended_by(one.answered_at or one.stage_since)
    ]
    groups: dict[str, list[Member]] = {}
    for member in dict.fromkeys([*scene.moves, *(one.member for one in willing)]):
        groups.setdefault(scene.group_key(member), []).append(member)
    for key, members in groups.items():
        is_public = members[0] in scene.walk_ins
        here = [one for one in members if scene.stage(one) == Stage.ON_SCENE]
        coming = [one for one in members if scene.stage(one) in INCOMING]
        moves = [move for one in members for move in scene.moves.get(one, ())]
        arrivals = [one.arrives_at for one in record.responses if one.member in coming and span.is_last]
        desk = group_desk(record.work, members[0])
        contacts = [*desk.by_phone, *desk.holders]
        filled.add(
            "resources",
            key,
            name=scene.group_name(members[0]),
            type=_("Public") if is_public else _("SAR group"),
            contact=None if is_public else Joined("\n", [spaced(one, one.phone) for one in contacts]),
            standby=None if is_public else record.operation.opened_at,
            called=min(
                (move.at for move in moves if move.stage in (*INCOMING, Stage.ON_SCENE)), default=None
            ),
            eta=min(filter(None, arrivals), default=None),
            people=len(here) + len(coming),
            available=len(here) - len(_assigned(scene, here)),
            location=record.operation.place,
            assigned=len(_assigned(scene, here)),
        )


@writes("207")
def organisation_chart(record: Record, filled: Filled) -> None:
    span = filled.span
    scene = record.scene(filled.span)
    boxes = {line.key: line for line in filled.rows["boxes"]}
    for post in PostKind:
        if held := [one for one in scene.tenures if one.post == post and span.overlaps(one.start, one.end)]:
            box = boxes.get(post.value) or filled.add(
                "boxes", post.value, position=spaced(post), branch=UNPRINTED_POSTS[post]
            )
            box.offer(
                name=Joined("\n", [_during(one, span, len(held) > 1) for one in held]),
                holders=[one.member for one in held],
            )
    if not boxes[PostKind.SAR_COMMANDER.value]["name"]:
        boxes[PostKind.SAR_COMMANDER.value].offer(name=record.intake.get("agent"))
    teams = {one.reference: one for one in scene.outings if span.overlaps(one.start, one.end)}
    for reference, team in teams.items():
        name = _("{leader} and {count} more", leader=team.leader, count=len(team.members) - 1)
        key = reference.replace(":", "")
        box = filled.add(
            "boxes",
            key,
            position=team.name,
            name=name if team.members[1:] else team.leader,
            branch="operations",
        )
        box.tracks = True


def _during(tenure: Tenure, span: Span, is_shared: bool) -> Text:
    if tenure.end:
        return _("{name}, until {time}", name=tenure.member, time=tenure.end)
    return _("{name}, from {time}", name=tenure.member, time=tenure.start) if is_shared else tenure.member


@writes("209")
def status_summary(record: Record, filled: Filled) -> None:
    span = filled.span
    operation = record.operation
    is_over = operation.stood_down_at is not None and not span.ended_by(operation.stood_down_at)
    for profile in record.every("301"):
        reported = record.intake.get("person") if profile.sheet.number == 1 else None
        name = " ".join(filter(None, (profile["first_name"], profile["last_name"]))) or reported
        status = spaced(operation.outcome) if is_over else profile.sheet.answers.get("status") or _("Missing")
        if name or profile.sheet.answers:
            filled.add(
                "subjects",
                f"s{profile.sheet.number}",
                name=name,
                age=profile["age"],
                sex=profile["sex"],
                status=status,
            )
    for find in (*record.every("204C"), *record.every("204T")):
        if find.span.number <= span.number and not find["eliminated"]:
            label = label_of(find.sheet)
            what = find["description"] or find["remarks"]
            filled.add("clues", label, number=label, what=what, where=find["place"], at=find["found_at"])
    _list_areas(record, filled)
    scene = record.scene()
    visits = record.filled("211", span.number).rows["visits"]
    groups: dict[str, list[Line]] = {}
    for line in visits:
        member = line.aside.get("member")
        groups.setdefault(scene.group_key(member) if member else "added", []).append(line)
    public = groups.pop("public", [])
    for key, lines in groups.items():
        name = _("Added by hand") if key == "added" else lines[0]["group"]
        filled.add(
            "groups", key, name=name, people=len(attendance.by_person(lines)), hours=total(lines, "hours")
        )
    so_far = [
        line for number in range(span.number) for line in record.filled("211", number + 1).rows["visits"]
    ]
    filled.single.offer(
        area=total(record.filled("215", span.number).rows["tasks"], "area"),
        public=len(attendance.by_person(public)),
        people=len(attendance.by_person(so_far)),
        hours=total(so_far, "hours"),
    )


def _list_areas(record: Record, filled: Filled) -> None:
    """Add a row for each area searched. Assignments of one name and type are passes over one area."""
    areas: dict[tuple[object, object], list[Filled]] = {}
    for task in record.every("204"):
        if task["sent_at"] and not filled.span.ended_by(task["sent_at"]):
            areas.setdefault((task["name"] or task.sheet.number, task["type"]), []).append(task)
    for tasks in areas.values():
        done = [one for one in tasks if one["finished"] and not filled.span.ended_by(one["finished"])]
        filled.add(
            "areas",
            f"a{tasks[0].sheet.number}",
            area=task_name(tasks[0]),
            priority=tasks[-1]["priority"],
            resource=option_label(tasks[0], "type"),
            times=len(done),
            coverage=total([one.single for one in done], "coverage"),
        )
