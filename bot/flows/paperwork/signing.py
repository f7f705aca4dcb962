"""Records approvals and signatures, and asks for them."""

from bot.cards.callouts.lists import silent_officers
from bot.cards.common import named
from bot.cards.paperwork.sheets import sheet_card
from bot.cards.paperwork.words import FormTap, sheet_name
from bot.engine import journal, outbox
from bot.engine.card import Card
from bot.engine.chase import Chase, Rung
from bot.engine.work import Priority, Refusal, Work
from bot.flows.chasing import then_slowly
from bot.flows.paperwork import clues, events, press_statements
from bot.forms.definitions import Step, forms
from bot.rules.desks import only
from bot.rules.operations import NOT_HOME, dispatchers, people
from bot.rules.paperwork import approvals, sheet_actions
from bot.rules.paperwork.access import must_read, viewer_of
from bot.rules.paperwork.autofill.movements import still_afield
from bot.rules.paperwork.filled import Filled
from bot.rules.paperwork.record import Record
from bot.rules.paperwork.sheet_actions import Signing
from bot.rules.question_kinds import Asked
from bot.wording import Text, _, dotted
from db.models import Approval, Member, PostKind, Question, Sheet

CHANGED_SINCE = _("The form has changed since you saw it. Read it again, then sign.")


def _askers(work: Work, sheet: Sheet) -> list[Member | None]:
    return [one.actor for one in journal.history(work, sheet) if one.event == events.ASKED.name][-1:]


def _unsigned(work: Work, sheet: Sheet, silent: list[Question]) -> None:
    title = _("📞 ICS {form} is not signed yet", form=sheet.form)
    outbox.tell(work, _askers(work, sheet), silent_officers(title, [one.member for one in silent]))


SIGNATURE = Chase(
    Asked.SIGNATURE,
    Sheet,
    sheet_card,
    Priority.NOTICE,
    [
        Rung(lambda timers: timers.step_reminder),
        Rung(lambda timers: timers.step_reminder, _unsigned),
        *then_slowly(_unsigned),
    ],
    is_event=False,
)


def ask(work: Work, sheet: Sheet, step: Step) -> None:
    signer = approvals.signers(work, sheet, step)[0]
    events.ASKED.record(work, sheet.operation, sheet, member=signer, form=sheet.form)
    SIGNATURE.ask(work, sheet, [signer])
    outbox.confirm(work, _("Asked: {names}", names=signer))


def allowed(work: Work, sheet: Sheet, key: str, seen: str) -> Signing:
    """Return how the actor may sign a step, or refuse. `seen` is the digest of what they were shown."""
    viewer = viewer_of(work, sheet.operation)
    record = Record(work, sheet.operation)
    filled = record.of(sheet)
    must_read(viewer, filled.form, sheet)
    step = next((one for one in sheet_actions.unsigned(record, filled) if one.key == key), None)
    if step is None:
        raise Refusal(_("That is already signed, or not ready to be."))
    signing = next((one for one in sheet_actions.signings(viewer, record, filled) if one.step is step), None)
    if signing is None:
        only(False, approvals.signers(work, sheet, step) or PostKind.SAR_COMMANDER)
    elif key == "clear" and (afield := still_afield(record)):
        raise Refusal(_("Still in the field: {names}", names=afield))
    elif signing.digest == seen:
        return signing
    raise Refusal(CHANGED_SINCE)


def sign(work: Work, sheet: Sheet, key: str, seen: str, spoke_to: str | None = None) -> None:
    signing = allowed(work, sheet, key, seen)
    record = Record(work, sheet.operation)
    filled = record.of(sheet)
    if signing.needs_a_name and not spoke_to:
        raise Refusal(_("Say who approved it for the police or lead agency."))
    person = spoke_to if signing.needs_a_name else filled["leader"].name if signing.on_behalf else None
    record_signature(work, record, filled, signing.step, person)
    match sheet.form, key:
        case "202", _:
            _sign_the_plans_parts(work, record, filled)
        case "204", "leader":
            clues.draw_from_debriefing(work, sheet)
        case "301", "release":
            _tell_searchers(work, filled)
        case "306", "agency":
            _release_to_the_press(work, filled, person or work.member.name)
    outbox.confirm(work, _("✅ Signed: {step}", step=signing.step.label))


def record_signature(work: Work, record: Record, filled: Filled, step: Step, person: str | None) -> None:
    sheet = work.add(filled.sheet)
    digest = approvals.digest(record, filled, step)
    work.add(
        Approval(
            sheet_id=sheet.id,
            step=step.key,
            digest=digest,
            answers=sheet.answers,
            member=work.member,
            spoke_to=person,
            signed_at=work.now,
        )
    )
    facts: dict[str, Text] = {"form": sheet.form, "number": sheet.number, "person": person and f"({person})"}
    events.SIGNED.record(work, sheet.operation, sheet, step=step.label, **facts)
    if SIGNATURE.waiting(work, sheet):
        SIGNATURE.close(work, sheet)
        askers = [one for one in _askers(work, sheet) if one is not work.actor]
        outbox.show(work, askers, sheet_card, sheet, Priority.NOTICE)
    outbox.refresh(work, sheet_card, sheet)


def _sign_the_plans_parts(work: Work, record: Record, plan: Filled) -> None:
    """Sign the chart, which the commander has just approved with the plan, and redraw the plan's parts."""
    chart = record.filled("207", plan.span.number)
    for step in sheet_actions.unsigned(record, chart):
        record_signature(work, record, chart, step, None)
    for sheet in record.stored.values():
        if forms()[sheet.form].part_of and sheet.number == plan.sheet.number:
            outbox.refresh(work, sheet_card, sheet)


def _tell_searchers(work: Work, profile: Filled) -> None:
    sheet = profile.sheet
    operation = profile.sheet.operation
    title = _("⚠️ About the subject: {operation}", operation=named(operation))
    button = FormTap.OPEN.button(profile.form.label, operation, sheet.form, sheet.number)
    card = Card(title, [profile["fact"], _("For searchers only. Do not pass it on.")], [button])
    outbox.tell_others(work, people(work, operation, *NOT_HOME), card, Priority.PAGE)


def _release_to_the_press(work: Work, release: Filled, approver: str) -> None:
    sheet = release.sheet
    operation = release.sheet.operation
    if sheet.statement and sheet.statement.released is None:
        press_statements.settle_statement(work, sheet.statement, approver)
        return
    title = _("✅ This statement may go to the press: {operation}", operation=named(operation))
    card = Card(title, [release["text"], "", dotted(sheet_name(release.form, sheet), approver)])
    outbox.tell_others(work, [sheet.begun_by, *dispatchers(work, operation)], card)
