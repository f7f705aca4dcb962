"""Reads figures with decimals, as the forms take them."""

import re
from datetime import timedelta

from bot.parsing.lengths import read_length
from bot.parsing.spelled import in_figures
from bot.parsing.words import Unreadable, fold
from bot.wording import _

LONGEST_TEXT = 40
FIGURE = re.compile(r"([0-9]{1,3}(?: [0-9]{3})+|[0-9]{0,7})(?:([.,])([0-9]{1,6}))? ?(\D.*)?")


def read_figure(text: str, unit: str = "") -> list[float]:
    """Return each reading of a figure; "1,200" has two. Only the field's unit is taken, to avoid slips."""
    folded = fold(text).rstrip(". ") if len(text) <= LONGEST_TEXT else ""
    found = FIGURE.fullmatch(in_figures(folded))
    if found and (found[1] or found[3]) and (found[4] or "") in ("", fold(unit)):
        whole = found[1].replace(" ", "") or "0"
        part = found[3] or "0"
        thousands = found[2] == "," and len(part) == 3 and len(whole) <= 3 and whole[0] != "0"
        return [float(f"{whole}.{part}"), *([float(whole + part)] if thousands else [])]
    if unit == "h" and (length := read_length(folded)) is not None:
        return [length / timedelta(hours=1)]
    raise Unreadable(_("I need a number, such as 12 or 2.5."))
