"""Each desk's step, taken in person or recorded from a phone call."""

from collections.abc import Callable
from datetime import datetime

from pydantic import BaseModel

from bot.cards.common import told, went_to
from bot.cards.requests.chain import RequestTap, heading, live_count
from bot.conversation import runner
from bot.conversation.declaration import Ask, Choice, Context, Conversation, Preview
from bot.conversation.kinds import Counts, OneOf, SeveralOf, Time, Words
from bot.conversation.prompt import digest
from bot.conversation.said import Said
from bot.engine.work import Refusal, Work
from bot.flows.requests import offers, steps
from bot.handlers.registry import ON_ACK, ON_YES, command, on_tap
from bot.handlers.which import which
from bot.reading.words import Unreadable
from bot.rules import requests as rules
from bot.rules.asked import Asked
from bot.rules.desks import desk, only
from bot.rules.operations import proposed_number
from bot.rules.requests import Move, counted
from bot.wording import _, dotted
from db.models import District, Member, Offer, OfferState, Operation, Request, Role, Step

LONGEST_NUMBER = 30
SPOKE_TO = (_("Spoke to"), _("Whom did you speak to?"), Words(100))


@on_tap(RequestTap.MOVE)
def move(work: Work, request: Request, turn: int, chosen: Move) -> None:
    steps.take(work, request, turn, chosen, steps.Details())


@on_tap(RequestTap.ATTACH)
def attach(work: Work, request: Request, turn: int, operation: Operation) -> None:
    steps.take(work, request, turn, Move.RELAY, steps.Details(number=operation.number))


def _main_move(work: Work, request: Request) -> None:
    """The card that hands a step over is its own preview, so a typed yes presses its main button."""
    chosen = rules.moves(work, request)[0]
    if chosen == Move.REPLY or (chosen == Move.ASK_NEIGHBOURS and not rules.neighbours_left(work, request)):
        move_with(work, request, request.turn, chosen)
    else:
        move(work, request, request.turn, chosen)


def _acknowledge(work: Work, request: Request) -> None:
    if request.step != Step.ACKNOWLEDGE:
        raise Refusal(_("That request needs a decision from you. /status shows it."))
    _main_move(work, request)


ON_YES[Asked.REQUEST_STEP] = _main_move
ON_ACK[Asked.REQUEST_STEP] = _acknowledge


class Decision(BaseModel):
    turn: int
    move: Move
    spoke_to: str | None = None
    number: str | None = None
    text: str | None = None
    districts: list[int] = []


def _is(*moves: Move) -> Callable[[Context], bool]:
    return lambda context: context.answers.get("move") in moves


def _number(context: Context) -> list[Choice]:
    operation = context.subject.operation
    number = operation.number if operation else proposed_number(context.work)
    return [Choice(number, number)]


def _districts(context: Context) -> list[Choice]:
    """Neighbours first, each with its strength."""
    work, request = context.work, context.subject
    left = dict.fromkeys([*rules.neighbours_left(work, request), *rules.districts_left(work, request)])
    return [
        Choice(dotted(one, len(rules.strength(work, request, one))), one.id, words=[one.name]) for one in left
    ]


def _decide(work: Work, decision: Decision, request: Request) -> None:
    districts = [work.get(District, one) for one in decision.districts]
    steps.take(
        work,
        request,
        decision.turn,
        decision.move,
        steps.Details(decision.number, decision.text, districts, decision.spoke_to),
    )


def _chosen_move(context: Context) -> list[Choice]:
    earlier = [Move(context.answers["move"])] if "move" in context.answers else []
    return [
        Choice(one, one.value)
        for one in dict.fromkeys([*rules.moves(context.work, context.subject), *earlier])
    ]


STEP = Conversation(
    "step",
    lambda context: heading(context.work, context.subject),
    Decision,
    [
        Ask(
            "spoke_to",
            *SPOKE_TO,
            when=lambda context: "spoke_to" in context.given or not context.answers.get("in_person"),
            required=True,
        ),
        Ask("move", _("Step"), _("What did they decide?"), OneOf(_chosen_move)),
        Ask(
            "number",
            _("Operation"),
            _("Which operation number? That of an open operation attaches the request to it."),
            Words(LONGEST_NUMBER, _number),
            when=_is(Move.RELAY),
            required=True,
        ),
        Ask(
            "text",
            _("Message"),
            _("What is the message?"),
            Words(500),
            when=_is(Move.RETURN, Move.REPLY, Move.DECLINE),
            required=True,
        ),
        Ask(
            "districts",
            _("Districts"),
            _("Which districts? Each shows how many could be polled."),
            SeveralOf(_districts),
            when=_is(Move.ASK_NEIGHBOURS),
            required=True,
        ),
    ],
    _decide,
    about=Request,
    is_over=lambda work, request: not rules.is_live(request),
    carried=["turn"],
)


@on_tap(RequestTap.MOVE_WITH)
def move_with(work: Work, request: Request, turn: int, chosen: Move | None) -> None:
    steps.must_be_able_to_move(work, request, turn)
    possible = rules.moves(work, request)
    known = {"turn": turn, "in_person": rules.holds_step(work, work.member, request)}
    runner.start(
        work, STEP, request, known={**known, "move": chosen or (possible[0] if len(possible) == 1 else None)}
    )


class Reply(BaseModel):
    counts: dict[str, int]
    when: datetime | None = None
    spoke_to: str | None = None
    revising: bool = False


def _wanted(offer: Offer) -> dict[str, int]:
    return rules.shortfall(offer.request, offer) or offer.request.needs


