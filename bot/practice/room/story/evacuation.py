"""Scripts a 9-1-1 centre's alert, its immediate evacuation and the roll call."""

from datetime import timedelta

from bot.cards.evacuation.words import CentreTap
from bot.conversation.prompt import DraftTap
from bot.practice.room.cast import DEPUTY, MANAGER, OPERATIONS_LEAD, OPERATOR, RELOCATION_LEAD, Person
from bot.practice.room.cues import Press, Skip, Write
from bot.practice.room.story.script import Beat, Chapter, Fact, all_of, no_longer_asked, some
from bot.rules.evacuation.state import ASKED_ALERT
from bot.wording import _
from db.models import CentreEvent, GateState, Phase, PhaseRun, Sighting, Tick, Whereabouts

OTHERS = (OPERATIONS_LEAD, MANAGER, RELOCATION_LEAD, DEPUTY)
# the deputy's steps that open a gate
CARRIER_CONFIRMS = 5
LINES_MOVED = 7


def _acknowledged(*people: Person) -> Fact:
    return all_of(*(no_longer_asked(person, ASKED_ALERT) for person in people))


def _opened(gate: str) -> Fact:
    return some(GateState, lambda state: state.gate == gate and state.opened_at)


def _tick(person: Person, step: int) -> Press:
    return Press(person, CentreTap.TICK, ending=f"{person.role}:{step}:1")


def _seen_safe(person: Person) -> Press:
    if person is OPERATIONS_LEAD:  # he answers for himself
        return Press(person, CentreTap.WHERE, ending=Whereabouts.OUT)
    return Press(OPERATIONS_LEAD, CentreTap.SEEN_OUT, label=_("{name} is safe", name=person.name))


EVACUATION = Chapter(
    _("Evacuating a 9-1-1 centre"),
    [OPERATIONS_LEAD, OPERATOR, RELOCATION_LEAD, DEPUTY, MANAGER],
    [
        Beat(
            _("An operator smells smoke"),
            _("Any staff member can raise the alert. It tells everyone to get ready, and orders nobody out."),
            [
                Write(OPERATOR, _("/evacuation alert Smoke in the basement")),
                Press(OPERATOR, DraftTap.CONFIRM),
            ],
            some(CentreEvent),
            [OPERATIONS_LEAD, RELOCATION_LEAD],
        ),
        Beat(
            _("The staff acknowledge"),
            _("Each role has its own checklist from the centre's plan. Three of them acknowledge in turn."),
            [Press(person, CentreTap.ACKNOWLEDGE) for person in (DEPUTY, RELOCATION_LEAD, OPERATIONS_LEAD)],
            _acknowledged(DEPUTY, RELOCATION_LEAD, OPERATIONS_LEAD),
            [OPERATIONS_LEAD, RELOCATION_LEAD, DEPUTY],
        ),
        Beat(
            _("The operator ticks a step"),
            _("A tick records who and when, and the lead sees every role's progress."),
            [Press(OPERATOR, CentreTap.TICK)],
            some(Tick, lambda tick: tick.member.chat_id == OPERATOR.id),
            [OPERATIONS_LEAD, RELOCATION_LEAD],
        ),
        Beat(
            _("Management stays silent"),
            _("Skip five minutes. The alert is sent again, then the lead is told whom to phone."),
            [Skip(timedelta(minutes=5))],
            watch=[OPERATIONS_LEAD, MANAGER, OPERATOR],
        ),
        Beat(
            _("The lead reaches her by phone"),
            _("Recording the call stops her reminders."),
            [Press(OPERATIONS_LEAD, CentreTap.REACHED, label=_("I reached {name}", name=MANAGER.name))],
            _acknowledged(MANAGER),
            [MANAGER, OPERATOR],
        ),
        Beat(
            _("The lead orders everyone out"),
            _(
                "The fire is spreading. One confirmation replaces every checklist, "
                "and “Leave now” is always there."
            ),
            [
                Write(OPERATIONS_LEAD, _("/evacuation immediate Fire in the basement")),
                Press(OPERATIONS_LEAD, DraftTap.CONFIRM),
            ],
            some(CentreEvent, lambda event: event.phase == Phase.IMMEDIATE),
            [OPERATOR, DEPUTY],
        ),
        Beat(
            _("The carrier confirms the transfer"),
            _("Later steps wait for this signal. The deputy's tick releases them, with a new message."),
            [_tick(DEPUTY, CARRIER_CONFIRMS)],
            _opened("carrier"),
            [OPERATIONS_LEAD, OPERATOR],
        ),
        Beat(
            _("The deputy frees the operators"),
            _("They kept answering 9-1-1 until the lines had moved. Now they may go."),
            [_tick(DEPUTY, LINES_MOVED)],
            _opened("lines_moved"),
            [OPERATOR, OPERATIONS_LEAD],
        ),
        Beat(
            _("The operator leaves"),
            _("That starts the roll call. The lead sees who is not accounted for."),
            [_tick(OPERATOR, 1)],
            some(PhaseRun, lambda run: run.roll_call_at),
            [OPERATIONS_LEAD, DEPUTY],
        ),
        Beat(
            _("She answers from the assembly point"),
            _("Whoever stays silent is asked again, then named to the leads."),
            [Press(OPERATOR, CentreTap.WHERE, ending=Whereabouts.OUT)],
            some(Sighting),
            [OPERATIONS_LEAD, DEPUTY],
        ),
        Beat(
            _("The lead counts the others"),
            _("They are standing next to him, so he records them himself."),
            [_seen_safe(person) for person in OTHERS],
            lambda work: len(work.all(Sighting)) > len(OTHERS),
            [OPERATOR, DEPUTY],
        ),
    ],
    _("Everyone is out and counted, 9-1-1 never went unanswered, and the log wrote itself."),
)
