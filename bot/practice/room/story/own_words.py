"""Scripts the start of a callout in everyday words, with one reply that only a person can read."""

from bot.cards.callouts.words import CalloutTap
from bot.conversation.prompt import DraftTap
from bot.practice.room.cast import COMMANDER, EMILIE, OFFICER, SAM
from bot.practice.room.cues import Press, Write
from bot.practice.room.story.callout import BOARD
from bot.practice.room.story.script import Beat, Chapter, all_of, has_reached, said_yes, some
from bot.wording import _
from db.models import Answer, Callout, Draft, DraftState, InboxRow, Operation, PostKind, Stage

SETTLE = Press(OFFICER, CalloutTap.ANSWER_FOR, Answer.YES)

OWN_WORDS = Chapter(
    _("In your own words"),
    [OFFICER, SAM, EMILIE, COMMANDER],
    [
        Beat(
            _("One sentence opens a callout"),
            _("No command is needed. Check the preview, send it, and put off the questions that follow."),
            [
                Write(OFFICER, _("Full callout, lost hiker at Mont Orford")),
                Press(OFFICER, DraftTap.CONFIRM),
                Press(OFFICER, DraftTap.CANCEL, label=_("Finish")),
            ],
            all_of(some(Callout), lambda work: work.first(Draft, state=DraftState.OPEN) is None),
            [SAM, EMILIE],
        ),
        Beat(
            _("Chris takes command"),
            _("Rappel reads each message in the light of what its sender was asked."),
            [Write(COMMANDER, _("I'll take command"))],
            some(Operation, lambda operation: operation.holder(PostKind.COMMANDER)),
            [BOARD, SAM],
        ),
        Beat(
            _("Sam answers in English"),
            _("Send these words, or try your own. Rappel acts, and shows back what it understood."),
            [Write(SAM, _("count me in"))],
            said_yes(SAM),
            [BOARD, EMILIE],
        ),
        Beat(
            _("Émilie's answer is not clear"),
            _("She writes that her sister will mind the children. Rappel does not guess: a person reads it."),
            [Write(EMILIE, _("my sister is minding the kids"))],
            lambda work: (
                said_yes(EMILIE)(work)
                or work.exists(InboxRow, InboxRow.unclear_in.is_not(None), sender_id=EMILIE.id)
            ),
            [SETTLE, OFFICER],
        ),
        Beat(
            _("Dispatch settles it in one tap"),
            _("Karine knows that it means yes. The record names them both, and Émilie is told to go."),
            [SETTLE],
            said_yes(EMILIE),
            [EMILIE, SAM],
        ),
        Beat(
            _("Émilie sets off, in French"),
            _("Her words give both her departure and her time of arrival."),
            [Write(EMILIE, _("leaving now, there in 40 min"))],
            has_reached(EMILIE, Stage.EN_ROUTE),
            [BOARD, SAM],
        ),
        Beat(
            _("Sam gets there"),
            _("The board follows, as it would after a button."),
            [Write(SAM, _("I'm at the command post"))],
            has_reached(SAM, Stage.ON_SCENE),
            [BOARD, EMILIE],
        ),
    ],
    _("The volunteers pressed no button, and the one unclear reply reached someone who could read it."),
)
