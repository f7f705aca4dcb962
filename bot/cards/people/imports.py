"""The preview of an import."""

from collections.abc import Iterator

from bot.cards.common import labelled
from bot.reading.people.columns import Column
from bot.reading.people.roster import Roster
from bot.reading.people.writing import as_cell
from bot.rules.people.plan import Change, Plan
from bot.wording import Text, _, dotted, spaced

SHOWN_WHEN_ADDED = (Column.NAME, Column.GROUP, Column.ROLES)


def preview(roster: Roster, plan: Plan) -> Iterator[Text]:
    for row in plan.added:
        cells = (as_cell(column, row.details.get(column)) for column in SHOWN_WHEN_ADDED)
        yield _("Added: {member}", member=dotted(*cells))
    for change in plan.restored:
        yield _("Added again, after being removed: {member}", member=_changed(change))
    for change in plan.changed:
        yield _("Changed: {member}", member=_changed(change))
    for change in plan.unchanged:
        yield _("Unchanged: {member}", member=change.before[Column.NAME])
    notes = [
        labelled(_("New groups"), plan.new_groups),
        labelled(_("New districts"), plan.new_districts),
        labelled(_("Columns not used"), roster.layout.unused),
    ]
    yield from filter(None, notes)
    if roster.guessed_encoding:
        yield _(
            "Read as {encoding}. If accents look wrong, give --encoding.", encoding=roster.guessed_encoding
        )
    yield _(
        "{added} added, {changed} changed, {unchanged} unchanged.",
        added=len(plan.added) + len(plan.restored),
        changed=len(plan.changed),
        unchanged=len(plan.unchanged),
    )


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
