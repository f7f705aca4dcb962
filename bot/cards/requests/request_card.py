"""Draws a request's one card: the six facts, the chain so far, who holds it and what the reader can do."""

from collections import Counter

from bot.cards.callouts.words import own_times
from bot.cards.common import labelled, short, went_to
from bot.cards.taps import Tap
from bot.engine import journal
from bot.engine.card import Button, ButtonRow, Card, live_card
from bot.engine.work import Work
from bot.rules import requests as rules
from bot.rules.cover import best_answer, cover_of, found, place_holders, running_late, sent_for, too_late
from bot.rules.operations import open_operations, proposed_number
from bot.rules.requests import Move, counted
from bot.rules.strength import tally
from bot.wording import Bold, Hour, Text, _, dotted, ngettext
from db.models import Answer, Member, Offer, OfferState, Operation, Request, Response, Role, Stage, Step

MOST_ATTACH_BUTTONS = 3
MOST_REMARKS = 8  # the board's People card has them all


class RequestTap(Tap):
    MOVE = "r.move"
    MOVE_WITH = "r.with"  # a move that needs an answer first
    ATTACH = "r.attach"
    POLL = "r.poll"
    OFFER = "r.offer"
    OFFER_ALL = "r.all"
    OFFER_NONE = "r.none"
    AMEND = "r.amend"
    WITHDRAW = "r.withdraw"
    FURTHER = "r.further"
    DISPUTE = "r.dispute"
    REVISE = "r.revise"
    KEEP = "r.keep"


def where(request: Request) -> Text:
    return request.district or short(request.place.words, 40) or request.place


def heading(work: Work, request: Request) -> Text:
    number = request.operation.number if request.operation else None
    return dotted(counted(work, request.needs), where(request), number)


def result(work: Work, request: Request) -> list[Text]:
    """Return the lines that say how many were found, from which districts, and probably when."""
    answered = [offer for offer in rules.still_held(request) if rules.stands(offer) or offer.counts]
    if not answered:
        return []
    total = _(
        "Found: {given} of {needed}",
        given=found(work, request).total(),
        needed=sum(request.needs.values()),
    )
    short_by = rules.unassigned(request)
    return [
        Bold(total),
        *(line for offer in answered for line in _share(work, offer)),
        Bold(labelled(_("Shortfall"), counted(work, short_by))) if short_by else None,
    ]


def _share(work: Work, offer: Offer) -> list[Text]:
    """Return a district's line, and whatever makes it differ from the volunteers who are on their way."""
    cover = cover_of(work, offer)
    if not rules.stands(offer):
        return [dotted(offer.district, counted(work, cover.coming), _("⚠️ still to confirm for the new time"))]
    lines: list[Text] = [
        dotted(
            offer.district,
            counted(work, cover.coming),
            offer.probable_at and _("probably {time}", time=offer.probable_at),
        )
    ]
    if not rules.is_live(offer.request):
        return lines
    if cover.vacant:
        lines.append(
            ngettext(
                "⚠️ {count} other is no longer coming, and is not replaced yet.",
                "⚠️ {count} others are no longer coming, and are not replaced yet.",
                cover.vacant,
            )
        )
    holders = place_holders(work, offer)
    if beyond := sum(one not in holders for one in sent_for(work, offer)):
        lines.append(
            ngettext(
                "➕ {count} more is on the way or on scene, beyond this answer.",
                "➕ {count} more are on the way or on scene, beyond this answer.",
                beyond,
            )
        )
    if cover.vouched and cover.filled:
        lines.append(vouched_for(cover.vouched))
    if late := [one.arrives_at for one in running_late(work, offer) if one.arrives_at]:
        delay = ngettext(
            "⏱ {count} of them arrives later, at {time}.",
            "⏱ {count} of them arrive later, by {time}.",
            len(late),
        )
        lines.append(delay.filled(time=Hour(max(late))))
    return lines


