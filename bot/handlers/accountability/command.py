"""Handles command's buttons and conversations during a MAYDAY."""

from pydantic import BaseModel

from bot.cards.accountability.mayday import mayday_card, title_of
from bot.cards.accountability.words import Duty, SafetyTap, in_trouble
from bot.cards.common import told
from bot.conversation import choices, runner
from bot.conversation.declaration import Ask, Choice, Context, Conversation, Preview
from bot.conversation.kinds import SeveralOf, Words, one_of
from bot.engine import outbox
from bot.engine.card import Card
from bot.engine.work import Priority, Work
from bot.flows.accountability import duties, rescue
from bot.flows.accountability import mayday as maydays
from bot.handlers.accountability.details import expect_replies
from bot.handlers.registry import ON_ACK, ON_STATUS, on_tap
from bot.rules import accountability as rules
from bot.rules.operations import people
from bot.rules.question_kinds import Asked
from bot.wording import _
from db.models import Attestation, Draft, DraftState, Mayday, Member, Stage

on_tap(SafetyTap.ACKNOWLEDGE, Priority.SAFETY)(maydays.acknowledge)
on_tap(SafetyTap.REACHED, Priority.SAFETY)(maydays.record_command_reached)
on_tap(SafetyTap.RESCUE_ACK, Priority.SAFETY)(rescue.acknowledge_rescue)
on_tap(SafetyTap.DUTY_BY_RADIO, Priority.SAFETY)(duties.done_by_radio)
on_tap(SafetyTap.DUTY_SEEN, Priority.SAFETY)(duties.acknowledge)
ON_ACK[Asked.MAYDAY] = maydays.acknowledge
ON_ACK[Asked.RESCUE] = rescue.acknowledge_rescue


def _has_ended(work: Work, mayday: Mayday) -> bool:
    return mayday.ended_at is not None


def _status(work: Work) -> int:
    mine = [
        one for one in work.all(Mayday, ended_at=None) if work.actor in outbox.readers(work, mayday_card, one)
    ]
    for mayday in mine:
        outbox.show(work, work.member, mayday_card, mayday, Priority.SAFETY)
    return len(mine)


ON_STATUS.append(_status)


class Rescuers(BaseModel):
    team: list[int] = []


def _able(context: Context) -> list[Choice]:
    work = context.work
    mayday = context.subject
    on_scene = people(work, mayday.operation, Stage.ON_SCENE) if mayday.operation else []
    excluded = [context.member, *(one.subject for one in rules.open_maydays(work))]
    return choices.people(member for member in on_scene if member not in excluded)


RESCUERS = Conversation(
    "rescuers",
    lambda context: title_of(context.subject),
    Rescuers,
    [Ask("team", _("FAST team"), _("Who goes? Skip if you sent a team by radio."), SeveralOf(_able))],
    lambda work, chosen, mayday: rescue.send_rescuers(
        work, mayday, [work.get(Member, one) for one in chosen.team]
    ),
    about=Mayday,
    check=rescue.must_lead,
    is_over=_has_ended,
    priority=Priority.EMERGENCY,
)


class Channel(BaseModel):
    channel: str


CHANNEL = Conversation(
    "channel",
    lambda context: title_of(context.subject),
    Channel,
    [Ask("channel", _("Alternate channel"), _("Which channel did dispatch assign?"), Words(60), ["canal"])],
    lambda work, answer, mayday: rescue.set_channel(work, mayday, answer.channel),
    about=Mayday,
    check=rescue.must_lead,
    is_over=_has_ended,
    priority=Priority.EMERGENCY,
)


@on_tap(SafetyTap.DUTY, Priority.SAFETY)
def do_duty(work: Work, mayday: Mayday, duty: Duty) -> None:
    rescue.must_lead(work, mayday)
    if duty == Duty.CHANNEL:
        runner.start(work, CHANNEL, mayday)
    elif duty != Duty.FAST:
        rescue.do_duty(work, mayday, duty)
    elif team := rescue.standing_fast_team(work, mayday):
        rescue.send_rescuers(work, mayday, team)
    elif _able(Context(work, work.member, mayday, {})):
        runner.start(work, RESCUERS, mayday)
    else:
        duties.begin(work, mayday, duty)
        duties.tick_if_paged(work, mayday, duty, [])


