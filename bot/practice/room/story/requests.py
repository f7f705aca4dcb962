"""Scripts two requests for volunteers: one that the district fills, and one that needs its neighbours."""

from bot.cards.callouts.words import CalloutTap
from bot.cards.common import labelled
from bot.cards.requests.request_card import RequestTap
from bot.conversation.prompt import DraftTap
from bot.practice.room.cast import AQBRS, COG, COORDINATOR, CSO, EMILIE, GIVING_NEIGHBOUR, OTHER_NEIGHBOUR
from bot.practice.room.cues import Cue, Press, Write
from bot.practice.room.story.script import Beat, Chapter, Fact, said_yes, some
from bot.rules.requests import Move
from bot.settings import SEARCHER_KINDS
from bot.wording import Joined, _
from db.models import Answer, Offer, OfferState, Reason, Request, Step


def _asking_for(number: int) -> list[Cue]:
    lines = [
        _("/request"),
        labelled(_("Reason"), Reason.RELIEF),
        labelled(_("Kind of searcher"), SEARCHER_KINDS["foot"].words),
        labelled(_("Number"), number),
        labelled(_("When"), _("tomorrow 7h")),
        labelled(_("Police contact"), "Sgt Blais 418 555-0199"),
        labelled(_("Meeting place"), _("Parking P2, Mont Orford")),
        labelled(_("District"), COORDINATOR.district),
    ]
    return [Write(CSO, Joined("\n", lines)), Press(CSO, DraftTap.CONFIRM)]


def _at(*steps: Step) -> Fact:
    return some(Request, lambda request: request.step in steps)


def _answers(count: int) -> Fact:
    return lambda work: len(work.all(Offer, state=OfferState.ANSWERED)) >= count


ANSWERING = [
    Press(COORDINATOR, RequestTap.OFFER),
    Press(COORDINATOR, DraftTap.CHOOSE, field="when"),
    Press(COORDINATOR, DraftTap.CONFIRM),
]
RELAY = Beat(
    _("The government's centre relays it"),
    _("One tap by the COG gives the operation its number and pages the district's coordinator."),
    [Press(COG, RequestTap.MOVE, Move.RELAY)],
    some(Request, lambda request: request.offers),
    [COORDINATOR, CSO],
)
POLL = Beat(
    _("The coordinator polls the district"),
    _("No phone tree: every suitable volunteer is asked at once, each in their own language."),
    [Press(COORDINATOR, RequestTap.POLL)],
    some(Offer, lambda offer: offer.polled_at or offer.state == OfferState.ANSWERED),
    [EMILIE, COG],
)
VOLUNTEER = Beat(
    _("A volunteer says yes"),
    _("Émilie reads French. Four others answer off screen, and the count rises on the coordinator's card."),
    [Press(EMILIE, CalloutTap.ANSWER, Answer.YES)],
    said_yes(EMILIE),
    [COORDINATOR, COG],
)
ACKNOWLEDGE = Beat(
    _("The police acknowledge"),
    _("The CSO learns how many are coming, from which districts and when. That closes the loop."),
    [Press(CSO, RequestTap.MOVE, Move.ACKNOWLEDGE)],
    _at(Step.DONE),
    [COG, EMILIE],
)
CONFIRMING = [Press(COG, RequestTap.MOVE, Move.CONFIRM)]
CONFIRMED = _at(Step.ACKNOWLEDGE, Step.DONE)

FIRST_LOOK = Chapter(
    _("Rappel in a minute"),
    [CSO, COORDINATOR, EMILIE, COG],
    [
        Beat(
            _("The police ask for 5 searchers"),
            _(
                "The request is ready on the phone of the CSO, the police's operations centre. "
                "Send it, then confirm: Rappel shows a preview before it pages anyone."
            ),
            _asking_for(5),
            some(Request),
            [COG, COORDINATOR],
        ),
        RELAY,
        POLL,
        VOLUNTEER,
        Beat(
            _("The coordinator answers 5"),
            _("The number comes from the live poll. Only the probable time is left to choose."),
            ANSWERING,
            _answers(1),
            [COG, EMILIE],
        ),
        Beat(
            _("The COG confirms"),
            _("The police get the result, and the five volunteers get the meeting place and time."),
            CONFIRMING,
            CONFIRMED,
            [CSO, EMILIE],
        ),
        ACKNOWLEDGE,
    ],
    _("Every desk saw who held the request, and any step left waiting would have been chased."),
)

NEIGHBOURS = Chapter(
    _("Asking the neighbours"),
    [CSO, AQBRS, GIVING_NEIGHBOUR, COG, COORDINATOR],
    [
        Beat(
            _("The police ask for 12 searchers"),
            _("That is more than Estrie has. Send the request, then confirm it."),
            _asking_for(12),
            some(Request),
            [COG, COORDINATOR],
        ),
        RELAY,
        POLL,
        VOLUNTEER,
        Beat(
            _("The district has only 5"),
            _("A partial answer brings in the AQBRS, the volunteers' association, with the shortfall."),
            ANSWERING,
            _answers(1),
            [AQBRS, COG],
        ),
        Beat(
            _("The AQBRS asks both neighbours"),
            _("Rappel proposes the neighbouring districts with their strength. One tap asks each for 7."),
            [Press(AQBRS, RequestTap.MOVE, Move.ASK_NEIGHBOURS)],
            some(Request, lambda request: len(request.offers) > 1),
            [GIVING_NEIGHBOUR, OTHER_NEIGHBOUR],
        ),
        Beat(
            _("Beauce gives 7"),
            _("Josée answers in one typed line. The need is met, so Montérégie is released at once."),
            [Write(GIVING_NEIGHBOUR, _("/respond 7 tomorrow 6h30"))],
            _answers(2),
            [OTHER_NEIGHBOUR, AQBRS],
        ),
        Beat(
            _("The AQBRS reports"),
            _("Montérégie has been thanked. The total goes to the COG and to the first coordinator."),
            [Press(AQBRS, RequestTap.MOVE, Move.REPORT)],
            _at(Step.CONFIRM, Step.ACKNOWLEDGE, Step.DONE),
            [OTHER_NEIGHBOUR, COG],
        ),
        Beat(
            _("The COG confirms"),
            _("The police are told: 12 of 12, with 5 from Estrie and 7 from Beauce."),
            CONFIRMING,
            CONFIRMED,
            [CSO, GIVING_NEIGHBOUR],
        ),
        ACKNOWLEDGE,
    ],
    _("Twelve searchers from two districts, and nobody had to copy the request or add up the answers."),
)
