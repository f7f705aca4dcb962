"""Decides who may read and write a sheet. All that is shown or printed comes from `copy_for`."""

from dataclasses import dataclass, replace
from enum import IntEnum

from bot.engine.work import Refusal, Work
from bot.forms.definitions import Field, Form, Section, forms
from bot.rules.desks import acts_as, only
from bot.rules.operations import NOT_HOME, commander, dispatchers, helps_run, holds, response_of
from bot.rules.paperwork import approvals, revisions
from bot.rules.paperwork.filled import Filled, Line, value_of
from bot.rules.paperwork.record import Record
from bot.wording import Text, _
from db.models import Member, Operation, PostKind, Role, Sheet, Stage

COMMAND_POSTS = (
    PostKind.COMMANDER,
    PostKind.AGENCY_REPRESENTATIVE,
    PostKind.SAR_COMMANDER,
    PostKind.PLANNING_OFFICER,  # does the interviews
)


class Standing(IntEnum):
    """How much of an operation's paperwork someone is trusted with, from least to most."""

    NONE = 0
    PAST_SEARCHER = 1  # keeps their own sheets
    SEARCHER = 2
    OFFICER = 3
    COMMAND = 4


NEEDED = {
    "command": Standing.COMMAND,
    "officers": Standing.OFFICER,
    "own": Standing.OFFICER,
    "everyone": Standing.SEARCHER,
}
WHO: dict[Standing, Text] = {
    Standing.PAST_SEARCHER: _("those taking part in the operation"),
    Standing.SEARCHER: _("those taking part in the operation"),
    Standing.OFFICER: _("the operation's officers"),
    Standing.COMMAND: _("the operation's command"),
}
NOT_APPROVED = _("ICS {form} is not approved yet. You can read it once the commander has approved it.")


@dataclass(frozen=True)
class Viewer:
    """Someone who reads or writes paperwork, with their standing in the operation."""

    standing: Standing
    member: Member | None = None  # None on the command line

    def must_be(self, standing: Standing) -> None:
        only(self.standing >= standing, WHO[standing])

    def may_read(self, form: Form, sheet: Sheet | None = None) -> bool:
        if self.standing >= NEEDED[form.readers]:
            return True
        return form.readers == "own" and sheet is not None and (self._writes(form, sheet) or self._got(sheet))

    def may_begin(self, form: Form) -> bool:
        return form.per == "sheet" and self.standing >= (
            Standing.SEARCHER if form.open_to_all else NEEDED[form.written_by]
        )

    def may_write(self, form: Form, sheet: Sheet, section: Section, field: Field | None = None) -> bool:
        secret = section.secret or (field and field.secret)
        if (field and field.fixed) or (secret and self.standing < Standing.COMMAND):
            return False
        own = section.by_searchers and self._writes(form, sheet)
        if form.frozen_by:
            return own and not sheet.answers.get(form.frozen_by)
        return own or self.standing >= NEEDED[form.written_by]

    def _writes(self, form: Form, sheet: Sheet) -> bool:
        if self.member is None or self.standing == Standing.NONE:
            return False
        if form.open_to_all:
            return sheet.begun_by_id == self.member.id
        return self._got(sheet) and revisions.as_sent(sheet).get("leader") == self.member.id

    def _got(self, sheet: Sheet) -> bool:
        """Return whether this message or assignment has been sent to the viewer."""
        answers = revisions.as_sent(sheet)
        named = (answers.get("to"), answers.get("leader"), *(answers.get("members") or ()))
        return bool(self.standing and self.member and answers.get("sent_at") and self.member.id in named)


def standing_of(work: Work, member: Member, operation: Operation) -> Standing:
    # A post outlives its operation only for someone whom the network still trusts with a role.
    if not member.removed_at and (member.roles or not operation.closed_at):
        stands_in = commander(operation) is None and member in dispatchers(work, operation)
        if holds(operation, member, *COMMAND_POSTS) or stands_in or acts_as(work, member, Role.AREA_COMMAND):
            return Standing.COMMAND
        if helps_run(work, member, operation):
            return Standing.OFFICER
    response = None if member.removed_at else response_of(work, operation, member)
    if response and response.stage in NOT_HOME:
        return Standing.SEARCHER
    return Standing.PAST_SEARCHER if response and response.stage == Stage.HOME else Standing.NONE


