"""Lists what a reader can do with a sheet besides filling it in, for chat, page and flow alike."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum

from bot.forms.definitions import Step
from bot.rules.paperwork import approvals
from bot.rules.paperwork.access import Standing, Viewer
from bot.rules.paperwork.filled import Filled
from bot.rules.paperwork.record import Record
from bot.rules.requests import may_ask
from bot.wording import Text, _


class Deed(StrEnum):
    ASK_APPROVAL = "approval"
    BRIEF = "brief"
    START = "start"
    FINISH = "finish"
    SEND = "send"
    READ = "read"
    RETURN = "return"
    REQUEST = "request"
    CHECK_OUT = "out"


@dataclass(frozen=True)
class Offer:
    deed: Deed
    label: Text
    row: str = ""


@dataclass(frozen=True)
class Signing:
    step: Step
    digest: str  # of what they are shown, so that they sign nothing else
    on_behalf: bool

    @property
    def needs_a_name(self) -> bool:
        return self.on_behalf and self.step.by == "agency"

    @property
    def label(self) -> Text:
        return _("{deed}, on their behalf", deed=self.step.button) if self.on_behalf else self.step.button


def digest_for(record: Record, filled: Filled, deed: Deed) -> str:
    """Return the digest that a deed's button carries. Only sending needs one, since it also approves."""
    return approvals.digest(record, filled, filled.form.steps[0]) if deed == Deed.BRIEF else ""


def signings(viewer: Viewer, record: Record, filled: Filled) -> list[Signing]:
    """Return the approval steps that the viewer can sign now, or record for someone else."""
    work = record.work
    member = viewer.member
    sheet = filled.sheet
    found = []
    for step in unsigned(record, filled):
        is_signer = member in approvals.signers(work, sheet, step)
        if member and (is_signer or approvals.may_record(work, member, sheet, step)):
            found.append(Signing(step, approvals.digest(record, filled, step), not is_signer))
    return found if viewer.standing >= Standing.OFFICER else [one for one in found if one.step.by == "leader"]


def unsigned(record: Record, filled: Filled) -> list[Step]:
    """Return the unsigned steps that have something to sign, and whose turn has come."""
    held = {step.key for step in filled.form.steps if approvals.signature(record, filled, step).holds}
    needs = {"leader": "did", "release": "fact", "public": "shown"}
    return [
        step
        for step in filled.form.steps
        if step.key not in held
        and step.after in (None, *held)
        and (step.key not in needs or filled[needs[step.key]])
    ]


def offers(viewer: Viewer, record: Record, filled: Filled) -> list[Offer]:
    if viewer.member is None or record.operation.closed_at:
        return list(_returns(viewer, filled))
    return [
        *_assignment(viewer, record, filled),
        *_message(viewer, filled),
        *_returns(viewer, filled),
        *_requests(viewer, record, filled),
        *_walk_ins(viewer, filled),
        *_approval(viewer, record, filled),
    ]


def _approval(viewer: Viewer, record: Record, filled: Filled) -> Iterator[Offer]:
    mine = [one.step for one in signings(viewer, record, filled) if not one.on_behalf]
    for step in unsigned(record, filled) if viewer.standing >= Standing.OFFICER else ():
        signers = approvals.signers(record.work, filled.sheet, step)
        if signers and step not in mine and step.by != "leader":
            yield Offer(Deed.ASK_APPROVAL, _("Ask {name} to sign", name=signers[0]), step.key)


def _assignment(viewer: Viewer, record: Record, filled: Filled) -> Iterator[Offer]:
    if filled.form.key != "204" or filled["finished"]:
        return
    is_officer = viewer.standing >= Standing.OFFICER
    if filled["sent_at"] and (is_officer or viewer.member is filled["leader"]):
        yield (
            Offer(Deed.FINISH, _("We have finished"))
            if filled["started"]
            else Offer(Deed.START, _("We are starting"))
        )
    if (
        is_officer
        and filled["leader"]
        and (filled["name"] or filled["text"])
        and not record.operation.stood_down_at
    ):
        is_approved = not approvals.is_draft(approvals.signatures(record, filled))
        if is_approved or any(one.step.key == "planning" for one in signings(viewer, record, filled)):
            again = _("Send it to the team again") if filled["sent_at"] else _("Send it to the team")
            yield Offer(Deed.BRIEF, again if is_approved else _("Approve, and send it to the team"))


def _message(viewer: Viewer, filled: Filled) -> Iterator[Offer]:
    if filled.form.key == "213" and filled["to"] and filled["text"]:
        if not filled["sent_at"] and viewer.member is filled["from"]:
            yield Offer(Deed.SEND, _("Send it to {name}", name=filled["to"]))
        elif filled["sent_at"] and not filled["read_at"] and viewer.member is filled["to"]:
            yield Offer(Deed.READ, _("I have read it"))


def _returns(viewer: Viewer, filled: Filled) -> Iterator[Offer]:
    if filled.form.key == "303" and viewer.standing >= Standing.OFFICER:
        for line in (line for line in filled.rows["items"] if line["missing"]):
            label = _(
                "Back: {count} × {item}, {holder}",
                count=line["missing"],
                item=line["item"],
                holder=line["holder"],
            )
            yield Offer(Deed.RETURN, label, str(line.key))


def _requests(viewer: Viewer, record: Record, filled: Filled) -> Iterator[Offer]:
    is_live = filled.form.key == "215" and filled.span.is_last and not record.operation.stood_down_at
    if (
        is_live
        and viewer.member
        and viewer.standing >= Standing.OFFICER
        and may_ask(record.work, viewer.member)
    ):
        for line in filled.rows["totals"]:
            if (count := unasked(line["need"], line["asked"])) > 0:
                label = _("Request volunteers: {count} {kind}", count=count, kind=line["kind"])
                yield Offer(Deed.REQUEST, label, str(line.key))


def unasked(needed: int, asked: int | None) -> int:
    return needed - (asked or 0)


def _walk_ins(viewer: Viewer, filled: Filled) -> Iterator[Offer]:
    if filled.form.key == "211" and viewer.standing >= Standing.OFFICER:
        for line in (line for line in filled.rows["visits"] if line.aside.get("to_check_out")):
            yield Offer(Deed.CHECK_OUT, _("Check out {name}", name=line["name"]), str(line.key))
