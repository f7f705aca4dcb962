"""Scripts a MAYDAY during a search, with its LUNAR report and its PAR."""

from datetime import timedelta

from bot.cards.accountability.words import Lunar, SafetyTap
from bot.cards.callouts.words import MAYDAY_KEY
from bot.conversation.prompt import DraftTap
from bot.practice.room.cast import COMMANDER, EMILIE, EXTRAS, OFFICER, SAM
from bot.practice.room.cues import Key, Pin, Press, Skip, Write
from bot.practice.room.story.callout import PAGE, PUT_OFF_INTAKE, TAKE_COMMAND, arrival
from bot.practice.room.story.script import Beat, Chapter, no_longer_asked, some
from bot.rules.question_kinds import Asked
from bot.wording import _
from db.models import Attestation, Mayday

ALARM = Press(COMMANDER, SafetyTap.ACKNOWLEDGE)

MAYDAY = Chapter(
    "MAYDAY",
    [COMMANDER, EMILIE, SAM, OFFICER],
    [
        Beat(
            _("Émilie falls into a gully"),
            _("A search is under way. Her MAYDAY key needs no confirmation, and a roll call (PAR) starts."),
            [Key(EMILIE, MAYDAY_KEY.label)],
            some(Mayday),
            [ALARM, SAM],
        ),
        Beat(
            _("She sends her position"),
            _("The alarm went first. Now come the LUNAR questions: location, unit, name, air, resources."),
            [Pin(EMILIE)],
            some(Mayday, lambda mayday: mayday.location or mayday.ended_at),
            [ALARM, SAM],
        ),
        Beat(
            _("She says what she needs"),
            _("Any question can be skipped, and each answer reaches the commander as it comes."),
            [
                Press(EMILIE, DraftTap.CHOOSE, field=Lunar.NAME),
                Press(EMILIE, DraftTap.SKIP, field=Lunar.ASSIGNMENT),
                Write(EMILIE, _("A rope and a litter")),
            ],
            some(Mayday, lambda mayday: mayday.details.get(Lunar.RESOURCES) or mayday.ended_at),
            [ALARM, SAM],
        ),
        Beat(
            _("Nobody acknowledges"),
            _("Skip a minute. The alarm sounds again every 20 seconds, then widens to the other officers."),
            [Skip(timedelta(minutes=1))],
            watch=[ALARM, OFFICER, EMILIE],
        ),
        Beat(
            _("The commander acknowledges"),
            _("The repeats stop, Émilie sees who heard her, and the commander gets a rescue checklist."),
            [ALARM],
            some(Mayday, lambda mayday: mayday.command_reached_at or mayday.ended_at),
            [EMILIE, OFFICER],
        ),
        Beat(
            _("The commander answers the PAR"),
            _("Everyone on scene must answer, command included. The others did so off screen, except Sam."),
            [Press(COMMANDER, SafetyTap.PAR_OK, label=_("I am OK"))],
            no_longer_asked(COMMANDER, Asked.PAR),
            [SAM, EMILIE],
        ),
        Beat(
            _("Sam stays silent"),
            _("Skip a minute. Silence never counts as OK: after two minutes, command learns who is missing."),
            [Skip(timedelta(minutes=1))],
            watch=[COMMANDER, SAM, EMILIE],
        ),
        Beat(
            _("Sam is reached by radio"),
            _("The PAR names Sam, with last contact and phone. The commander records the answer."),
            [Press(COMMANDER, SafetyTap.PAR_OK, label=_("{name} is OK", name=SAM.name))],
            no_longer_asked(SAM, Asked.PAR),
            [SAM, EMILIE],
        ),
        Beat(
            _("Émilie is out and safe"),
            _("Only the commander can cancel, by attesting it. Rappel gives the words to say on the radio."),
            [
                Press(COMMANDER, SafetyTap.CANCEL),
                Press(COMMANDER, DraftTap.CHOOSE, label=Attestation.SEEN_SAFE),
                Press(COMMANDER, DraftTap.CONFIRM),
            ],
            some(Mayday, lambda mayday: mayday.ended_at),
            [EMILIE, OFFICER],
        ),
    ],
    _("Everyone who heard the MAYDAY was told of its end, and the PAR is complete."),
    prelude=[
        PAGE,
        PUT_OFF_INTAKE,
        TAKE_COMMAND,
        *map(arrival, (COMMANDER, EMILIE, SAM, *(extra for extra in EXTRAS if extra.takes_callouts))),
    ],
)
