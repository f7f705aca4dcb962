"""Rates urgency from ICS 202's seven factors, each scored from 1 (most urgent) to 3."""

from collections.abc import Mapping
from dataclasses import dataclass

from bot.forms.definitions import forms
from bot.wording import Joined, Localized, Text, _, ngettext

HIGHEST_INTERMEDIATE_TOTAL = 17


@dataclass(frozen=True)
class Factor:
    name: Text
    answers: tuple[Text, Text, Text]  # what rates 1, 2 and 3
    question: Text = None
    options: tuple[tuple[int, Text], ...] = ()  # each line of the form's table, with its score


def score_of(option: str) -> int:
    """Return the score of one of ICS 202's answers, whose key ends in it."""
    return int(option[-1])


def _factor(key: str, name: Text) -> Factor:
    field = next(one for one in forms()["202"].single_fields() if one.key == key)

    def rated(score: int) -> Text:
        options = [one for one in field.options if score_of(one.key) == score]
        return Joined(" / ", [Localized(_unscored(one.fr), _unscored(one.en)) for one in options])

    options = tuple((score_of(one.key), one.label) for one in field.options)
    return Factor(name, (rated(1), rated(2), rated(3)), field.label, options)


def _unscored(label: str) -> str:
    return label.partition("·")[2].strip()


FACTORS = {
    "age": _factor("age", _("Age")),
    "medical": _factor("medical", _("Medical state")),
    "number": _factor("number", _("Number of subjects")),
    "experience": _factor("experience", _("Experience")),
    "weather": _factor("weather", _("Weather")),
    "equipment": _factor("equipment", _("Equipment")),
    "terrain": _factor("terrain", _("Terrain")),
}


def rating(scores: Mapping[str, int]) -> Text:
    """Return the urgency label. Any 1 makes it the highest, and an unknown factor counts as 2."""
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
    """Return the urgency label, with the total once all seven factors are known."""
    if len(scores) < len(FACTORS):
        return rating(scores)
    return _("{rating} ({total} of 21)", rating=rating(scores), total=sum(scores.values()))
