"""Refuses answers on a form that cannot both be true."""

from datetime import datetime

from bot.engine.work import Refusal
from bot.forms.definitions import Field, Section
from bot.rules.paperwork.filled import Line
from bot.wording import _

# Where a section has both, the first is at most the second.
IN_ORDER = (
    ("in", "out"),
    ("left", "arrived"),
    ("started", "finished"),
    ("issued_at", "returned_at"),
    ("from", "until"),
    ("returned", "issued"),
)


def must_agree(section: Section, line: Line, changed: Field) -> None:
    """Refuse a changed answer that puts two times, or two counts, in the wrong order."""
    for keys in (pair for pair in IN_ORDER if changed.key in pair):
        (first, second) = map(section.field, keys)
        (low, high) = (line[key] for key in keys)
        if first is None or second is None or type(low) is not type(high):
            continue
        names = {"first": first.label, "second": second.label, "one": low, "other": high}
        if isinstance(low, datetime) and low.replace(second=0, microsecond=0) > high:
            raise Refusal(_("“{second}” ({other}) cannot be before “{first}” ({one}).").filled(**names))
        if isinstance(low, int) and low > high:
            raise Refusal(_("“{first}” ({one}) cannot be more than “{second}” ({other}).").filled(**names))
