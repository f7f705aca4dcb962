"""Works out who a centre's staff are, where they are, and who carries each role's tasks."""

from dataclasses import dataclass, field, replace

from bot.engine.contacts import answers_by_link, may_answer_by_link
from bot.engine.fallback.channel_order import usable_ways
from bot.engine.query_cache import remembered
from bot.engine.work import Work
from bot.rules.desks import CENTRE_ROLES, groups_under, is_reachable, members, only
from bot.rules.evacuation.state import ASKED_ORDERS
from bot.wording import _, spaced
from db.models import (
    Assignment,
    CentreEvent,
    Group,
    Member,
    Question,
    ReliefAnswer,
    Role,
    RoleGrant,
    ShiftMark,
    Sighting,
    Whereabouts,
)

LEAD_ROLES = (Role.OPERATIONS_LEAD, Role.RELOCATION_LEAD, Role.MANAGEMENT)
SILENT_FROM_RUNG = 2  # reminded once, then reported


@dataclass(frozen=True)
class Staff:
    """A centre's staff, with what is known of their shifts, whereabouts and answers."""

    everyone: list[Member]  # an account not yet confirmed is warned too, but carries no task
    reachable: list[Member]
    marks: dict[int, bool]  # by member: on shift or off. With no mark, nobody knows.
    seen: dict[int, Whereabouts]
    assigned: list[Assignment]
    answered: set[int]
    silent: set[int]
    coming: set[int] = field(default_factory=set)  # said yes to this phase's page to the next shift
    centre: Group | None = None
    by_other_channels: list[Member] = field(default_factory=list)  # paged that way, and not counted on

    def _holds(self, member: Member, *roles: Role) -> bool:
        return bool(member.roles) and self.centre in groups_under(member, *roles)

    def is_away(self, member: Member | None) -> bool:
        """Return whether the member is known not to have been in the building."""
        if member is None:
            return False
        seen = self.seen.get(member.id)
        return seen == Whereabouts.AWAY if seen else self.marks.get(member.id) is False

    @property
    def expected(self) -> list[Member]:
        return [member for member in self.everyone if not self.is_away(member)]

    @property
    def maybe_inside(self) -> list[Member]:
        return [member for member in self.expected if self.seen.get(member.id) != Whereabouts.OUT]

    @property
    def backup_team(self) -> list[Member]:
        """Return those who are expected at the backup site. Nobody who may be inside is one of them."""
        return [member for member in self.everyone if member.id in self.coming and self.is_away(member)]

    def holders(self, role: Role) -> list[Member]:
        """Return who holds the role. Someone handed it replaces its holders, or joins the operators."""
        handed = {one.member_id for one in self.assigned if one.role == role}
        chosen = [member for member in self.reachable if member.id in handed and member.roles]
        if chosen and role != Role.OPERATOR:
            return chosen
        # With everybody marked off shift, the marks cannot be right.
        here = [one for one in self.reachable if one.roles and not self.is_away(one)] or self.reachable
        return list(dict.fromkeys([*chosen, *(member for member in here if self._holds(member, role))]))

    def _counted_on(self, member: Member) -> bool:
        """Return whether the member is relied on. Once anyone is on shift, the unmarked may be at home."""
        unmarked_will_do = not any(self.marks.values())
        shown_up = self.marks.get(member.id) or member.id in self.answered
        handed = any(one.member_id == member.id for one in self.assigned)
        return member.id not in self.silent and bool(shown_up or handed or unmarked_will_do)

    def carriers(self, role: Role) -> list[Member]:
        """Return who does the role's tasks: its holders, and a stand-in unless one can be counted on.

        The stand-in comes from the nearest role up that has someone reliable, or else from the nearest down.
        """
        rank = CENTRE_ROLES.index(role)  # the highest role comes first
        nearest_first = [self.holders(one) for one in (*CENTRE_ROLES[rank::-1], *CENTRE_ROLES[rank + 1 :])]
        sure = ([one for one in holders if self._counted_on(one)] for holders in nearest_first)
        heirs = next(filter(None, sure), None) or next(filter(None, nearest_first), [])
        return list(dict.fromkeys([*nearest_first[0], *heirs]))

    def followers(self, role: Role | None) -> list[Member]:
        """Return those whom only another channel reaches, and who get this role's steps, or the shared ones.

        Nobody counts on them until they answer, so the role's tasks also fall to the next one up.
        """
        here = [member for member in self.by_other_channels if member.roles and not self.is_away(member)]
        if role != Role.OPERATOR and any(one.role == role for one in self.assigned):
            return []
        return [member for member in here if role is None or self._holds(member, role)]

    def duties(self, member: Member | None) -> list[Role]:
        """Return the roles whose tasks the member carries, their own first."""
        carried = [role for role in CENTRE_ROLES if member in (*self.carriers(role), *self.followers(role))]
        return sorted(carried, key=lambda role: member not in self.holders(role))

    @property
    def leads_on_duty(self) -> list[Member]:
        return list(dict.fromkeys(member for role in LEAD_ROLES for member in self.carriers(role)))

    @property
    def leads(self) -> list[Member]:
        """Return who may give an order. A lead keeps that right from home, and it never waits on a link."""
        heard = replace(self, reachable=[*filter(is_reachable, self.reachable)])
        standing = [member for member in self.reachable if self._holds(member, *LEAD_ROLES)]
        return list(dict.fromkeys([*self.leads_on_duty, *heard.leads_on_duty, *standing]))


