"""Works out what a link shows and offers: its own cards, and the page of a member who is out."""

from dataclasses import dataclass, field
from datetime import timedelta

from sqlalchemy import ColumnElement, select

from bot.cards.accountability.words import SafetyTap, need_help
from bot.cards.callouts.member_card import NEXT_MOVE, mission_card
from bot.cards.callouts.words import CalloutTap
from bot.cards.paperwork.words import FormTap, form_name
from bot.cards.taps import CommonTap
from bot.conversation import runner
from bot.conversation.prompt import draft_card
from bot.engine import outbox
from bot.engine.card import Button
from bot.engine.chase import waiting_on
from bot.engine.work import Priority, Work
from bot.flows.fallback import links
from bot.forms.definitions import forms
from bot.handlers.accountability.details import LUNAR
from bot.handlers.callouts.answering import DETAILS, LATER
from bot.rules.accountability import leads, own_mayday
from bot.rules.operations import holds
from bot.rules.own_page import outings
from bot.web.fallback.card_layout import Key, Shown, keys_of, shown_card, shown_message
from bot.wording import Medium, _
from db.models import AnswerLink, CardCopy, Delivery, Mayday, OutboxRow, Response

NEED_HELP = f"{SafetyTap.DECLARE.value}:"
# These keep their buttons when they ask nothing. An officer's board, say, is only read.
OWN_CARDS = (draft_card.name, "mission", "cars", "mayday")
# What anyone who holds the link may see. The rest opens only by the link in its own message.
SHARED_CARDS = ("mission", "par_question", "check_in", "bulletin", "people_test")
SHARED_CONVERSATIONS = (LUNAR.name, DETAILS.name, LATER.name)
NOT_SHARED = (CalloutTap.TAKE_COMMAND, CalloutTap.CARS, FormTap.BEGIN, FormTap.INDEX, FormTap.DISTANCE)
# A link runs no command, receives no file, and must not lead to a sign-in: it may have been forwarded.
NEVER_BY_LINK = (CommonTap.COMMAND, FormTap.PRINT, FormTap.LINK)
WITHIN_A_SHEET = (FormTap.SECTION, FormTap.ROW, FormTap.FILL, FormTap.REMOVE)
FIELD_FORMS = ("204C", "204T", "213")  # a link opens no other
MOST_MESSAGES = 3
MESSAGES_SHOWN_FOR = timedelta(hours=12)


@dataclass
class Offer:
    cards: list[Shown] = field(default_factory=list)
    moves: list[Key] = field(default_factory=list)  # the next movement, where no card has it
    keys: list[Key] = field(default_factory=list)  # OK and Need help
    forms: list[Key] = field(default_factory=list)  # shown once Forms is pressed
    messages: list[Shown] = field(default_factory=list)
    can_write: bool = False
    is_own_page: bool = False
    waiting_elsewhere: int = 0

    def takes_from_a_reply(self, data: str) -> bool:
        """Return whether a reply's button works here: a call for help, or part of a sheet that is shown."""
        action, _colon, rest = data.partition(":")
        sections = f"{FormTap.SECTION.value}:{rest.partition(':')[0]}:"
        is_shown = any(one.startswith(sections) for card in self.cards for one in card.offered)
        return calls_for_help(data) or (action in WITHIN_A_SHEET and is_shown)


def calls_for_help(data: str) -> bool:
    return data.startswith(NEED_HELP)


def offer_of(work: Work, link: AnswerLink, browser: str) -> Offer:
    member = work.member
    cards = _its_cards(work, link, browser) if links.is_open_to(work, link, browser) else {}
    if not links.leads_to_own_page(work, link, browser):
        can_write = any(copy.kind == "mayday" for copy in cards) and own_mayday(work, member) is not None
        return Offer(_in_order(work, cards), can_write=can_write)
    out = outings(work, member)
    if link.detour.question is None:  # no answer has shown that this browser is the member's
        cards = {copy: shown for copy, shown in cards.items() if copy.kind not in SHARED_CARDS}
    for copy in _shared_copies(work, out):
        if copy not in cards and (shown := shown_card(work, copy, Medium.SHARED)):
            cards[copy] = shown.keeping(lambda data: data.partition(":")[0] not in NOT_SHARED)
    offered = {data for shown in cards.values() for data in shown.offered}
    reader = work.reader_for(member)
    messages = _latest_messages(work, out)
    from_command = _during_their_mayday(work, messages)
    return Offer(
        [*from_command, *_in_order(work, cards)],
        moves=[key for key in keys_of([*map(next_move, out)], reader) if key.data not in offered],
        keys=keys_of(safety_buttons(out[0]), reader),
        forms=keys_of(_field_forms(work, out, offered), reader),
        messages=[one for one in messages if one not in from_command],
        can_write=True,
        is_own_page=True,
        waiting_elsewhere=len({question.card for question in waiting_on(work, member)} - set(cards)),
    )


