"""Makes the PDFs and the archive of an operation, each for one reader."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile

from bot.cards.paperwork.print_layout import Copy, Layout
from bot.cards.paperwork.words import sheet_name
from bot.engine.work import Work
from bot.flows.paperwork.print_jobs import PLAN, PUBLIC, RECORD, File, Order, must_be_allowed
from bot.forms.definitions import ACTION_PLAN, INTERVIEWS, forms
from bot.forms.document import file_name
from bot.forms.pdf import sheets_to_pdf
from bot.rules.paperwork import approvals
from bot.rules.paperwork.access import Standing, Viewer, copy_for, is_withheld, public_copy
from bot.rules.paperwork.filled import Filled
from bot.rules.paperwork.record import Record
from bot.wording import Reader, Text, _, dotted, plain
from db.models import Attachment, Operation

SUFFIXES = {b"\xff\xd8": "jpg", b"\x89P": "png", b"RI": "webp", b"GI": "gif", b"Og": "ogg", b"ID": "mp3"}


def produce(order: Order, work: Work) -> File:
    """Make the ordered file, checking authority again since it may have changed while the order waited."""
    record = Record(work, work.get(Operation, order.operation), whole=True)
    viewer = must_be_allowed(record, order)
    notation = viewer.member.notation if viewer.member else None
    printer = Printer(record, viewer, work.reader(order.language, notation=notation))
    if order.what == RECORD:
        return printer.archive()
    if order.what == PLAN:
        return printer.plan(order.number)
    if order.what == PUBLIC:
        return printer.public(order.number)
    return (
        printer.sheet(record.filled(order.what, order.number)) if order.number else printer.blank(order.what)
    )


@dataclass(frozen=True)
class Printer:
    record: Record
    viewer: Viewer
    reader: Reader

    def sheet(self, filled: Filled) -> File:
        return self._pdf(sheet_name(filled.form, filled.sheet), [self._copy(filled)])

    def blank(self, key: str) -> File:
        filled = copy_for(self.viewer, self.record, self.record.blank(forms()[key]))
        unsigned = [approvals.Signature(step, None, holds=False, revision=1) for step in filled.form.steps]
        return self._pdf(dotted(f"ICS {key}", filled.form.label), [Copy(filled, unsigned, is_blank=True)])

    def public(self, number: int) -> File:
        copy = Copy(public_copy(self.record, self.record.filled("301", number)), is_public=True)
        return self._pdf(dotted("ICS 301", _("Public version"), number), [copy])

    def plan(self, period: int) -> File:
        keys = [key for key in ACTION_PLAN if not is_withheld(self.viewer, self.record, forms()[key], period)]
        sheets = [self.record.filled(key, period) for key in keys]
        if self.viewer.standing == Standing.COMMAND:
            sheets += [filled for key in INTERVIEWS for filled in self.record.every(key)]
        title = dotted(_("Incident action plan"), _("period {number}", number=period))
        return self._pdf(title, [self._copy(filled) for filled in sheets])

    def archive(self) -> File:
        out = BytesIO()
        with ZipFile(out, "w", ZIP_DEFLATED) as archive:
            for name, content in self._everything():
                archive.writestr(name, content)
        return File(self._name(_("record"), "zip"), out.getvalue())

    def _everything(self) -> Iterator[tuple[str, bytes]]:
        from bot.cards.paperwork import exports  # its libraries are slow to load, and no PDF needs them

        record = self.record
        reader = replace(self.reader, now=None)
        for span in record.spans:
            plan = self.plan(span.number)
            yield plan.name, plan.content
        for filled in (filled for key in forms() for filled in record.every(key)):
            yield f"forms/ICS-{filled.form.key}-{filled.sheet.number}.pdf", self.sheet(filled).content
        yield from exports.journal_files(record, reader).items()
        yield "volunteers.xlsx", exports.volunteers_workbook(record, reader)
        yield from exports.map_files(record, reader).items()
        for attachment in record.attachments:
            if attachment.content:
                yield _attachment_name(attachment, attachment.content), attachment.content
        yield "attachments.csv", exports.attachment_list(record, reader)

    def _copy(self, filled: Filled) -> Copy:
        return Copy(copy_for(self.viewer, self.record, filled), approvals.signatures(self.record, filled))

    def _pdf(self, title: Text, copies: list[Copy]) -> File:
        layout = Layout(self.reader, self.record.operation, self.record.work.settings.paper)
        data = layout.document(dotted(self.record.operation.number, title), copies)
        return File(self._name(title, "pdf"), sheets_to_pdf(data, layout.pictures))

    def _name(self, title: Text, suffix: str) -> str:
        return file_name(plain(dotted(self.record.operation.number, title), self.reader), suffix)


def _attachment_name(attachment: Attachment, content: bytes) -> str:
    """Return an attachment's path in the archive, with the number that the log gives it."""
    sheet = f"-ICS-{attachment.sheet.form}-{attachment.sheet.number}" if attachment.sheet else ""
    return f"attachments/{attachment.id}-{attachment.kind}{sheet}.{SUFFIXES.get(content[:2], 'bin')}"