def shift_marks(work: Work, people: list[Member]) -> dict[int, bool]:
    theirs = ShiftMark.member_id.in_([member.id for member in people])
    return {
        mark.member_id: mark.on_shift for mark in work.all(ShiftMark, theirs, ShiftMark.lapses_at > work.now)
    }


@remembered
def staff_of(work: Work, centre: Group | None, event: CentreEvent | None = None) -> Staff:
    """Return a centre's staff, as of an event if given. Staff who are in no group make up one centre."""
    in_centre = RoleGrant.group_id == centre.id if centre else RoleGrant.group_id.is_(None)
    everyone = members(work, Member.grants.any(RoleGrant.role.in_(CENTRE_ROLES) & in_centre))
    reachable = [*filter(is_reachable, everyone)]
    staff = Staff(everyone, reachable, shift_marks(work, everyone), {}, [], set(), set(), centre=centre)
    staff.by_other_channels.extend(
        one for one in everyone if not is_reachable(one) and usable_ways(work, one)
    )
    if event is None:
        return staff
    staff.seen.update(
        {one.member_id: one.whereabouts for one in work.all(Sighting, Sighting.event_id == event.id)}
    )
    staff.assigned.extend(work.all(Assignment, Assignment.event_id == event.id))
    if event.runs and event.run.paged_at:
        answers = work.all(ReliefAnswer, ReliefAnswer.run_id == event.run.id)
        staff.coming.update(answer.member_id for answer in answers if answer.coming)
    of_this_event = Question.subject_id.in_([run.id for run in event.runs])
    latest = {}
    for question in work.all(Question, Question.kind.in_(ASKED_ORDERS), of_this_event):
        latest[question.member_id] = question
        if question.answered_by_id:
            staff.answered.add(question.member_id)
            staff.silent.discard(question.member_id)
        elif question.rung >= SILENT_FROM_RUNG:
            staff.silent.add(question.member_id)
    # Someone who can answer by a link has the same time as anyone. In a lockdown theirs may be held back.
    for member in [] if event.hushed else list(staff.by_other_channels):
        asked = latest.get(member.id)
        if may_answer_by_link(work, asked) if asked else answers_by_link(work, member):
            staff.by_other_channels.remove(member)
            staff.reachable.append(member)
    return staff


def staff_in(work: Work, event: CentreEvent) -> Staff:
    return staff_of(work, event.group, event)


def is_staff(work: Work, member: Member) -> bool:
    return not member.roles.isdisjoint(CENTRE_ROLES)


def must_be_staff(work: Work, centre: Group | None) -> None:
    only(
        is_staff(work, work.member) and centre in groups_under(work.member, *CENTRE_ROLES),
        _("the centre's staff"),
    )


def must_be_concerned(work: Work, event: CentreEvent) -> None:
    """Refuse anyone but the centre's staff. Even an unconfirmed account may say where its owner is."""
    only(work.member in staff_of(work, event.group).everyone, _("the centre's staff"))


def must_lead(work: Work, centre: Group | None, event: CentreEvent | None) -> None:
    """Refuse anyone but a lead. A colleague is told whom to call, and an outsider only the roles."""
    only(is_staff(work, work.member) and centre in groups_under(work.member, *CENTRE_ROLES), *LEAD_ROLES)
    staff = staff_of(work, centre, event)
    if work.member not in staff.leads:
        hushed = event is not None and event.hushed  # in a silent lockdown, a number would invite a call
        who = [
            spaced(
                _("{name} ({role})", name=lead, role=staff.duties(lead)[0]), None if hushed else lead.phone
            )
            for lead in staff.leads_on_duty
        ]
        only(False, *who or LEAD_ROLES)