def vouched_for(count: int) -> Text:
    return ngettext(
        "{count} is on the coordinator's word: Rappel does not page or follow them.",
        "{count} are on the coordinator's word: Rappel does not page or follow them.",
        count,
    )


@live_card("request", Request)
def request_card(work: Work, reader: Member | None, request: Request) -> Card | None:
    if reader is None:
        return None
    own = [offer for offer in request.offers if reader in rules.offer_desk(work, offer).members]
    figures = [
        *result(work, request),
        *(line for one in own for line in _poll_count(work, one)),
        *_neighbours(work, reader, request),
    ]
    lines: list[Text] = [
        labelled(_("Reason"), request.reason),
        labelled(_("Needed"), counted(work, request.needs)),
        labelled(_("When"), request.needed_at),
        labelled(_("Police contact"), request.contact),
        labelled(_("Meeting place"), request.place),
        labelled(_("District"), request.district),
        labelled(_("Notes"), request.notes),
        labelled(_("Operation"), request.operation.number if request.operation else None),
        *(["", *figures] if any(figures) else []),
        "",
        *(("✓", journal.describe(work, entry)) for entry in journal.history(work, request)),
        *_holders(work, request),
        _sent_on_confirming(work, reader, request),
    ]
    buttons = [*_step_buttons(work, reader, request), *_offer_buttons(work, reader, request, own)]
    return Card(_title(work, reader, request, own), lines, [*buttons, *_other_buttons(work, reader, request)])


def _title(work: Work, reader: Member, request: Request, own: list[Offer]) -> Text:
    what = heading(work, request)
    if request.step == Step.STOOD_DOWN or (request.step == Step.DONE and not rules.is_live(request)):
        return _("Stood down: {what}", what=what)
    if request.step in rules.DEAD:
        return (
            _("Request withdrawn: {what}")
            if request.step == Step.WITHDRAWN
            else _("Request declined: {what}")
        ).filled(what=what)
    if asked := [offer for offer in own if offer.state == OfferState.ASKED]:
        question = (
            _("🚨 More are needed. Can you find {wanted} for {where}, {time}?")
            if rules.is_asked_for_more(asked[0])
            else _("🚨 Can you find {wanted} for {where}, {time}?")
        )
        wanted = counted(work, rules.asked_for(asked[0]))
        return question.filled(wanted=wanted, where=where(request), time=request.needed_at)
    coming = found(work, request).total()
    needed = sum(request.needs.values())
    to_do = {
        Step.APPROVE: _("🚨 Approve or decline this request: {what}"),
        Step.RELAY: _("🚨 Request to relay: {what}"),
        Step.CLARIFY: _("❓ Question on your request: {what}"),
        Step.ASK_NEIGHBOURS: _("🚨 {short} short, ask other districts: {what}"),
        Step.REPORT: _("📋 {found} of {needed} found, report: {what}"),
        Step.CONFIRM: _("📋 {found} of {needed} found, confirm: {what}"),
        Step.ACKNOWLEDGE: _("📋 {found} of {needed} confirmed, acknowledge: {what}"),
    }
    if request.step in to_do and rules.holds_step(work, reader, request):
        short_by = counted(work, rules.shortfall(request))
        return to_do[request.step].filled(what=what, found=coming, needed=needed, short=short_by)
    if request.step == Step.DONE:
        return _("✅ {found} of {needed} confirmed: {what}", found=coming, needed=needed, what=what)
    return _("Request: {what}", what=what)


def live_count(work: Work, offer: Offer) -> dict[str, int]:
    """Return what the poll gives towards the present question: only the extra, when more are asked for."""
    if rules.is_asked_for_more(offer):
        return dict(best_answer(work, offer) - Counter(offer.counts))
    return _available(work, offer)


def _available(work: Work, offer: Offer) -> dict[str, int]:
    polled = tally(rules.volunteers(work, offer, rules.room_for(offer) or offer.counts))
    return dict(Counter(polled) + rules.served(work, offer))


