"""Handles asking for volunteers, amending and withdrawing."""

from datetime import datetime, timedelta
from typing import Any

from pydantic import BaseModel

from bot.cards.callouts.words import rescue_goes_on
from bot.cards.common import told, went_to
from bot.cards.reached import prospect_lines
from bot.cards.requests.request_card import RequestTap, heading, request_card
from bot.conversation import choices, runner
from bot.conversation.declaration import Ask, Choice, Context, Conversation, Preview
from bot.conversation.kinds import Contact, Count, Counts, OneOf, Time, Where, Words, one_of
from bot.conversation.said import Said
from bot.engine import outbox
from bot.engine.work import Priority, Work
from bot.flows.forecast import forecast
from bot.flows.requests import changes, handover, steps
from bot.handlers.registry import ON_STATUS, command, on_tap
from bot.parsing.openings.emails import split_email
from bot.parsing.openings.sentences import Setting, read_request
from bot.rules import requests as rules
from bot.rules.desks import acts_as, desk, only
from bot.rules.requests import Facts
from bot.wording import ByMedium, Text, _, dotted
from db.models import District, Place, Reason, Request, Role


class Need(BaseModel):
    reason: Reason
    kind: str
    number: int
    also: dict[str, int] = {}
    when: datetime
    contact: str
    place: Place
    district: int | None = None
    notes: str | None = None

    def facts(self, work: Work) -> Facts:
        needs = {self.kind: self.number}
        for kind, count in self.also.items():
            if count:
                needs[kind] = needs.get(kind, 0) + count
        district = work.get(District, self.district) if self.district else None
        return Facts(self.reason, needs, self.when, self.contact, self.place, district, self.notes)


def _kinds(context: Context) -> list[Choice]:
    return [
        Choice(kind.words, key, words=[key]) for key, kind in context.work.settings.searcher_kinds.items()
    ]


def _last_contact(context: Context) -> list[Choice]:
    """Offer the asker's last police contact, since the duty sergeant seldom changes within a day."""
    lately = Request.needed_at > context.work.now - timedelta(days=1)
    earlier = context.work.all(Request, Request.asked_by_id == context.member.id, lately)
    return [Choice(one.contact, one.contact) for one in earlier[-1:] if one.exercise is context.work.exercise]


ASKS = [
    Ask("reason", _("Reason"), _("Why are volunteers needed?"), one_of(Reason), ["raison", "motif"]),
    Ask("kind", _("Kind of searcher"), _("Which kind of searcher?"), OneOf(_kinds), ["type"]),
    Ask("number", _("Number"), _("How many?"), Count(offered=(4, 8, 12, 20)), ["how many", "combien"]),
    Ask(
        "also",
        _("Other kinds"),
        _("Which other kinds, and how many? For example: 2 ATV, 1 dog"),
        Counts(_kinds),
        ["aussi"],
        on_request=True,
    ),
    Ask("when", _("When"), _("When are they needed?"), Time(), ["time", "heure", "horaire", "timetable"]),
    Ask(
        "contact",
        _("Police contact"),
        _("Who is the police contact? Name and phone."),
        Contact(suggestions=_last_contact),
    ),
    Ask(
        "place",
        _("Meeting place"),
        ByMedium(_("Where do they meet? Words, or a pin."), _("Where do they meet?"), names_a_key=True),
        Where(),
        ["lieu", "where", "endroit"],
    ),
    Ask(
        "district",
        _("District"),
        _("In which district?"),
        OneOf(lambda context: choices.by_name(context.work.all(District))),
        when=lambda context: context.work.first(District) is not None,
        required=True,
    ),
    Ask(
        "notes",
        _("Notes"),
        _("Anything else that the desks should know?"),
        Words(4096),
        ["note"],
        on_request=True,
    ),
]


def _as_answers(request: Request) -> dict[str, Any]:
    (kind, number), *others = request.needs.items()
    facts = {
        "reason": request.reason,
        "when": request.needed_at,
        "contact": request.contact,
        "place": request.place,
        "notes": request.notes,
    }
    return {
        **facts,
        "kind": kind,
        "number": number,
        "also": dict(others),
        "district": request.district_id,
    }


def _preview(context: Context, need: Need) -> Preview:
    first = desk(context.work, Role.COG if acts_as(context.work, context.member, Role.CSO) else Role.CSO)
    return Preview(
        _("Send the request"),
        [told(len(first.members)), went_to(first), *prospect_lines(context.work, first.members)],
    )


def _already_asked(context: Context, need: Need) -> Text:
    """Return a warning if a request with the same facts is live, whoever made it."""
    work = context.work
    facts = vars(need.facts(context.work))
    for request in work.all(Request, Request.needed_at == need.when, Request.step.not_in(rules.DEAD)):
        is_same = all(getattr(request, name) == facts[name] for name in ("needs", "place", "district"))
        if is_same and request.exercise is work.exercise and rules.is_live(request):
            return _(
                "⚠️ {name} has already asked for this. Confirm only to ask for as many again.",
                name=request.asked_by,
            )
    return None


