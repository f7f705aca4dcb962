"""Fills in ICS 307 and 221, which say how people came and how they left."""

from bot.rules.operations import ON_THE_ROAD, crews
from bot.rules.paperwork.autofill.fieldwork import task_name
from bot.rules.paperwork.filled import Filled
from bot.rules.paperwork.periods import to_the_minute
from bot.rules.paperwork.record import Record, writes
from bot.rules.paperwork.scene import Stay
from bot.wording import Joined, Minutes, _, dotted, spaced
from db.models import CrewKind, Member, Stage


@writes("307")
def transportation(record: Record, filled: Filled) -> None:
    base = record.operation.place or _("Base")
    flown = {one.member for one in record.responses if one.by_air}
    # One tap moves a whole car, so its people's entries have one author and one time.
    trips: dict[tuple[object, ...], list[Stay]] = {}
    for stay in record.scene().stays(*ON_THE_ROAD):
        if filled.span.holds(stay.began.at):
            car = stay.began.driver or stay.member
            trips.setdefault((car, stay.began.stage, stay.began.entry.actor_id, stay.began.at), []).append(
                stay
            )
    for stays in trips.values():
        first = stays[0]
        people = [stay.member for stay in stays]
        ends = [_("Home"), base] if first.began.stage == Stage.EN_ROUTE else [base, _("Home")]
        turned = first.ended is not None and first.ended.stage in ON_THE_ROAD
        by_road = flown.isdisjoint(people)
        filled.add(
            "trips",
            f"t{first.began.entry.id}",
            team=Joined(", ", people),
            people=len(people),
            pick_up=ends[0],
            drop_off=_("Turned around") if turned else ends[1],
            mode="vehicle" if by_road else _("by air"),
            operator=(first.began.driver if first.began.driver in people else first.member)
            if by_road
            else None,
            left=first.began.at,
            arrived=first.end,
        )
    for task in record.every("204"):
        if task["transport"] and task["sent_at"] and filled.span.holds(task["sent_at"]):
            route = {"pick_up": base, "drop_off": spaced(task_name(task)), "equipment": task["transport"]}
            size = len(task.rows["roster"])
            filled.add(
                "trips",
                f"a{task.sheet.number}",
                team=task["team"],
                people=size,
                left=task["sent_at"],
                **route,
            )
    for line in filled.rows["trips"]:
        if line["left"] and line["arrived"]:
            line.offer(hours=Minutes(to_the_minute(line["arrived"]) - to_the_minute(line["left"])))


def still_afield(record: Record) -> list[Member]:
    return list(record.scene().teams)


@writes("221")
def demobilization(record: Record, filled: Filled) -> None:
    operation = record.operation
    scene = record.scene()
    declared = operation.stood_down_at
    filled.single.offer(
        declared=declared,
        outcome=spaced(operation.outcome),
        afield=Joined(", ", still_afield(record)) if scene.teams else _("nobody"),
    )
    due = {f"crews:{team.id}": team.due_at for team in crews(record.work, operation, CrewKind.TEAM)}
    for reference, team in {one.reference: one for one in scene.outings}.items():
        was_out = declared is not None and (team.end is None or team.end >= declared)
        filled.add(
            "teams",
            reference.replace(":", ""),
            name=team.name,
            people=len(team.members),
            released=all(scene.stage(member) != Stage.ON_SCENE for member in team.members),
            location=dotted(None if team.end else team.leader.position),
            notified=declared if was_out else None,
            due=dotted(due.get(reference)),
            returned=team.end,
        )
    groups: dict[str, list[Stay]] = {}
    for stay in scene.stays(Stage.ON_SCENE):
        groups.setdefault(scene.group_key(stay.member), []).append(stay)
    for key, stays in groups.items():
        here = [stay for stay in stays if stay.ended is None]
        last = None if here else max(filter(None, (stay.ended for stay in stays)), key=lambda move: move.at)
        filled.add(
            "groups",
            key,
            name=spaced(scene.group_name(stays[0].member)),
            people=len({stay.member for stay in stays}),
            left=len(here),
            location=spaced(operation.place),
            out=last and last.at,
            by=last and last.entry.actor,
        )
    for number, item in enumerate(record.filled("303").rows["items"]):
        if item["missing"]:
            known = {key: item[key] for key in ("item", "holder", "missing")}
            filled.add("equipment", f"i{number}", **known).tracks = True