def _poll_count(work: Work, offer: Offer) -> list[Text]:
    polled = work.count(Response, offer_id=offer.id)
    if not polled or offer.state == OfferState.RELEASED or not rules.is_live(offer.request):
        return []
    count = _(
        "📊 Poll: {count} available; {silent} of {polled} silent",
        count=counted(work, _available(work, offer)),
        silent=work.count(Response, offer_id=offer.id, answer=None),
        polled=polled,
    )
    late = too_late(work, offer)
    meeting = Hour(rules.meeting_time(offer))
    placed = rules.volunteers(work, offer, rules.room_for(offer) or offer.counts)
    willing = {"offer_id": offer.id, "answer": (Answer.YES, Answer.LATER)}
    accounted_for = sum(one.stage == Stage.STANDBY for one in {*placed, *late})
    spare = work.count(Response, stage=Stage.STANDBY, **willing) - accounted_for
    remarks = work.all(Response, Response.remark != "", **willing)[-MOST_REMARKS:]
    return [
        count,
        labelled(_("Also said yes, and on standby"), spare or None),
        labelled(
            _("⏱ Not counted, since they cannot be there for {time}", time=meeting),
            [_("{name} ({times})", name=one.member, times=own_times(one)) for one in late],
        ),
        *(("💬", labelled(one.member, short(one.remark or ""))) for one in remarks),
    ]


def _neighbours(work: Work, reader: Member, request: Request) -> list[Text]:
    if Move.ASK_NEIGHBOURS not in rules.moves(work, request) or not rules.holds_step(work, reader, request):
        return []
    return [
        _(
            "Neighbour {district}: {count} could be polled",
            district=one,
            count=len(rules.strength(work, request, one)),
        )
        for one in rules.neighbours_left(work, request)
    ]


def _holders(work: Work, request: Request) -> list[Text]:
    desks = [(offer.district, rules.offer_desk(work, offer)) for offer in rules.still_asked(request)]
    if request.step not in rules.WAITS_ON_DISTRICTS and (holder := rules.step_desk(work, request)):
        desks.append((None, holder))
    return [_("⏳ Now with {desk}", desk=dotted(went_to(desk), district)) for district, desk in desks]


def _sent_on_confirming(work: Work, reader: Member, request: Request) -> Text:
    """Return whom the COG's confirmation would send, since this card is its only preview."""
    if request.step != Step.CONFIRM or not rules.holds_step(work, reader, request):
        return None
    holders = [
        one for offer in rules.still_held(request) for one in rules.volunteers(work, offer, offer.counts)
    ]
    waiting = [one.member for one in holders if one.stage == Stage.STANDBY]
    return labelled(_("Your confirmation tells these volunteers to go"), waiting)


def _step_buttons(work: Work, reader: Member, request: Request) -> list[ButtonRow]:
    moves = rules.moves(work, request)
    turn = request.turn
    if not moves:
        return []
    if not rules.holds_step(work, reader, request):
        waits = request.step not in rules.WAITS_ON_DISTRICTS and rules.may_record(work, reader, request)
        label = _("Record for {role}, by phone", role=rules.STEPS[request.step][0])
        return [RequestTap.MOVE_WITH.button(label, request, turn, None) if waits else None]
    buttons = [button for move in moves for button in _move_buttons(work, request, move)]
    if request.step != Step.NEIGHBOURS_ANSWER:
        buttons[0] = Button(buttons[0].label, buttons[0].data, "success")
    return list(buttons)