def setting(work: Work, sent_at: datetime | None = None) -> Setting:
    """Return what a request in everyday words is read against."""
    kinds = {key: [key, kind.fr, kind.en] for key, kind in work.settings.searcher_kinds.items()}
    districts = [one.name for one in work.all(District)]
    return Setting(sent_at or work.said_at, work.settings.timezone, kinds, districts)


def _read_sentence(context: Context, line: str) -> dict[str, str]:
    """Sort a sentence or an e-mail by field. A word or two is the first answer, as in "/request relief"."""
    found = read_request(split_email(line), setting(context.work), is_announced=True) or {}
    return found if found.keys() - {"notes"} else {"reason": line}


def sole_district(work: Work) -> dict[str, Any]:
    districts = work.all(District)
    return {"district": districts[0].id if len(districts) == 1 else None}


ASK = Conversation(
    "request",
    lambda context: dotted(_("Request for volunteers"), context.subject and context.subject.operation.number),
    Need,
    ASKS,
    lambda work, need, earlier: steps.ask(work, need.facts(work), earlier.operation if earlier else None),
    about=Request,
    check=lambda work, earlier: steps.must_be_able_to_ask(work),
    preview=_preview,
    one_line=_read_sentence,
    repeats=_already_asked,
)


@command("request", "demande", _("Ask for volunteers"), listed=rules.may_ask, now=rules.may_ask)
def request_volunteers(work: Work, said: Said) -> None:
    runner.start(work, ASK, text=said.text, known=sole_district(work))


@on_tap(RequestTap.FURTHER)
def ask_further(work: Work, earlier: Request) -> None:
    """Begin a new request in the same operation. Only its reason and time are asked again."""
    only(rules.may_withdraw(work, work.member, earlier) and earlier.operation is not None, Role.CSO)
    runner.start(work, ASK, earlier, known={**_as_answers(earlier), "reason": None, "when": None})


class Amendment(Need):
    shown: Need  # as it stood when the amending began


def _amend(work: Work, amendment: Amendment, request: Request) -> None:
    """Apply only the terms that were edited, since someone else may have changed the rest meanwhile."""
    shown = vars(amendment.shown.facts(work))
    edited = vars(amendment.facts(work))
    facts = {
        name: value if value != shown[name] else getattr(request, name) for name, value in edited.items()
    }
    changes.amend(work, request, Facts(**facts))


def _preview_amendment(context: Context, amendment: Amendment) -> Preview:
    request = context.subject
    effects = forecast(context.work, request.operation, lambda trial: _amend(trial, amendment, request))
    return Preview(_("Send the changes"), effects.lines(), turned=effects.turned)


AMEND = Conversation(
    "amend",
    _("Amend the request"),
    Amendment,
    ASKS,
    _amend,
    carried=["shown"],
    about=Request,
    check=changes.must_amend,
    preview=_preview_amendment,
    left=_("The request is unchanged."),
    is_over=lambda work, request: not rules.is_live(request),
)


@on_tap(RequestTap.AMEND)
def amend(work: Work, request: Request) -> None:
    runner.start(
        work, AMEND, request, known={**_as_answers(request), "shown": _as_answers(request)}, brief=True
    )
    runner.list_fields(work, runner.open_drafts(work, work.member)[0])


class Withdrawal(BaseModel):
    reason: str | None = None


def _preview_withdrawal(context: Context, withdrawal: Withdrawal) -> Preview:
    work = context.work
    request = context.subject
    effects = forecast(
        work, request.operation, lambda trial: changes.withdraw(trial, request, withdrawal.reason)
    )
    rescue = rescue_goes_on(work, request.operation) if request.operation else None
    return Preview(_("Withdraw the request"), [rescue, *effects.lines()], turned=effects.turned)


WITHDRAW = Conversation(
    "withdraw",
    lambda context: _("Withdraw {what}", what=heading(context.work, context.subject)),
    Withdrawal,
    [Ask("reason", _("Reason"), _("Why is it withdrawn?"), Words(300))],
    lambda work, withdrawal, request: changes.withdraw(work, request, withdrawal.reason),
    about=Request,
    check=changes.must_withdraw,
    preview=_preview_withdrawal,
    left=_("The request still stands."),
    is_over=lambda work, request: not rules.is_live(request),
)


@on_tap(RequestTap.WITHDRAW)
def withdraw(work: Work, request: Request) -> None:
    runner.start(work, WITHDRAW, request)


def _status(work: Work) -> int:
    live = [one for one in work.all(Request, Request.step.not_in(rules.DEAD)) if rules.is_live(one)]
    mine = [
        one
        for one in live
        if work.actor in handover.parties(work, one) or rules.holds_step(work, work.member, one)
    ]
    for request in mine:
        outbox.show(work, work.member, request_card, request, Priority.REPLY)
    return len(mine)


ON_STATUS.append(_status)
on_tap(RequestTap.DISPUTE)(changes.dispute)
