"""A 9-1-1 centre's evacuation alert, and its cancellation."""

from datetime import timedelta

from bot.cards.evacuation.words import CentreTap
from bot.conversation.prompt import DraftTap
from bot.practice.room.cast import DEPUTY, MANAGER, OPERATIONS_LEAD, OPERATOR, RELOCATION_LEAD, Person
from bot.practice.room.cues import Press, Skip, Write
from bot.practice.room.story.script import Beat, Chapter, Fact, all_of, no_longer_asked, some
from bot.rules.evacuation.state import ASKED_ALERT
from bot.wording import _
from db.models import CentreEvent, Phase, Tick

CALLED_BY_THE_PLAN = (
    "backup_site",
    "second_backup_site",
    "carrier",
    "police",
    "fire",
    "director_general",
    "emergency_cell",
)


def _acknowledged(*people: Person) -> Fact:
    return all_of(*(no_longer_asked(person, ASKED_ALERT) for person in people))


EVACUATION = Chapter(
    _("A 9-1-1 centre's alert"),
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
            some(Tick, lambda tick: tick.member.telegram_id == OPERATOR.id),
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
            _("The lead cancels the alert"),
            _("The fire department found the cause. Everyone is told, and gets the steps back to normal."),
            [
                Write(OPERATIONS_LEAD, _("/evacuation cancel Overheated fan, now off")),
                Press(OPERATIONS_LEAD, DraftTap.CONFIRM),
            ],
            some(CentreEvent, lambda event: event.phase == Phase.CANCELLATION),
            [OPERATOR, RELOCATION_LEAD],
        ),
    ],
    _("Everyone knew what to do, the lead knew who had heard, and the journal kept every step."),
    contacts={name: f"418 555-0{number}" for number, name in enumerate(CALLED_BY_THE_PLAN, 182)},
)
