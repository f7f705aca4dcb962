"""Handles each desk's step, taken in person or recorded from a phone call."""

import re
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from typing import Any

from pydantic import BaseModel

from bot.cards.common import went_to
from bot.cards.requests.request_card import RequestTap, heading, live_count, vouched_for
from bot.conversation import runner
from bot.conversation.declaration import Ask, Choice, Context, Conversation, Preview
from bot.conversation.kinds import Counts, OneOf, SeveralOf, Time, Words
from bot.conversation.prompt import context_of, digest, draft_card
from bot.conversation.said import Said
from bot.engine import outbox
from bot.engine.card import note
from bot.engine.work import Priority, Refusal, Work
from bot.flows.forecast import forecast
from bot.flows.requests import cover, offers, steps
from bot.handlers.disambiguation import which
from bot.handlers.registry import ON_ACK, ON_YES, command, on_tap
from bot.parsing.spelled import in_figures
from bot.parsing.words import Unreadable, fold
from bot.rules import requests as rules
from bot.rules.cover import best_answer, cover_of
from bot.rules.desks import desk, only
from bot.rules.operations import proposed_number
from bot.rules.question_kinds import Asked
from bot.rules.requests import Move, counted
from bot.wording import Text, _, dotted
from db.models import District, Draft, Member, Offer, OfferState, Operation, Request, Role, Row, Step

LONGEST_NUMBER = 30
SPOKE_TO = (_("Spoke to"), _("Whom did you speak to?"), Words(100))


@on_tap(RequestTap.MOVE)
def move(work: Work, request: Request, turn: int, chosen: Move) -> None:
    steps.take(work, request, turn, chosen, steps.Details())


@on_tap(RequestTap.ATTACH)
def attach(work: Work, request: Request, turn: int, operation: Operation) -> None:
    steps.take(work, request, turn, Move.RELAY, steps.Details(number=operation.number))


def _draft_about(work: Work, conversation: Conversation[Any], subject: Row) -> Draft | None:
    drafts = runner.open_drafts(work, work.member)
    mine = (one for one in drafts if (one.conversation, one.subject_id) == (conversation.name, subject.id))
    return next((one for one in mine if one.field), None)


def _ask_again(work: Work, draft: Draft) -> None:
    outbox.reply(work, note(_("A yes does not answer this question. Your draft is kept.")))
    outbox.show(work, work.member, draft_card, draft, Priority.REPLY)


def _main_move(work: Work, request: Request) -> None:
    """Press the card's main button for a typed yes, since the card that hands a step over is its preview."""
    chosen = rules.moves(work, request)[0]
    if draft := _draft_about(work, STEP, request):  # the yes was typed at one of its questions
        _ask_again(work, draft)
    elif chosen == Move.REPLY or (chosen == Move.ASK_NEIGHBOURS and not rules.neighbours_left(work, request)):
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
    """Return the districts left to ask, neighbours first, each with its strength."""
    work = context.work
    request = context.subject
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
    standing: dict[str, int] = {}  # the answer that holds while more are asked for

    def total(self, offer: Offer) -> dict[str, int]:
        """Return the district's whole answer. A number above the extra that is wanted already is that."""
        extra = rules.asked_for(offer)
        total = Counter(self.standing) & Counter(offer.counts)
        for kind, count in self.counts.items():
            is_whole = count > extra.get(kind, 0) and count >= total[kind]
            total[kind] = count if is_whole else total[kind] + count
        return dict(total)


def _wanted(offer: Offer) -> dict[str, int]:
    return rules.asked_for(offer) or offer.request.needs


def _kinds(context: Context) -> list[Choice]:
    return [
        Choice(rules.kind_name(context.work, kind), kind, words=[kind])
        for kind in rules.room_for(context.subject) or context.subject.request.needs
    ]


def _usual_answers(context: Context) -> list[Choice]:
    work = context.work
    offer = context.subject
    return [
        Choice(
            _("All: {counts}", counts=counted(work, _wanted(offer))),
            _wanted(offer),
            words=["all", "tous", "toutes", "tout"],
        ),
        Choice(_("None"), {}),
    ]


def _as_asked(context: Context) -> list[Choice]:
    offer = context.subject
    names = {
        rules.meeting_time(offer): _("As before: {time}"),
        offer.request.needed_at: _("As asked: {time}"),
    }
    return [
        Choice(name.filled(time=moment), moment.isoformat())
        for moment, name in names.items()
        if moment > context.work.now
    ]


def _times_spoken_of(context: Context) -> list[datetime]:
    return [rules.meeting_time(context.subject), context.subject.request.needed_at]


def _counts_then_time(context: Context, line: str) -> dict[str, str]:
    """Split a line into the longest opening words that read as counts, and the time."""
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
    offers.answer(work, offer, reply.total(offer), reply.when, reply.spoke_to)


def _preview_answer(context: Context, reply: Reply) -> Preview:
    work = context.work
    offer = context.subject
    total = Counter(reply.total(offer)) & Counter(rules.room_for(offer))
    roles = [Role.COG, Role.AQBRS] if Counter(rules.room_for(offer)) - total else [Role.COG]
    if offer.request.step == Step.NEIGHBOURS_ANSWER:
        roles = [Role.AQBRS]
    vouched: list[int] = []

    def try_answer(trial: Work) -> None:
        _answer(trial, reply, offer)
        vouched.append(cover_of(trial, offer).vouched if rules.polled_for(trial, offer) else 0)

    effects = forecast(work, offer.request.operation, try_answer)
    lines = [
        _("With those who already stand, your answer is {counts}.", counts=counted(work, total))
        if reply.standing
        else None,
        ("⚠️", vouched_for(vouched[0])) if any(vouched) else None,
        *effects.lines(),
        *(went_to(holder) for role in roles if (holder := desk(work, role)).role != role),
    ]
    return Preview(_("Send the answer"), lines, turned=effects.turned)


