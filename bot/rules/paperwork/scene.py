"""Replays the journal to learn who was where, and in which post or team."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any

from bot.engine.work import Work
from bot.wording import Text, _
from db.models import JournalEntry, Member, PostKind, Stage

REPLAYED = (
    "callout.moved",
    "callout.time_corrected",
    "callout.stepped_out",
    "callout.joined_car",
    "callout.left_car",
    "callout.post_taken",
    "callout.post_left",
    "callout.team_formed",
    "callout.team_back",
    "paperwork.walked_in",
)


@dataclass(frozen=True)
class Move:
    stage: Stage
    entry: JournalEntry
    driver: Member | None
    corrected_to: datetime | None = None

    @property
    def at(self) -> datetime:
        return self.corrected_to or self.entry.said_at


@dataclass(frozen=True)
class Stay:
    """The time that someone spent at one stage."""

    member: Member
    began: Move
    ended: Move | None

    @property
    def end(self) -> datetime | None:
        return max(self.ended.at, self.began.at) if self.ended else None

    @property
    def ended_with(self) -> Stage | None:
        return self.ended.stage if self.ended else None


@dataclass
class Tenure:
    post: PostKind
    member: Member
    start: datetime
    end: datetime | None = None


@dataclass
class Outing:
    """A team's time in the field, from its forming until it is back or formed anew."""

    reference: str
    name: str
    leader: Member
    members: list[Member]
    start: datetime
    end: datetime | None = None


@dataclass
class Scene:
    """Everyone's moves, posts and teams, built up one journal entry at a time."""

    work: Work
    moves: dict[Member, list[Move]] = field(default_factory=dict)
    tenures: list[Tenure] = field(default_factory=list)
    outings: list[Outing] = field(default_factory=list)
    teams: dict[Member, Outing] = field(default_factory=dict)  # of those who are out
    walk_ins: dict[Member, str] = field(default_factory=dict)  # and the agency that they named
    _drivers: dict[Member, Member] = field(default_factory=dict)

    def replay(self, entries: Iterable[JournalEntry]) -> "Scene":
        for entry in entries:
            self.apply(entry)
        return self

    def apply(self, entry: JournalEntry) -> None:
        facts = entry.facts
        match entry.event:
            case "callout.moved":
                self._move(self._member(facts["member"]), Stage(facts["stage"]["label"][1]), entry)
            case "callout.time_corrected" if moves := self.moves.get(self._member(facts["member"])):
                moves[-1] = replace(moves[-1], corrected_to=datetime.fromisoformat(facts["time"]["time"]))
            case "callout.stepped_out":  # the move that someone else made for them never happened
                self.moves.get(self._member(facts["member"]), [])[-1:] = []
                self._drivers.pop(self._member(facts["member"]), None)
            case "callout.joined_car" if entry.actor:
                self._drivers[entry.actor] = self._member(facts["driver"])
            case "callout.left_car" if entry.actor:
                self._drivers.pop(entry.actor, None)
            case "callout.post_taken" | "callout.post_left":
                post = PostKind(facts["post"]["label"][1])
                for tenure in self.tenures:
                    if tenure.post == post:
                        tenure.end = tenure.end or entry.said_at
                if entry.event == "callout.post_taken":
                    self.tenures.append(Tenure(post, self._member(facts["member"]), entry.said_at))
            case "callout.team_formed" | "callout.team_back":
                self._regroup(entry)
            case "paperwork.walked_in":
                self.walk_ins[self._member(facts["member"])] = facts["agency"] or ""

    def stage(self, member: Member) -> Stage | None:
        moves = self.moves.get(member)
        return moves[-1].stage if moves else None

    def at(self, *stages: Stage) -> list[Member]:
        return [member for member in self.moves if self.stage(member) in stages]

    def stays(self, *stages: Stage) -> list[Stay]:
        found = [
            Stay(member, began, ended)
            for member, moves in self.moves.items()
            for began, ended in zip(moves, [*moves[1:], None], strict=False)
            if began.stage in stages
        ]
        return sorted(found, key=lambda stay: (stay.began.at, stay.began.entry.id))

    def posts(self, member: Member | None) -> list[PostKind]:
        return [one.post for one in self.tenures if one.member is member and one.end is None]

    def group_key(self, member: Member) -> str:
        return "public" if member in self.walk_ins else f"g{member.group_id or 0}"

    def group_name(self, member: Member) -> Text:
        if member in self.walk_ins:
            return _("Walk-in volunteers")
        return member.group or self.work.settings.unit_name or _("No group")

    def _member(self, fact: Any) -> Member:
        return self.work.get(Member, fact["row"][1])

    def _move(self, member: Member, stage: Stage, entry: JournalEntry) -> None:
        if stage != self.stage(member):
            self.moves.setdefault(member, []).append(Move(stage, entry, self._drivers.get(member)))
        if stage == Stage.HOME:
            self._drivers.pop(member, None)
        if stage != Stage.ON_SCENE:
            self._leave_team([member], entry.said_at)

    def _regroup(self, entry: JournalEntry) -> None:
        before = [member for member, team in self.teams.items() if team.reference == entry.subject]
        members = [self._member(fact) for fact in entry.facts.get("members", ())]
        self._leave_team([*before, *members], entry.said_at)
        if members:
            leader = self._member(entry.facts["leader"])
            self.outings.append(
                Outing(str(entry.subject), entry.facts["team"], leader, members, entry.said_at)
            )
            self.teams |= dict.fromkeys(members, self.outings[-1])

    def _leave_team(self, members: list[Member], moment: datetime) -> None:
        for member in members:
            team = self.teams.pop(member, None)
            if team and not any(team is other for other in self.teams.values()):
                team.end = moment
