"""Carries out the actions that a sheet offers."""

from collections.abc import Callable

from bot.engine import outbox
from bot.engine.work import Work, out_of_date
from bot.flows import facts
from bot.flows.paperwork import attendance, editing, fieldwork, signing
from bot.rules.desks import district_of
from bot.rules.operations import commander
from bot.rules.paperwork import sheet_actions
from bot.rules.paperwork.access import must_read, viewer_of
from bot.rules.paperwork.filled import Filled, Line
from bot.rules.paperwork.record import Record
from bot.rules.paperwork.sheet_actions import Deed
from bot.rules.requests import Facts
from bot.wording import _
from db.models import Place, Reason, Sheet


def do(work: Work, sheet: Sheet, deed: Deed, detail: str) -> None:
    """Do a deed that the sheet offers. `detail` is its row or step, or the digest of what was shown."""
    viewer = viewer_of(work, sheet.operation)
    record = Record(work, sheet.operation)
    filled = record.of(sheet)
    must_read(viewer, filled.form, sheet)
    if not any(
        one.deed == deed and one.row in ("", detail) for one in sheet_actions.offers(viewer, record, filled)
    ):
        raise out_of_date()
    DEEDS[deed](work, record, filled, detail)


def _row(filled: Filled, section: str, key: str) -> Line:
    return next(line for line in filled.rows[section] if line.key == key)


def _ask_approval(work: Work, record: Record, filled: Filled, key: str) -> None:
    signing.ask(work, filled.sheet, next(step for step in filled.form.steps if step.key == key))


def _take_back(work: Work, record: Record, inventory: Filled, row: str) -> None:
    line = _row(inventory, "items", row)
    answers = {
        "returned": line["issued"],
        "returned_at": work.said_at.isoformat(),
        "taken_by": work.member.name,
    }
    editing.store(work, inventory.sheet, {f"items.{row}.{key}": value for key, value in answers.items()})
    outbox.confirm(work, _("✅ Back: {item}", item=line["item"]))


def _request(work: Work, record: Record, plan: Filled, row: str) -> None:
    """Request the volunteers that a row of ICS 215 lacks. Its terms are all known, and can be amended."""
    line = _row(plan, "totals", row)
    operation = record.operation
    earlier = record.requests[-1:]
    code = line.aside["code"]
    count = sheet_actions.unasked(line["need"], line["asked"])
    kinds = work.settings.searcher_kinds.items()
    kind = next((key for key, one in kinds if (one.qualification or "") == code), code)
    times = [task["at"] for task in plan.rows["tasks"] if task["at"] and (task["need"] or {}).get(code)]
    chief = commander(operation) or work.member
    contact = next((one.contact for one in earlier), record.intake.get("agent"))
    terms = Facts(
        Reason.REINFORCEMENT,
        {kind: count},
        max(work.now, min(times, default=work.now)),
        contact or f"{chief.name} {chief.phone or ''}".strip(),
        operation.place or Place(operation.title),
        operation.district or next((one.district for one in earlier), district_of(work.member)),
    )
    facts.shortfall_planned(work, terms, operation)
    editing.store(work, plan.sheet, {f"totals.{row}.asked": line["need"]})


def _check_out(work: Work, record: Record, sheet: Filled, row: str) -> None:
    attendance.check_out(work, sheet.sheet, _row(sheet, "visits", row).aside["member"])


DEEDS: dict[Deed, Callable[[Work, Record, Filled, str], None]] = {
    Deed.ASK_APPROVAL: _ask_approval,
    Deed.BRIEF: fieldwork.brief,
    Deed.START: fieldwork.start,
    Deed.FINISH: fieldwork.finish,
    Deed.SEND: fieldwork.send,
    Deed.READ: fieldwork.read,
    Deed.RETURN: _take_back,
    Deed.REQUEST: _request,
    Deed.CHECK_OUT: _check_out,
}