class Reply(BaseModel):
    text: str


def _write(work: Work, reply: Reply, mayday: Mayday) -> None:
    rescue.write_to_caller(work, mayday, reply.text)
    expect_replies(work, mayday)


REPLY = Conversation(
    "write_to_caller",
    lambda context: title_of(context.subject),
    Reply,
    [Ask("text", _("Message"), _("What is the message?"), Words())],
    _write,
    about=Mayday,
    check=rescue.must_lead,
    is_over=_has_ended,
    priority=Priority.EMERGENCY,
)


@on_tap(SafetyTap.WRITE, Priority.SAFETY)
def write_to_caller(work: Work, mayday: Mayday) -> None:
    runner.start(work, REPLY, mayday)


class Merger(BaseModel):
    into: int


def _preview_merger(context: Context, merger: Merger) -> Preview:
    into = in_trouble(context.work.get(Mayday, merger.into))
    warning = _(
        "Merge only if both calls are about {into}. The MAYDAY for {name} ends.",
        into=into,
        name=in_trouble(context.subject),
    )
    return Preview(_("Merge them"), [warning])


MERGER = Conversation(
    "merge",
    lambda context: title_of(context.subject),
    Merger,
    [],
    lambda work, merger, mayday: rescue.merge(work, mayday, work.get(Mayday, merger.into)),
    about=Mayday,
    check=rescue.must_cancel,
    preview=_preview_merger,
    is_over=_has_ended,
    priority=Priority.SAFETY,
    carried=["into"],
    left=_("Both MAYDAYs stay open."),
)


@on_tap(SafetyTap.MERGE, Priority.SAFETY)
def merge(work: Work, duplicate: Mayday, into: Mayday) -> None:
    rescue.must_cancel(work, into)
    runner.start(work, MERGER, duplicate, known={"into": into.id})


class Cancellation(BaseModel):
    attestation: Attestation


CANCELLATION = Conversation(
    "cancel_mayday",
    lambda context: _("Cancel the MAYDAY for {name}", name=in_trouble(context.subject)),
    Cancellation,
    [Ask("attestation", _("You attest"), _("What can you attest?"), one_of(Attestation))],
    lambda work, answer, mayday: rescue.cancel(work, mayday, answer.attestation),
    about=Mayday,
    check=rescue.must_cancel,
    preview=lambda context, answer: Preview(
        _("I attest: end the MAYDAY"),
        [
            told(
                len(
                    [
                        one
                        for one in rescue.who_was_told(context.work, context.subject)
                        if one is not context.member
                    ]
                )
            )
        ],
    ),
    is_over=_has_ended,
    priority=Priority.SAFETY,
    left=_("The MAYDAY stays open."),
)


@on_tap(SafetyTap.CANCEL, Priority.SAFETY)
def cancel(work: Work, mayday: Mayday) -> None:
    runner.start(work, CANCELLATION, mayday)


def drop_endings(work: Work, mayday: Mayday) -> None:
    """Cancel the drafts that would end this MAYDAY: a fresh call voids what command was about to attest."""
    ending = (Draft.conversation.in_((CANCELLATION.name, MERGER.name)), Draft.subject_id == mayday.id)
    for draft in work.all(Draft, *ending, Draft.state == DraftState.OPEN):
        runner.close(work, draft, DraftState.CANCELLED)


def start_cancellation(work: Work) -> None:
    """Begin a cancellation for someone who typed "MAYDAY cancelled", asking which if they lead several."""
    mine = [mayday for mayday in rules.open_maydays(work) if rules.canceller(work, mayday) is work.actor]
    if len(mine) == 1:
        cancel(work, mine[0])
    else:
        outbox.reply(
            work,
            Card(_("Which one?"), buttons=[SafetyTap.CANCEL.button(title_of(one), one) for one in mine]),
            Priority.SAFETY,
        )