def next_move(response: Response) -> Button:
    following, label = NEXT_MOVE[response.stage]
    return CalloutTap.MOVE.button(label, response.operation, response.stage, following)


def safety_buttons(response: Response) -> list[Button]:
    in_exercise = response.operation.exercise is not None
    return [CommonTap.COMMAND.button(_("OK"), "ok"), need_help(in_exercise=in_exercise)]


def _its_cards(work: Work, link: AnswerLink, browser: str) -> dict[CardCopy, Shown]:
    """Return the card that the link was sent with, and those that this browser's answers brought."""
    asked = {question.card_id for question in waiting_on(work, work.member)}
    detour = link.detour
    cards = {}
    calls_for_action = detour.question is not None or detour.priority < Priority.PAGE
    for copy_id in filter(
        None, [detour.card_id, *(link.follow_ups if links.is_used_in(link, browser) else ())]
    ):
        copy = work.get(CardCopy, copy_id)
        if shown := shown_card(work, copy, Medium.LINK):
            answerable = (
                copy.kind in OWN_CARDS or copy.id in asked or (copy is detour.card and calls_for_action)
            )
            cards[copy] = shown.keeping(_is_about_its_card if answerable else calls_for_help)
    return cards


def _is_about_its_card(data: str) -> bool:
    return data.partition(":")[0] not in NEVER_BY_LINK


def opens_the_forms(data: str) -> bool:
    return data.startswith(f"{FormTap.INDEX.value}:")


def _field_forms(work: Work, out: list[Response], offered: set[str]) -> list[Button]:
    """Return what Forms lists on a page that has that button."""
    return [
        FormTap.BEGIN.button(form_name(forms()[key]), one.operation, key)
        for one in out
        if FormTap.INDEX.button(None, one.operation).data in offered
        for key in FIELD_FORMS
    ]


def _shared_copies(work: Work, out: list[Response]) -> list[CardCopy]:
    member = work.member
    copies = [one.card for one in waiting_on(work, member) if one.card.kind in SHARED_CARDS]
    for response in out:
        copies += outbox.copies(work, mission_card, response.operation, member)
    for draft in runner.open_drafts(work, member):
        if draft.conversation in SHARED_CONVERSATIONS:
            copies += outbox.copies(work, draft_card, draft, member)
    mayday = own_mayday(work, member)
    if mayday and not leads(work, mayday, member):
        copies += work.all(
            CardCopy, CardCopy.kind == "mayday", CardCopy.member_id == member.id, _called(work)
        )[-1:]
    return copies


def _called(work: Work) -> ColumnElement[bool]:
    """Pick the cards of MAYDAYs that are the member's own. Those of others hold their details."""
    member = work.member
    own = select(Mayday.id).where((Mayday.subject_id == member.id) | (Mayday.caller_id == member.id))
    return CardCopy.subject_id.in_(own.where(Mayday.ended_at.is_(None) | Mayday.merged_into_id.is_not(None)))


def _in_order(work: Work, cards: dict[CardCopy, Shown]) -> list[Shown]:
    """Sort the cards: a MAYDAY first, then a conversation, then what waits, the most urgent first."""
    waiting = [question.card for question in waiting_on(work, work.member)]

    def place(copy: CardCopy) -> tuple[bool, bool, int]:
        asked = waiting.index(copy) if copy in waiting else len(waiting)
        return copy.kind != "mayday", copy.kind != draft_card.name, asked

    return [cards[copy] for copy in sorted(cards, key=place)]


def _latest_messages(work: Work, out: list[Response]) -> list[Shown]:
    """Return what they were told while out. An officer is told confidential things, and so gets none here."""
    member = work.member
    if member.roles or any(holds(one.operation, member) for one in out):
        return []
    rows = select(OutboxRow).where(
        OutboxRow.member_id == member.id,
        OutboxRow.delivery == Delivery.MESSAGE,
        OutboxRow.card_id.is_(None),
        OutboxRow.priority.in_((Priority.EMERGENCY, Priority.SAFETY, Priority.PAGE)),
        OutboxRow.ordered_by_id.is_distinct_from(member.id),
        OutboxRow.created_at >= max(work.now - MESSAGES_SHOWN_FOR, min(one.stage_since for one in out)),
    )
    latest = work.session.scalars(rows.order_by(OutboxRow.id.desc()).limit(MOST_MESSAGES))
    shown = (shown_message(work, row, Medium.SHARED) for row in latest if "keys" not in row.content)
    return [one.keeping(calls_for_help) for one in shown if one]


def _during_their_mayday(work: Work, messages: list[Shown]) -> list[Shown]:
    """Return what they were told about their open MAYDAY, which they must not have to scroll for."""
    mayday = own_mayday(work, work.member)
    return [
        one
        for one in messages
        if mayday
        and isinstance(one.source, OutboxRow)
        and one.source.priority == Priority.EMERGENCY
        and one.source.created_at >= mayday.said_at
    ]