def viewer_of(work: Work, operation: Operation, member: Member | None = None) -> Viewer:
    """Return the member, or else the actor, as a viewer of the operation's paperwork."""
    member = member or work.member
    return Viewer(standing_of(work, member, operation), member)


def must_read(viewer: Viewer, form: Form, sheet: Sheet | None) -> None:
    only(viewer.may_read(form, sheet), WHO[NEEDED[form.readers]])


def is_withheld(viewer: Viewer, record: Record, form: Form, number: int) -> bool:
    """Return whether this is a plan that the viewer may read only once it is approved. 0 is a blank form."""
    step = form.step(form.hidden_until) if form.hidden_until else None
    if step is None or not number or viewer.standing >= Standing.OFFICER:
        return False
    return not approvals.signature(record, record.filled(form.key, number), step).holds


def must_be_released(viewer: Viewer, record: Record, form: Form, number: int) -> None:
    if is_withheld(viewer, record, form, number):
        raise Refusal(NOT_APPROVED.filled(form=form.key))


def must_write(allowed: bool, form: Form, section: Section | None = None, field: Field | None = None) -> None:
    if field and field.fixed:
        raise Refusal(_("Rappel writes this itself."))
    secret = (section and section.secret) or (field and field.secret)
    open_to_all = form.open_to_all and section is None
    needed = Standing.COMMAND if secret else Standing.SEARCHER if open_to_all else NEEDED[form.written_by]
    only(allowed, WHO[needed])


def writable(viewer: Viewer, filled: Filled, section: Section) -> list[Field]:
    return [field for field in section.fields if viewer.may_write(filled.form, filled.sheet, section, field)]


def readable_sheets(viewer: Viewer, record: Record, form: Form) -> list[Sheet]:
    return [
        sheet
        for sheet in record.sheets(form)
        if viewer.may_read(form, sheet) and not is_withheld(viewer, record, form, sheet.number)
    ]


def readable_forms(viewer: Viewer, record: Record) -> list[Form]:
    viewer.must_be(Standing.PAST_SEARCHER)
    return [
        form
        for form in forms().values()
        if (viewer.may_read(form) and not form.hidden_until)
        or viewer.may_begin(form)
        or readable_sheets(viewer, record, form)
    ]


def copy_for(viewer: Viewer, record: Record, filled: Filled) -> Filled:
    """Return the sheet as the viewer may see it. Outside command, confidential fields are left out."""
    form = filled.form
    must_read(viewer, form, filled.sheet)
    must_be_released(viewer, record, form, filled.sheet.number)
    if viewer.standing == Standing.COMMAND:
        return filled
    released: dict[str, object] = {}
    sections = []
    for section in form.sections:
        if section.gate and (approval := approvals.latest(record, filled.sheet, section.gate)):
            given = approval.answers
            released |= {one.key: value_of(record.work, one, given.get(one.key)) for one in section.fields}
            sections.append(section)
        elif not section.secret:
            sections.append(replace(section, fields=tuple(one for one in section.fields if not one.secret)))
    copy = _narrowed(filled, replace(form, sections=tuple(sections)))
    copy.single.values |= released
    return copy


def public_copy(record: Record, filled: Filled) -> Filled:
    """Return a profile's public version: only the chosen fields, and only as they were approved."""
    step = filled.form.step("public")
    if step is None:
        raise Refusal(_("ICS {form} has no public version.", form=filled.form.key))
    if not approvals.signature(record, filled, step).holds:
        raise Refusal(_("The public version is not approved, or the profile has changed since."))
    chosen = filled["shown"] or ()
    sections = [
        replace(section, secret=False, fields=fields)
        for section in filled.form.sections
        if (fields := tuple(one for one in section.fields if _is_published(one, chosen)))
    ]
    return _narrowed(filled, replace(filled.form, sections=tuple(sections), note=None, steps=()))


def _is_published(field: Field, chosen: tuple[str, ...]) -> bool:
    return field.key == "contact" or (field.public and field.key in chosen)


def _narrowed(filled: Filled, form: Form) -> Filled:
    def kept(line: Line, keys: set[str]) -> Line:
        return replace(
            line, aside={}, values={key: value for key, value in line.values.items() if key in keys}
        )

    rows = {
        section.key: [kept(line, {one.key for one in section.fields}) for line in filled.lines(section)]
        for section in form.sections
        if section.has_rows
    }
    single = kept(filled.single, {one.key for one in form.single_fields()})
    return Filled(form, filled.sheet, filled.span, single, rows)
