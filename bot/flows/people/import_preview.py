"""Reads, compares and describes a roster file sent in chat, away from the bot's own work."""

import hashlib
from dataclasses import dataclass
from datetime import datetime

from bot.cards.people import imports
from bot.engine.store import read_at
from bot.engine.work import Work
from bot.flows.people.import_preparation import Prepared, prepare, read_file
from bot.parsing.people.faults import BadRoster
from bot.settings import Settings
from bot.wording import Joined, Reader, Text, _, plain
from db.models import Member

LINES_IN_CHAT = 20
SAVED_UNNOTICED = 10_000
LETTERS_A_LINE = 300
MOST_FAULTS_LISTED = 5000


@dataclass(frozen=True)
class Examined:
    lines: list[str]  # for a message, in the admin's language
    report: str | None  # the whole of it, if the message is not
    digest: str | None = None  # of what would change; None if the file has faults
    is_empty: bool = False


def examine(
    settings: Settings, now: datetime, raw: bytes, encoding: str | None, admin_id: int, confirmed: str | None
) -> Examined | Prepared:
    """Return a preview of the import, or the prepared import if its digest is the `confirmed` one."""

    def look(work: Work) -> tuple[str, Reader]:
        admin = work.get(Member, admin_id)
        return admin.name, work.reader(admin.language)

    name, reader = read_at(settings, now, look)
    try:
        roster = read_file(raw, settings, encoding)
        prepared = read_at(settings, now, lambda work: prepare(work, roster, name))
    except BadRoster as error:
        whole = Joined("\n", error.lines(MOST_FAULTS_LISTED)) if len(error.faults) > LINES_IN_CHAT else None
        return Examined(_said(error.lines(LINES_IN_CHAT), reader), plain(whole, reader) or None)
    plan = prepared.plan
    changes = _said(list(imports.changes(plan)), reader)
    concerned = [change.member.id for change in (*plan.changed, *plan.restored)]
    digest = hashlib.sha256(repr((changes, concerned)).encode()).hexdigest()
    if digest == confirmed:
        return prepared
    listed = [*changes, *_said([*imports.unchanged(plan), *imports.more_left_out(roster)], reader)]
    totals, *remarks = _said([imports.totals(plan), *imports.remarks(roster, plan)], reader)
    whole_lines = [totals, *remarks, "", *listed]
    lines = [line[:LETTERS_A_LINE] for line in whole_lines[: len(remarks) + 2 + LINES_IN_CHAT]]
    report = None if lines == whole_lines else "\n".join(whole_lines)
    if len(changes) > SAVED_UNNOTICED:
        lines.insert(
            1, plain(_("⚠️ Rappel answers nobody during the seconds it takes to save so many."), reader)
        )
    if report:
        lines.append(plain(_("The whole list is in the file above."), reader))
    return Examined(lines, report, digest, plan.is_empty)


def _said(lines: list[Text], reader: Reader) -> list[str]:
    return [plain(line, reader) for line in lines]
