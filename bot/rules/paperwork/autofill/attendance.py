"""Fills in ICS 211, with a row for each visit to the scene, cut at the ends of its period."""

from collections.abc import Hashable
from datetime import datetime, timedelta

from bot.rules.paperwork.filled import Filled, Line, total
from bot.rules.paperwork.periods import to_the_minute
from bot.rules.paperwork.record import Record, writes
from bot.rules.paperwork.scene import Stay
from bot.wording import Joined, Minutes, Text, _, dotted, spaced
from db.models import Member, Stage


def visit_key(stay: Stay) -> str:
    return f"v{stay.began.entry.id}"


def skills(member: Member, on: datetime) -> Text:
    held = (one for one in member.qualifications if not one.expires_on or one.expires_on >= on.date())
    return Joined(", ", [one.code for one in held])


def by_person(lines: list[Line]) -> dict[Hashable, list[Line]]:
    """Group the rows by person. A row that was added by hand counts as a person of its own."""
    people: dict[Hashable, list[Line]] = {}
    for line in lines:
        people.setdefault(line.aside.get("member") or id(line), []).append(line)
    return people


@writes("211")
def check_in_list(record: Record, filled: Filled) -> None:
    span = filled.span
    scene = record.scene()
    now = record.work.now
    until = {response.member: response.available_until for response in record.responses}
    filled.single.offer(location=spaced(record.operation.place))
    for stay in scene.stays(Stage.ON_SCENE):
        if not span.overlaps(stay.began.at, stay.end):
            continue
        member = stay.member
        carried_in = not span.holds(stay.began.at)
        carried_on = not span.is_last and (stay.end is None or span.ended_by(stay.end))
        known = {
            "in": span.start if carried_in else stay.began.at,
            "out": span.end if carried_on else stay.end,
        }
        line = filled.add(
            "visits",
            visit_key(stay),
            **known,
            name=member,
            group=spaced(scene.group_name(member)),
            skills=skills(member, stay.began.at.astimezone(record.work.settings.timezone)),
            address=Joined("\n", [scene.walk_ins.get(member), member.address, member.phone]),
            kin=Joined("\n", [member.next_of_kin, member.next_of_kin_phone]),
            out_by=until.get(member),
            note=dotted(
                _("from period {number}", number=span.number - 1) if carried_in else None,
                _("stays into period {number}", number=span.number + 1)
                if carried_on and stay.end != span.end
                else None,
                _("still on scene") if known["out"] is None else None,
            ),
        )
        line.aside = {"member": member, "to_check_out": member in scene.walk_ins and known["out"] is None}
    lines = filled.rows["visits"]
    for line in lines:
        if line["in"]:
            line.values["hours"] = max(
                timedelta(), to_the_minute(line["out"] or span.end or now) - to_the_minute(line["in"])
            )
    people = by_person(lines)
    for visits in (visits for visits in people.values() if len(visits) > 1):
        in_all = _("{length} in all", length=Minutes(total(visits, "hours") or timedelta()))
        visits[-1].values["note"] = dotted(visits[-1]["note"], in_all)
    filled.single.offer(people=len(people), all_hours=total(lines, "hours"), all_km=total(lines, "km"))
