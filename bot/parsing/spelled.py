"""Reads numbers written in words, in either language."""

import re

_ENGLISH = "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen"
_FRENCH = "zero un deux trois quatre cinq six sept huit neuf dix onze douze treize quatorze quinze seize"


def _below_a_hundred() -> dict[str, int]:
    english = [*_ENGLISH.split(), "sixteen", "seventeen", "eighteen", "nineteen"]
    french = [*_FRENCH.split(), "dix sept", "dix huit", "dix neuf"]
    known = {word: value for words in (english, french) for value, word in enumerate(words)}
    tens = [
        (english, ["twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety"]),
        (french, ["vingt", "trente", "quarante", "cinquante", "soixante", "septante", "huitante", "nonante"]),
    ]
    for units, names in tens:
        for ten, name in enumerate(names, start=2):
            known |= {name: ten * 10} | {f"{name} {units[unit]}": ten * 10 + unit for unit in range(1, 10)}
    for name, value in (("soixante", 60), ("quatre vingt", 80)):
        known |= {name: value} | {f"{name} {french[unit]}": value + unit for unit in range(1, 20)}
    return known


BELOW_A_HUNDRED = _below_a_hundred()
VARIANTS = {"une": "un", "vingts": "vingt", "cents": "cent", "hundred": "cent"}
ROUND = {
    "half dozen": 6,
    "demi douzaine": 6,
    "dizaine": 10,
    "dozen": 12,
    "douzaine": 12,
    "quinzaine": 15,
    "vingtaine": 20,
    "trentaine": 30,
    "quarantaine": 40,
    "cinquantaine": 50,
    "centaine": 100,
}
_WORD = "|".join({word for name in [*BELOW_A_HUNDRED, *VARIANTS, "cent"] for word in name.split()})
RUN = re.compile(rf"\b(?:{_WORD})\b(?:[ -](?:et[ -](?=une?\b|onze\b)|(?<=hundred )and )?(?:{_WORD})\b)*")
ROUND_RUN = re.compile(
    rf"\b(?:(?:une|a|one) )?({'|'.join(ROUND).replace(' ', '[ -](?:a )?')})\b(?: de\b| of\b)?"
)


def in_figures(folded: str) -> str:
    """Rewrite "vingt-cinq minutes" as "25 minutes". Words that make no number stay as they are."""
    rounded = ROUND_RUN.sub(lambda found: str(ROUND[re.sub("[ -](?:a )?", " ", found[1])]), folded)
    return RUN.sub(lambda found: _figures(found[0]) or found[0], rounded)


def _figures(run: str) -> str | None:
    words = [VARIANTS.get(word, word) for word in re.split("[ -]", run) if word not in ("et", "and")]
    hundreds: int | None = 0
    if "cent" in words[:2]:
        at = words.index("cent")
        hundreds = BELOW_A_HUNDRED.get(words[0]) if at else 1
        words = words[at + 1 :]
    rest = BELOW_A_HUNDRED.get(" ".join(words)) if words else 0
    return None if hundreds is None or rest is None else str(hundreds * 100 + rest)
