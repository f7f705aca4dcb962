"""The urgency rating: seven factors, each from 1 (most urgent) to 3."""

from collections.abc import Mapping
from dataclasses import dataclass

from bot.wording import Text, _, ngettext

HIGHEST_INTERMEDIATE_TOTAL = 17


@dataclass(frozen=True)
class Factor:
    name: Text
    answers: tuple[Text, Text, Text]  # what rates 1, 2 and 3


FACTORS = {
    "age": Factor(_("Age"), (_("very young or very old"), _("other, somewhat frail"), _("other"))),
    "medical": Factor(
        _("Medical state"),
        (_("ill or injured, seriously"), _("ill or injured, mildly"), _("healthy, or known dead")),
    ),
    "number": Factor(
        _("Number of subjects"),
        (_("alone, or all very young or old"), _("several, possibly apart"), _("several, together")),
    ),
    "experience": Factor(
        _("Experience"),
        (
            _("none, or little and new to the area"),
            _("some, or knows the area"),
            _("experienced and knows the area"),
        ),
    ),
    "weather": Factor(
        _("Weather"), (_("hazardous now or very soon"), _("hazardous later"), _("no hazard forecast"))
    ),
    "equipment": Factor(_("Equipment"), (_("inadequate"), _("questionable"), _("adequate"))),
    "terrain": Factor(_("Terrain"), (_("known hazards"), _("a few hazards"), _("no hazards"))),
}


def rating(scores: Mapping[str, int]) -> Text:
    """Any 1 is the highest urgency, whatever the total. An unknown factor counts as 2."""
    if not scores:
        return None
    unknown = len(FACTORS) - len(scores)
    if 1 in scores.values():
        level = _("highest")
    else:
        total = sum(scores.values()) + 2 * unknown
        level = _("intermediate") if total <= HIGHEST_INTERMEDIATE_TOTAL else _("lowest")
    if not unknown:
        return level
    return ngettext(
        "{rating} (provisional: {count} factor unknown)",
        "{rating} (provisional: {count} factors unknown)",
        unknown,
        rating=level,
    )


def urgency(scores: Mapping[str, int]) -> Text:
    """With its total, once every factor is known."""
    if len(scores) < len(FACTORS):
        return rating(scores)
    return _("{rating} ({total} of 21)", rating=rating(scores), total=sum(scores.values()))
