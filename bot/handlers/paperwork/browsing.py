"""Handles finding a form, signing it, acting on it and printing it."""

from pydantic import BaseModel
from sqlalchemy import select

from bot.cards.paperwork.lists import index_card, sheets_card
from bot.cards.paperwork.sheets import sheet_card
from bot.cards.paperwork.words import FormTap, sheet_name
from bot.conversation import runner
from bot.conversation.declaration import Ask, Context, Conversation, Preview
from bot.conversation.kinds import Words
from bot.conversation.said import Said
from bot.engine import outbox
from bot.engine.work import Refusal, Work
from bot.flows import personal_links
from bot.flows.paperwork import editing, fieldwork, print_jobs, sheet_actions, signing
from bot.forms.definitions import Form, form_named, forms
from bot.handlers.disambiguation import key_of, run_command, which_operation
from bot.handlers.paperwork.filling import ask_for
from bot.handlers.registry import ON_ACK, command, on_tap, unknown_button
from bot.rules.operations import by_number, holds, open_operations, own_responses
from bot.rules.paperwork.access import Standing, must_read, readable_forms, standing_of, viewer_of
from bot.rules.paperwork.record import Record
from bot.rules.paperwork.sheet_actions import Deed
from bot.rules.question_kinds import Asked
from bot.wording import _
from db.models import Member, Operation, OperationKind, Sheet, Stage

RECENT_OPERATIONS = 8
# In the field, a new sheet asks for no more than this.
FIRST_ASKED = {
    "204C": ("description", "photo", "place"),
    "204T": ("remarks", "photo", "place"),
    "213": ("to", "text"),
}
TOOLS = ("walkin", "period")


def taking_part(work: Work, member: Member, standing: Standing) -> list[Operation]:
    return [one for one in open_operations(work) if standing_of(work, member, one) >= standing]


def lately_closed(work: Work) -> list[Operation]:
    closed = select(Operation).where(
        Operation.closed_at.is_not(None), Operation.kind == OperationKind.RESPONSE
    )
    return list(work.session.scalars(closed.order_by(Operation.closed_at.desc()).limit(RECENT_OPERATIONS)))


def _has_forms_now(work: Work, member: Member) -> bool:
    posted = any(holds(operation, member) for operation in open_operations(work))
    return posted or bool(own_responses(work, member, Stage.ON_SCENE))


def _operation(work: Work, said: Said) -> Operation:
    """Return the operation whose forms are meant. Closed ones are offered when none is open."""
    member = work.member
    closed = lately_closed(work)
    mine = taking_part(work, member, Standing.PAST_SEARCHER)
    if said.picked or not mine:
        mine += [one for one in closed if standing_of(work, member, one)]
    return which_operation(work, said, mine, _("You are in no operation, so there is no form for you."))


@command("form", "formulaire", _("Forms"), now=_has_forms_now, example=_("[operation] [form] [sheet]"))
def form_command(work: Work, said: Said) -> None:
    words = [word for word in said.text.split() if word.upper() not in ("ICS", "SCI")]
    named = by_number(work, words[0]) if words and not form_named(words[0]) else None
    operation, words = (named, words[1:]) if named else (_operation(work, said), words)
    work.turn_to(operation)
    form = form_named(words[0]) if words else None
    number = words[1].upper().lstrip("CT#") if words[1:] else None
    if words and (
        form is None or words[2:] or (number is not None and not (number.isdecimal() and len(number) < 6))
    ):
        raise Refusal(_("“{text}” names no form or operation. /form lists the forms.", text=said.text[:60]))
    if form is None:
        show_index(work, operation)
    elif number:
        open_sheet(work, operation, form.key, int(number))
    else:
        show_form(work, operation, form.key)


def _form(key: str) -> Form:
    if key not in forms():
        raise unknown_button()
    return forms()[key]


@on_tap(FormTap.INDEX)
def show_index(work: Work, operation: Operation) -> None:
    work.despite_a_pause = True
    outbox.reply(work, index_card(viewer_of(work, operation), Record(work, operation)))


