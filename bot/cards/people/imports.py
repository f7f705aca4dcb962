"""Words the preview of an import, and its outcome."""

import base64
from collections.abc import Iterator

from bot.cards.common import labelled
from bot.cards.people.words import PeopleTap
from bot.engine.card import Card
from bot.parsing.people.columns import Column
from bot.parsing.people.decoding import NAME_THE_ENCODING
from bot.parsing.people.faults import BadRoster
from bot.parsing.people.roster import Roster
from bot.parsing.people.writing import as_cell
from bot.rules.people.import_plan import Change, Plan
from bot.wording import Text, _, dotted, ngettext, spaced

MOST_LEFT_OUT_SHOWN = 10
SHOWN_WHEN_ADDED = (Column.NAME, Column.GROUP, Column.ROLES)


def changes(plan: Plan) -> Iterator[Text]:
    for row in plan.added:
        cells = (as_cell(column, row.details.get(column)) for column in SHOWN_WHEN_ADDED)
        yield _("Added: {member}", member=dotted(*cells))
    for change in plan.restored:
        yield _("Added again, after being removed: {member}", member=_changed(change))
    for change in plan.changed:
        yield _("Changed: {member}", member=_changed(change))


def unchanged(plan: Plan) -> Iterator[Text]:
    return (_("Unchanged: {member}", member=change.before[Column.NAME]) for change in plan.unchanged)


def remarks(roster: Roster, plan: Plan) -> Iterator[Text]:
    yield from _left_out(roster)
    notes = [
        labelled(_("New groups"), plan.new_groups),
        labelled(_("New districts"), plan.new_districts),
        labelled(_("Columns not used"), roster.layout.unused),
        labelled(_("Sheets not used"), list(roster.unused_sheets)),
    ]
    yield from filter(None, notes)
    if guess := roster.guessed_encoding:
        yield spaced(_("Read as {encoding}. Do the accents look wrong?", encoding=guess), NAME_THE_ENCODING)


def _left_out(roster: Roster) -> list[Text]:
    if not roster.left_out:
        return []
    warning = ngettext(
        "⚠️ {count} row is left out. Correct it, and import the file again.",
        "⚠️ {count} rows are left out. Correct them, and import the file again.",
        len({fault.row for fault in roster.left_out}),
    )
    return [warning, *BadRoster(*roster.left_out).lines(MOST_LEFT_OUT_SHOWN)]


def more_left_out(roster: Roster) -> list[Text]:
    """Return the faults of the rows left out that the remarks have no room for."""
    return [fault.text for fault in roster.left_out[MOST_LEFT_OUT_SHOWN:]]


def totals(plan: Plan) -> Text:
    return _(
        "{added} added, {changed} changed, {unchanged} unchanged.",
        added=len(plan.added) + len(plan.restored),
        changed=len(plan.changed),
        unchanged=len(plan.unchanged),
    )


def preview(roster: Roster, plan: Plan) -> list[Text]:
    return [*changes(plan), *unchanged(plan), *more_left_out(roster), *remarks(roster, plan), totals(plan)]


def imported_card(summary: Text, without_account: int) -> Card:
    if not without_account:
        return Card(_("✅ Roster imported"), [summary])
    missing = ngettext(
        "{count} member is not on Telegram yet, and gets no page there.",
        "{count} members are not on Telegram yet, and get no page there.",
        without_account,
    )
    return Card(
        _("✅ Roster imported"), [summary, missing], [PeopleTap.INVITE_ALL.main(_("Get their invitations"))]
    )


def as_file(name: str, content: bytes, kind: str = "document") -> dict[str, str]:
    return {"kind": kind, "name": name, "base64": base64.b64encode(content).decode()}


def _changed(change: Change) -> Text:
    nothing = _("none")
    steps = [
        labelled(
            column.value,
            spaced(as_cell(column, change.before[column]) or nothing, "→", as_cell(column, value) or nothing),
        )
        for column, value in change.after.items()
    ]
    return dotted(change.before[Column.NAME], *steps)
