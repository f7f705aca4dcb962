"""Defines the faults that keep a roster from being imported."""

from dataclasses import dataclass

from bot.wording import Text, _, ngettext


@dataclass(frozen=True)
class Fault:
    cause: Text  # holds no database row: it is read after the transaction was undone
    row: int | None = None  # as a spreadsheet numbers it
    column: str | None = None  # as the file spells it

    @property
    def text(self) -> Text:
        if self.row is None:
            return self.cause
        if self.column is None:
            return _("Row {row}: {cause}", row=self.row, cause=self.cause)
        return _("Row {row}, column “{column}”: {cause}", row=self.row, column=self.column, cause=self.cause)


class BadRoster(Exception):
    def __init__(self, *faults: Fault) -> None:
        self.faults = sorted(faults, key=lambda fault: fault.row or 0)

    def lines(self, most: int) -> list[Text]:
        hidden = len(self.faults) - most
        more = [ngettext("And {count} more fault.", "And {count} more faults.", hidden)] if hidden > 0 else []
        return [*(fault.text for fault in self.faults[:most]), *more]