def _kinds(context: Context) -> list[Choice]:
    return [
        Choice(rules.kind_name(context.work, kind), kind, words=[kind]) for kind in _wanted(context.subject)
    ]


def _usual_answers(context: Context) -> list[Choice]:
    work, offer = context.work, context.subject
    return [
        Choice(
            _("All: {counts}", counts=counted(work, _wanted(offer))),
            _wanted(offer),
            words=["all", "tous", "toutes", "tout"],
        ),
        Choice(_("None"), {}),
    ]


def _as_asked(context: Context) -> list[Choice]:
    moment = context.subject.request.needed_at
    return (
        [Choice(_("As asked: {time}", time=moment), moment.isoformat())] if moment > context.work.now else []
    )


def _counts_then_time(context: Context, line: str) -> dict[str, str]:
    """The longest opening words that read as numbers."""
    words = line.split()
    for cut in range(min(len(words), 12), 0, -1):
        if cut > 1 and words[cut - 2].isdigit() and words[cut - 1].isdigit():  # "8 730" is 8 at 7:30
            continue
        try:
            COUNTS.read(context, Said(" ".join(words[:cut])))
        except Unreadable:
            continue
        return {"counts": " ".join(words[:cut]), "when": " ".join(words[cut:])}
    return {"counts": line}


def _answer(work: Work, reply: Reply, offer: Offer) -> None:
    if not reply.revising:
        offers.must_be_unanswered(work, offer)
    offers.answer(work, offer, reply.counts, reply.when, reply.spoke_to)


def _preview_answer(context: Context, reply: Reply) -> Preview:
    work, offer = context.work, context.subject
    short = any(reply.counts.get(kind, 0) < count for kind, count in _wanted(offer).items())
    desks = [desk(work, role) for role in ((Role.COG, Role.AQBRS) if short else (Role.COG,))]
    if offer.request.step == Step.NEIGHBOURS_ANSWER:
        desks = [desk(work, Role.AQBRS)]
    return Preview(
        _("Send the answer"),
        [told(len({one for holder in desks for one in holder.members})), *map(went_to, desks)],
    )


COUNTS = Counts(_kinds, _usual_answers)
ANSWER = Conversation(
    "respond",
    lambda context: dotted(_("Answer"), heading(context.work, context.subject.request)),
    Reply,
    [
        Ask(
            "spoke_to",
            *SPOKE_TO,
            when=lambda context: (
                context.member not in rules.offer_desk(context.work, context.subject).members
            ),
            required=True,
        ),
        Ask("counts", _("Number"), _("How many can the district send?"), COUNTS, ["how many", "combien"]),
        Ask(
            "when",
            _("Probable time"),
            _("When would they probably be there?"),
            Time((60, 120), suggestions=_as_asked),
            ["quand", "time", "heure"],
            when=lambda context: (
                any(context.answers.get("counts", {}).values()) or "counts" not in context.answers
            ),
        ),
    ],
    _answer,
    about=Offer,
    check=offers.must_be_able_to_answer,
    preview=_preview_answer,
    one_line=_counts_then_time,
    is_over=lambda work, offer: offer.state == OfferState.RELEASED or not rules.is_live(offer.request),
    carried=["revising"],
)


@on_tap(RequestTap.OFFER)
def start_answer(work: Work, offer: Offer, *, text: str = "") -> None:
    """Prefilled from the live count of the poll."""
    revising = offer.state == OfferState.ANSWERED
    if revising and not offers.holds(work, offer):
        offers.must_be_unanswered(work, offer)
    polled = live_count(work, offer) if not (revising or text) else None
    runner.start(work, ANSWER, offer, text, known={"counts": polled or None, "revising": revising})


@on_tap(RequestTap.OFFER_ALL)
def offer_all(work: Work, offer: Offer) -> None:
    offers.must_be_unanswered(work, offer)
    runner.start(work, ANSWER, offer, known={"counts": _wanted(offer)})


@on_tap(RequestTap.OFFER_NONE)
def offer_none(work: Work, offer: Offer) -> None:
    offers.must_be_unanswered(work, offer)
    if live_count(work, offer):  # some have said yes, so it may be a slip of the thumb
        runner.start(work, ANSWER, offer, known={"counts": {}})
    else:
        offers.answer(work, offer, {}, None)


ON_YES[Asked.OFFER] = offer_all
on_tap(RequestTap.POLL)(offers.poll_district)


def _my_offers(work: Work, member: Member, state: OfferState) -> list[Offer]:
    found = [offer for offer in work.all(Offer, Offer.state == state) if rules.is_live(offer.request)]
    return [offer for offer in found if member in rules.offer_desk(work, offer).members]


@command(
    "respond",
    "repondre",
    _("Answer a request"),
    listed=lambda work, member: (
        Role.COORDINATOR in member.roles or bool(_my_offers(work, member, OfferState.ASKED))
    ),
    example=_("8 tomorrow 6h"),
)
def respond(work: Work, said: Said) -> None:
    member = work.member
    mine = _my_offers(work, member, OfferState.ASKED) or _my_offers(work, member, OfferState.ANSWERED)
    only(bool(mine) or Role.COORDINATOR in member.roles, _("the district's coordinator"))
    offer = which(
        work,
        said,
        mine,
        lambda one: dotted(one.district, heading(work, one.request)),
        _("No request waits on your district."),
    )
    start_answer(work, offer, text=said.text)
    draft = runner.open_drafts(work, member)[0]
    if said.text and draft.field is None:  # the request's card was its preview
        runner.confirm(work, draft, digest(draft.answers))