def _move_buttons(work: Work, request: Request, move: Move) -> list[Button]:
    def at_once(label: Text) -> Button:
        return RequestTap.MOVE.button(label, request, request.turn, move)

    def after_asking(label: Text) -> Button:
        return RequestTap.MOVE_WITH.button(label, request, request.turn, move)

    match move:
        case Move.RELAY:
            number = request.operation.number if request.operation else proposed_number(work)
            others = [
                one
                for one in open_operations(work)
                if one is not request.operation and not one.stood_down_at and one.exercise is request.exercise
            ]
            attach = [
                RequestTap.ATTACH.button(
                    _("Attach to {number}", number=one.number), request, request.turn, one
                )
                for one in others[-MOST_ATTACH_BUTTONS:]
            ]
            return [
                at_once(_("Relay as {number}", number=number)),
                *attach,
                after_asking(_("Use another number")),
            ]
        case Move.ASK_NEIGHBOURS:
            near = rules.neighbours_left(work, request)
            return [
                *([at_once(_("Ask {districts}", districts=near))] if near else []),
                after_asking(_("Pick districts")),
            ]
        case Move.REPORT:
            return [
                at_once(
                    _("Report what stays unfilled")
                    if rules.shortfall(request)
                    else _("Report to {role}", role=Role.COG)
                )
            ]
        case Move.CONFIRM:
            return [at_once(_("Confirm to {role}", role=Role.CSO))]
        case Move.RETURN | Move.REPLY | Move.DECLINE:
            return [after_asking(move)]
    return [at_once(move)]


def _offer_buttons(work: Work, reader: Member, request: Request, own: list[Offer]) -> list[ButtonRow]:
    rows: list[ButtonRow] = []
    for offer in request.offers if rules.is_live(request) else ():
        whose = offer.district if len(own) > 1 or offer not in own else None
        asked = offer.state == OfferState.ASKED
        if offer not in own:
            if asked and rules.may_record(work, reader, request, offer):
                rows.append(
                    RequestTap.OFFER.button(
                        _("Record for {role}, by phone", role=whose or Role.COORDINATOR), offer
                    )
                )
            continue
        poll = RequestTap.POLL.button(
            dotted(_("Poll again") if offer.polled_at else _("Poll the district"), whose),
            offer,
            style="success" if asked and not offer.polled_at else None,
        )
        if offer.state != OfferState.RELEASED and rules.can_poll(work, offer):
            rows.append(poll)
        if asked:
            count = sum(live_count(work, offer).values())
            answer = _("Answer {count} more") if rules.is_asked_for_more(offer) else _("Answer {count}")
            label = answer.filled(count=count) if count else _("Answer")
            rows.append(
                RequestTap.OFFER.button(
                    dotted(label, whose), offer, style="success" if offer.polled_at else None
                )
            )
            rows.append(
                [
                    RequestTap.OFFER_ALL.button(_("We have all"), offer),
                    RequestTap.OFFER_NONE.button(_("We have none"), offer),
                ]
            )
        elif offer.state == OfferState.ANSWERED:
            rows.append(RequestTap.OFFER.button(dotted(_("Revise my answer"), whose), offer))
    return rows


def _other_buttons(work: Work, reader: Member, request: Request) -> list[ButtonRow]:
    if not rules.is_live(request):
        return []
    further = (
        request.operation is not None
        and request.step in (Step.ACKNOWLEDGE, Step.DONE)
        and rules.may_withdraw(work, reader, request)
    )
    disputable = [
        entry for entry in journal.history(work, request) if rules.may_dispute(work, reader, request, entry)
    ]
    return [
        *(
            RequestTap.DISPUTE.button(_("Dispute what {name} recorded", name=entry.actor), request, entry)
            for entry in disputable[-2:]
        ),
        RequestTap.FURTHER.button(_("Ask for more volunteers"), request) if further else None,
        [
            RequestTap.AMEND.button(_("Amend"), request) if rules.may_amend(work, reader, request) else None,
            RequestTap.WITHDRAW.button(_("Withdraw"), request)
            if rules.may_withdraw(work, reader, request)
            else None,
        ],
    ]


def police_contacts(work: Work, operation: Operation) -> list[Text]:
    contacts = dict.fromkeys(request.contact for request in work.all(Request, operation_id=operation.id))
    return [labelled(_("Police contact"), contact) for contact in contacts]
