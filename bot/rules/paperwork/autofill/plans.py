"""Fills in ICS 202, 215 and 215A."""

from collections import Counter
from functools import partial

from sqlalchemy import select

from bot.engine.work import Work
from bot.parsing.words import fold
from bot.rules.paperwork.calculations import Effort, priority
from bot.rules.paperwork.filled import Filled, Line
from bot.rules.paperwork.record import Record, writes
from bot.rules.strength import ANYONE, fill, is_qualified
from bot.rules.urgency import FACTORS, rating
from bot.rules.urgency import score_of as score_of
from bot.wording import Figure, Joined, Minutes, Text, _, dotted, spaced
from db.models import Qualification, Stage

SOLVED = {
    "hours": _("Hours needed: {figure}"),
    "searchers": _("Searchers needed: {figure}"),
    "area": _("Area that can be searched: {figure}"),
}


@writes("202")
def objectives(record: Record, filled: Filled) -> None:
    span = filled.span
    filled.single.offer(**{"from": span.start}, file=record.filled("302")["file"])
    for line in record.filled("202A", span.number).rows["starters"]:
        if line["adopted"]:
            adopted = {key: line[key] for key in ("objective", "tactics", "priority")}
            filled.add("objectives", f"s{line.key}", **adopted)
    _rate_urgency(record, filled)


def _rate_urgency(record: Record, filled: Filled) -> None:
    """Fill in the urgency from the journal, which has the scores from this form and from /urgency."""
    span = filled.span
    rated = (one.facts for one in record.events("callout.intake") if not span.ended_by(one.said_at))
    scores = (
        {} if not span.is_last or not record.operation.callout else dict(record.operation.callout.urgency)
    )
    scores |= {facts["field"]: facts["text"] for facts in rated if _is_a_score(facts)}
    for key, factor in FACTORS.items():
        chosen = filled[key]
        if chosen and not (span.is_last and key in scores):  # a request's operation has only the sheet
            scores[key] = score_of(chosen)
        elif key in scores and not (chosen and score_of(chosen) == scores[key]):
            filled.single.values[key] = dotted(scores[key], factor.answers[scores[key] - 1])
    since = record.intake.get("since")
    elapsed = Minutes((span.end or record.work.now) - record.operation.opened_at)
    filled.single.offer(
        total=sum(scores.values()) or None,
        unknown=Joined(", ", [factor.name for key, factor in FACTORS.items() if key not in scores]),
        rating=rating(scores) or _("unknown"),
        elapsed=dotted(
            _("{length} since the callout", length=elapsed),
            _("missing since: {text}", text=since) if since else None,
        ),
    )


def _is_a_score(facts: dict[str, object]) -> bool:
    """Return whether an intake entry is a score, as the intake also asks about weather and terrain."""
    return facts["field"] in FACTORS and facts["text"] in (1, 2, 3)


@writes("215A")
def worksheet(record: Record, filled: Filled) -> None:
    lines = filled.rows["areas"]
    for line in lines:
        hours = sum(line[key] or 0 for key in ("access", "search", "exit"))
        if line["poa"] and line["pod"] is not None:
            value = priority(line["poa"], line["pod"], hours, line["searchers"])
            line.offer(product=line["poa"] * line["pod"], value=value)
        line.offer(effort=hours * (line["searchers"] or 0) or None)
    values = [line["value"] for line in lines if line["value"] is not None]
    for line in (line for line in lines if line["value"] is not None):
        line.offer(rank=1 + sum(value > line["value"] for value in values))
    filled.single.offer(units="metric", sweeps=1)
    if filled["speed"] and filled["spacing"]:
        effort = Effort(
            filled["sweeps"] or 1, filled["speed"], filled["spacing"], filled["units"] or "metric"
        )
        if solved := effort.solve(filled["size"], filled["people"], filled["hours"]):
            filled.single.offer(result=SOLVED[solved[0]].filled(figure=Figure(solved[1])))


def kinds_of_people(work: Work) -> dict[str, Text]:
    """Return the kinds of people that a plan can ask for: any searcher, then each qualification."""
    settings = work.settings
    held = work.session.scalars(select(Qualification.code).distinct().order_by(Qualification.code))
    codes = [*held, *filter(None, (one.qualification for one in settings.searcher_kinds.values()))]
    unique = {fold(code): code for code in (*codes, *settings.qualifications)}
    return {ANYONE: _("any searcher"), **{code: code for code in unique.values()}}


@writes("215")
def operations_plan(record: Record, filled: Filled) -> None:
    for area in record.filled("215A", filled.span.number).rows["areas"]:
        same = {key: area[key] for key in ("task", "rank", "poa", "area", "access")}
        if area["route"]:
            same["task"] = " · ".join(filter(None, [area["task"], area["route"]]))
        required = {ANYONE: area["searchers"]} if area["searchers"] else None
        filled.add("tasks", f"w{area.key}", **same, duration=area["search"], required=required)
    filled.put_in_order()
    tasks = filled.rows["tasks"]
    required_in_all = sum((Counter(line["required"] or {}) for line in tasks), Counter[str]())
    on_hand = _on_hand(record, filled, required_in_all)
    for code, count in required_in_all.items():
        key = "q" + "".join(filter(str.isalnum, fold(code)))[:16]
        kind = spaced(code or _("any searcher"))
        line = filled.add(
            "totals", key, kind=kind, required=count, have=on_hand[code], need=count - on_hand[code]
        )
        line.aside["code"] = code
    for line in tasks:
        _serve(line, on_hand)


def _on_hand(record: Record, filled: Filled, required: Counter[str]) -> Counter[str]:
    """Count those on scene against the needs, each person once and the officers not at all."""
    scene = record.scene(filled.span)
    here = {member for member in scene.at(Stage.ON_SCENE) if not scene.posts(member)}
    pool = [response for response in record.responses if response.member in here]
    scarce_first = dict(sorted(required.items(), key=lambda need: need[0] == ANYONE))
    return Counter(fill(scarce_first, pool, partial(is_qualified, record.work)).values())


def _serve(task: Line, left: Counter[str]) -> None:
    required = Counter[str](task["required"] or {})
    given = required & left
    left -= given
    task.offer(people=required.total() or None, have=dict(given), need=dict(required - given))