@on_tap(FormTap.FORM)
def show_form(work: Work, operation: Operation, key: str) -> None:
    viewer = viewer_of(work, operation)
    record = Record(work, operation)
    form = _form(key)
    if form not in readable_forms(viewer, record):
        must_read(viewer, form, None)
    if form.per != "sheet" or (form.first_exists and len(record.sheets(form)) == 1):
        open_sheet(work, operation, key, record.sheets(form)[-1].number)
    else:
        outbox.reply(work, sheets_card(viewer, record, form))


@on_tap(FormTap.OPEN)
def open_sheet(work: Work, operation: Operation, key: str, number: int) -> None:
    work.despite_a_pause = True
    outbox.present(work, sheet_card, editing.opened(work, operation, _form(key), number))


@on_tap(FormTap.BEGIN)
def begin_sheet(work: Work, operation: Operation, key: str) -> None:
    form = _form(key)
    sheet = editing.begin(work, operation, form)
    if form.first_exists:
        outbox.present(work, sheet_card, sheet)
    else:
        ask_for(work, sheet, form.sections[0].key, None, FIRST_ASKED.get(key))


@on_tap(FormTap.TOOL)
def use_tool(work: Work, operation: Operation, name: str) -> None:
    if name not in TOOLS:
        raise unknown_button()
    run_command(work, name, Said(picked=(key_of(operation),)))


class Sending(BaseModel):
    seen: str


def _preview_sending(context: Context, sending: Sending) -> Preview:
    return Preview(_("Send it to the team"), fieldwork.upsets(context.work, context.subject))


SENDING = Conversation(
    "form.204.sending",
    lambda context: sheet_name(forms()["204"], context.subject),
    Sending,
    [],
    lambda work, sending, sheet: sheet_actions.do(work, sheet, Deed.BRIEF, sending.seen),
    about=Sheet,
    check=lambda work, sheet: viewer_of(work, sheet.operation).must_be(Standing.OFFICER),
    preview=_preview_sending,
    carried=["seen"],
)


@on_tap(FormTap.DEED)
def do_deed(work: Work, sheet: Sheet, deed: Deed, detail: str) -> None:
    if deed == Deed.BRIEF and fieldwork.upsets(work, sheet):
        runner.start(work, SENDING, sheet, known={"seen": detail})
        return
    sheet_actions.do(work, sheet, deed, detail)
    if deed == Deed.FINISH:
        ask_for(work, sheet, "debriefing", None, None)


ON_ACK[Asked.MESSAGE] = lambda work, sheet: sheet_actions.do(work, sheet, Deed.READ, "")


class OnBehalf(BaseModel):
    step: str
    seen: str
    name: str


ON_BEHALF = Conversation(
    "form_signature",
    lambda context: sheet_name(forms()[context.subject.form], context.subject),
    OnBehalf,
    [Ask("name", _("Approved by"), _("Who approved it for the police or lead agency?"), Words(200))],
    lambda work, given, sheet: _sign_on_behalf(work, sheet, given),
    about=Sheet,
    carried=["step", "seen"],
)


def _sign_on_behalf(work: Work, sheet: Sheet, given: OnBehalf) -> None:
    signing.sign(work, sheet, given.step, given.seen, given.name)
    outbox.present(work, sheet_card, sheet)


@on_tap(FormTap.SIGN)
def sign(work: Work, sheet: Sheet, step: str, seen: str) -> None:
    if signing.allowed(work, sheet, step, seen).needs_a_name:
        runner.start(work, ON_BEHALF, sheet, known={"step": step, "seen": seen})
    else:
        signing.sign(work, sheet, step, seen)


on_tap(FormTap.PRINT)(print_jobs.send)


@on_tap(FormTap.LINK)
def send_link(work: Work, operation: Operation, key: str | None, number: int | None) -> None:
    work.despite_a_pause = True
    viewer_of(work, operation).must_be(Standing.PAST_SEARCHER)
    path = f"/forms/{operation.id}" + (f"/{_form(key).key}/{number or 1}" if key else "")
    outbox.reply(work, personal_links.link_card(work, _("The forms, in your browser"), path))