def _standing_hint(context: Context) -> list[Text]:
    standing = context.answers.get("standing")
    if not standing:
        return []
    return [_("Your {counts} stand. Give only the number to add.", counts=counted(context.work, standing))]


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
        Ask(
            "counts",
            _("Number"),
            _("How many can the district send?"),
            COUNTS,
            ["how many", "combien"],
            hint=_standing_hint,
        ),
        Ask(
            "when",
            _("Probable time"),
            _("When would they probably be there?"),
            Time((60, 120), suggestions=_as_asked, expected=_times_spoken_of),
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
    carried=["revising", "standing"],
)


def _begin(work: Work, offer: Offer, counts: dict[str, int] | None, text: str = "") -> None:
    runner.start(work, ANSWER, offer, text, known={"counts": counts, **_as_it_stands(offer)})


def _as_it_stands(offer: Offer) -> dict[str, Any]:
    return {
        "revising": offer.state == OfferState.ANSWERED,
        "standing": offer.counts if rules.is_asked_for_more(offer) else None,
    }


def preview_answer(work: Work, offer: Offer, count: int | None, when: datetime | None, words: str) -> None:
    """Open the district's answer at its preview. `words` may share the count among kinds of searcher."""
    context = Context(work, work.member, offer, {})
    kinds = [kind.value for kind in _kinds(context)]
    named = _by_kind(context, words) if count else {}
    counts: dict[str, int] | None = named
    if count and sum(named.values()) != count:  # with several kinds, the draft asks for each
        counts = {kinds[0]: count} if len(kinds) == 1 and not named else None
    known = {"counts": counts, "when": when, **_as_it_stands(offer)}
    runner.start(work, ANSWER, offer, known=known, brief=True)


def _by_kind(context: Context, words: str) -> dict[str, int]:
    """Return the counts of the kinds that the words name, such as "4 on foot and 2 ATV"."""
    counts: Counter[str] = Counter()
    for number, following in re.findall(r"(\d+)\s+([^\d,.;]+)", in_figures(fold(words))):
        names = following.split()
        for cut in range(min(len(names), 4), 0, -1):
            with suppress(Unreadable):
                counts += Counter(COUNTS.read(context, Said(" ".join([number, *names[:cut]])))[0])
                break
    return dict(counts)


@on_tap(RequestTap.OFFER)
def start_answer(work: Work, offer: Offer, *, text: str = "") -> None:
    """Begin a district's answer, prefilled from the live count of the poll."""
    revising = offer.state == OfferState.ANSWERED
    is_chased = cover.VACANCY.waiting(work, offer) or cover.SPARE.waiting(work, offer)
    if revising and not (offers.holds(work, offer) or is_chased):
        offers.must_be_unanswered(work, offer)
    _begin(work, offer, None if revising or text else live_count(work, offer) or None, text)


@on_tap(RequestTap.OFFER_ALL)
def offer_all(work: Work, offer: Offer) -> None:
    offers.must_be_unanswered(work, offer)
    _begin(work, offer, _wanted(offer))


@on_tap(RequestTap.OFFER_NONE)
def offer_none(work: Work, offer: Offer) -> None:
    offers.must_be_unanswered(work, offer)
    kept = offer.counts if rules.is_asked_for_more(offer) else {}
    if live_count(work, offer) or _turns_anyone(work, offer, Reply(counts={}, standing=kept)):
        _begin(work, offer, {})  # some have said yes, so it may be a slip of the thumb
    else:
        offers.answer(work, offer, kept, None)


def _turns_anyone(work: Work, offer: Offer, reply: Reply) -> bool:
    if offer.confirmed_at is None:
        return False
    return bool(forecast(work, offer.request.operation, lambda trial: _answer(trial, reply, offer)).turned)


def _yes_to(otherwise: Callable[[Work, Offer], None]) -> Callable[[Work, Offer], None]:
    """Return what a typed yes does, which never discards an answer that is half given."""

    def say_yes(work: Work, offer: Offer) -> None:
        draft = _draft_about(work, ANSWER, offer)
        if draft is None:
            otherwise(work, offer)
        elif draft.field == "when":
            runner.skip(work, draft, draft.field)
        else:
            _ask_again(work, draft)

    return say_yes


def _lower(work: Work, offer: Offer) -> None:
    offers.revise(work, offer, sum(offer.counts.values()), cover_of(work, offer).coming.total())


def _raise(work: Work, offer: Offer) -> None:
    offers.revise(work, offer, sum(offer.counts.values()), best_answer(work, offer).total())


ON_YES[Asked.OFFER] = _yes_to(offer_all)
ON_YES[Asked.VACANCY] = _yes_to(_lower)
ON_YES[Asked.SPARE] = _yes_to(_raise)
on_tap(RequestTap.REVISE)(offers.revise)
on_tap(RequestTap.KEEP)(offers.keep)
on_tap(RequestTap.POLL)(offers.poll_district)


def _my_offers(work: Work, member: Member, state: OfferState) -> list[Offer]:
    found = [offer for offer in work.all(Offer, state=state) if rules.is_live(offer.request)]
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
    if not said.text or draft.field:
        return
    reply = ANSWER.validated(context_of(work, draft))
    is_plain = not reply.standing or +Counter(reply.counts) in (
        Counter(),
        Counter(_wanted(offer)),
        Counter(rules.room_for(offer)),
    )
    if is_plain and not _turns_anyone(work, offer, reply):  # the request's card was its preview
        runner.confirm(work, draft, digest(draft.answers))
