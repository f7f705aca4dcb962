"""Fills in ICS 204, 204C, 204T, 213, 216, 303 and 306."""

from datetime import datetime

from bot.parsing.words import fold
from bot.rules.operations import crews, out_with
from bot.rules.paperwork import revisions
from bot.rules.paperwork.autofill.attendance import skills
from bot.rules.paperwork.filled import Filled, value_of
from bot.rules.paperwork.geography import label_of
from bot.rules.paperwork.record import Record, writes
from bot.wording import Figure, Joined, Text, _, dotted
from db.models import CrewKind, Member

CHANNELS = {"primary": "operations", "secondary": "tactical", "emergency": "emergency"}  # rows of ICS 205


def task_name(task: Filled) -> Text:
    name: Text = task["name"] or _("Assignment {number}", number=task.sheet.number)
    return name


def option_label(filled: Filled, key: str) -> Text:
    options = next(one.options for one in filled.form.single_fields() if one.key == key)
    return next((option.label for option in options if option.key == filled[key]), None)


def team_of(task: Filled) -> list[Member]:
    """Return an assignment's team, its leader first."""
    return list(dict.fromkeys(filter(None, [task["leader"], *(task["members"] or ())])))


def _unsent_revision(record: Record, task: Filled) -> Text:
    """Return what the team still works by, for each field that was changed since it was sent."""
    sent = revisions.as_sent(task.sheet)
    standing = []
    for field in revisions.unsent(task.sheet):
        value = value_of(record.work, field, sent[field.key])
        option = next((one.label for one in field.options if one.key == value), None)
        words = option or (Figure(value) if isinstance(value, float) else value)
        standing.append(_("{label}: {value}", label=field.label, value=words or "–"))
    if not standing:
        return None
    return _("⚠️ Until it is sent, the team and its alarm keep: {values}", values=dotted(*standing))


def _changed_in_the_field(record: Record, task: Filled) -> Text:
    """Return how the team at work differs from the one that was sent, as it may after /team."""
    if not task["sent_at"] or task["finished"]:
        return None
    work = record.work
    sent = revisions.as_sent(task.sheet)
    teams = crews(work, record.operation, CrewKind.TEAM)
    team = next((one for one in teams if fold(one.name) == fold(sent.get("team") or "")), None)
    if team is None:
        return None
    out = [one.member for one in out_with(work, team)]
    out_by = datetime.fromisoformat(sent["out_by"]) if sent.get("out_by") else None
    is_same_team = {one.id for one in out} == {sent.get("leader"), *(sent.get("members") or ())}
    now: list[Text] = [
        _("Leader: {name}", name=team.leader) if team.leader_id != sent.get("leader") else None,
        None if is_same_team else _("Members: {names}", names=out),
        _("Must be out by: {time}", time=team.due_at or "–") if team.due_at != out_by else None,
    ]
    return _("⚠️ Changed since it was sent. {values}", values=dotted(*now)) if any(now) else None


@writes("204")
def assignment(record: Record, filled: Filled) -> None:
    plan = record.filled("205", filled.span.number)
    channels = {line.key: line for line in plan.rows["channels"]}
    tuned = {
        key: dotted(*(channels[row][part] for part in ("channel", "number", "frequency")))
        for key, row in CHANNELS.items()
    }
    repeaters = Joined(", ", [line["channel"] or line["frequency"] for line in plan.rows["repeaters"]])
    filled.single.offer(**tuned, repeaters=repeaters, post_sign=channels["command"]["sign"])
    filled.single.offer(
        unsent=_unsent_revision(record, filled), in_the_field=_changed_in_the_field(record, filled)
    )
    for member in team_of(filled):
        name = _("{name} (leader)", name=member) if member is filled["leader"] else member
        about = {
            "group": member.group,
            "phone": member.phone,
            "skills": skills(member, filled.sheet.begun_at),
        }
        filled.add("roster", f"m{member.id}", name=name, **about)
    for clue in record.every("204C"):
        if clue["assignment"] == filled.sheet.number:
            label = label_of(clue.sheet)
            filled.add(
                "found",
                label,
                number=label,
                at=clue["found_at"],
                what=clue["description"],
                where=clue["place"],
            )


@writes("204C", "204T", "216")
def field_report(record: Record, filled: Filled) -> None:
    filled.single.offer(found_by=filled.sheet.begun_by)


@writes("213")
def message(record: Record, filled: Filled) -> None:
    sent_at = filled["sent_at"] or record.work.now

    def posts(member: Member | None) -> Text:
        held = (one for one in record.scene().tenures if one.member is member and one.start <= sent_at)
        return Joined(", ", [one.post for one in held if one.end is None or one.end > sent_at])

    author = filled.sheet.begun_by
    filled.single.offer(**{"from": author}, from_post=posts(author), to_post=posts(filled["to"]))


@writes("303")
def equipment(record: Record, filled: Filled) -> None:
    for line in filled.rows["items"]:
        line.offer(issued=1 if line["item"] else None)
        line.values["missing"] = max(0, (line["issued"] or 0) - (line["returned"] or 0))


@writes("306")
def press_release(record: Record, filled: Filled) -> None:
    if statement := filled.sheet.statement:
        filled.single.offer(text=statement.text)
