"""Handles commenting on a step, overriding a gate and reassigning a role."""

from pydantic import BaseModel

from bot.cards.common import labelled
from bot.cards.evacuation.checklist import brief
from bot.cards.evacuation.words import event_name
from bot.conversation import choices
from bot.conversation.declaration import Ask, Choice, Context, Conversation, Preview
from bot.conversation.kinds import OneOf, Words
from bot.engine.work import Work
from bot.flows.evacuation import checklist_steps, gates, staffing
from bot.handlers.evacuation.asking import paging
from bot.rules.desks import CENTRE_ROLES
from bot.rules.evacuation.checklists import carried_by, checklists
from bot.rules.evacuation.plan import Owner, plan_of
from bot.rules.evacuation.staff import staff_in
from bot.wording import Text, _, dotted, spaced
from db.models import CentreEvent, Member, PhaseRun, Role


class Comment(BaseModel):
    step: tuple[Owner, int]
    text: str


def _own_steps(context: Context) -> list[Choice]:
    work = context.work
    run = context.subject
    mine = carried_by(checklists(work, run), staff_in(work, run.event), context.member)
    return [
        Choice(
            dotted(one.name if len(mine) > 1 else None, spaced(f"{number}.", brief(one.steps[number]))),
            [one.owner, number],
            words=[str(number)],
        )
        for one in mine
        for number in one.open_steps
    ]


COMMENT = Conversation(
    "evacuation_comment",
    lambda context: dotted(context.subject.phase, event_name(context.subject.event)),
    Comment,
    [
        Ask("step", _("Step"), _("Which step is your comment about?"), OneOf(_own_steps)),
        Ask("text", _("Comment"), _("What is your comment?"), Words(500)),
    ],
    lambda work, comment, run: checklist_steps.comment(
        work, run, comment.step[0], comment.step[1], comment.text
    ),
    about=PhaseRun,
    check=checklist_steps.must_take_part,
    is_over=lambda work, run: run.is_over,
)


class Override(BaseModel):
    gate: str
    reason: str


def _awaited(context: Context) -> list[Choice]:
    """Return the gates that hold someone now, and the one already picked."""
    plan = plan_of(context.subject.event)
    lists = checklists(context.work, context.subject).values()
    awaited = {key for key in plan.gates if any(one.is_released_by(key) for one in lists)}
    keys = [key for key in plan.gates if key in awaited or key == context.answers.get("gate")]
    return [Choice(plan.gates[key].words, key) for key in keys]


def _preview_override(context: Context, override: Override) -> Preview:
    held = [
        one for one in checklists(context.work, context.subject).values() if one.is_released_by(override.gate)
    ]
    names: list[Text] = [one.name for one in held]
    released = _("This releases the next steps of: {roles}. Your reason goes in the log.", roles=names)
    if not held:
        return Preview(
            _("Release the steps"), [_("That signal has been given meanwhile.")], can_confirm=False
        )
    count = paging(
        context, lambda work: gates.override(work, context.subject, override.gate, override.reason)
    )
    return Preview(_("Release the steps"), [released, count])


OVERRIDE = Conversation(
    "evacuation_override",
    _("Go on without a signal"),
    Override,
    [
        Ask("gate", _("Signal"), _("Which signal will you not wait for?"), OneOf(_awaited)),
        Ask("reason", _("Reason"), _("Why go on without it?"), Words(500), ["raison"]),
    ],
    lambda work, override, run: gates.override(work, run, override.gate, override.reason),
    about=PhaseRun,
    check=gates.must_be_able_to_override,
    preview=_preview_override,
    is_over=lambda work, run: run.is_over,
)


class Reassignment(BaseModel):
    role: Role
    member: int


def _roles(context: Context) -> list[Choice]:
    return [Choice(plan_of(context.subject).name(role), role.value) for role in CENTRE_ROLES]


def _carriers(context: Context) -> list[Text]:
    staff = staff_in(context.work, context.subject)
    plan = plan_of(context.subject)
    return [labelled(plan.name(role), staff.carriers(role)) for role in CENTRE_ROLES]


def _assign(work: Work, handed: Reassignment, event: CentreEvent) -> None:
    staffing.assign(work, event, handed.role, work.get(Member, handed.member))


def _preview_assignment(context: Context, handed: Reassignment) -> Preview:
    count = paging(context, lambda work: _assign(work, handed, context.subject))
    return Preview(_("Hand over the role"), [*_carriers(context), count])


ASSIGN = Conversation(
    "evacuation_roles",
    lambda context: _("Roles for {event}", event=event_name(context.subject)),
    Reassignment,
    [
        Ask("role", _("Role"), _("Which role do you hand over?"), OneOf(_roles), hint=_carriers),
        Ask(
            "member",
            _("Name"),
            _("Who takes it for the rest of the event?"),
            OneOf(lambda context: choices.people(staffing.candidates(context.work, context.subject))),
        ),
    ],
    _assign,
    about=CentreEvent,
    check=staffing.must_be_able_to_assign,
    preview=_preview_assignment,
    is_over=lambda work, event: event.operation.closed_at is not None,
)
