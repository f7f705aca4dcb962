"""Reads head counts and phone numbers."""

import re

import phonenumbers

from bot.parsing.spelled import in_figures
from bot.parsing.words import Unreadable, fold
from bot.wording import _

LARGEST_COUNT = 9999
LONGEST_PHONE = 250
NOBODY = r"none|nobody|no ?(?:one|1)|aucune?|personne"
ROUGHLY = r"(?:(?:environ|env\.?|about|around|approx\.?|approximately|a peu pres|au moins|at least|~) ?)?"
PEOPLE = (
    r"(?: ?(?:personnes?|people|persons?|pers\.?|ppl|benevoles?|volontaires?|volunteers?|chercheurs?"
    r"|searchers?|membres?|members?|places?|sieges?|seats?))?"
)
COUNT = r"([0-9]{1,4})"
EXTENSION = r"(?i)[\s,(]*(?<![a-z])(?:poste|post|p|pte|ext(?:ension)?|x)\.? ?[:#]? ?([0-9]{1,7})\)?\s*$"


def read_count(text: str) -> list[int]:
    """Return each reading of a head count. A range gives both of its ends."""
    folded = in_figures(re.sub(r"\b([0-9])[ ,]([0-9]{3})\b", r"\1\2", fold(text).rstrip(".! ")))
    if re.fullmatch(f"(?:{NOBODY}){PEOPLE}", folded):
        return [0]
    span = re.fullmatch(f"{ROUGHLY}(?:de |from )?{COUNT} ?(?:[-–—/]|a|to|ou|or) ?{COUNT}{PEOPLE}", folded)
    if span := span or re.fullmatch(f"(?:entre|between) {COUNT} (?:et|and) {COUNT}{PEOPLE}", folded):
        return sorted({int(span[1]), int(span[2])})
    if found := re.fullmatch(rf"{ROUGHLY}{COUNT}\+?{PEOPLE}(?: environ)?", folded):
        return [int(found[1])]
    raise Unreadable(_("I need a number from 0 to {largest}, such as 12.", largest=LARGEST_COUNT))


def read_phone(text: str, region: str) -> str:
    """Read a phone number and return its international form, which Telegram makes a link to call."""
    figures = re.sub(EXTENSION, r" ext. \1", " ".join(text[:LONGEST_PHONE].split()))
    # The library would dial letters as on a keypad: "418 555 maison" is not a number.
    figures = re.sub(r"^[^\d+(]+|(?<=\d)[ (]+[^\W\d]+[.)]?$", "", figures)
    try:
        spelled = len(text) > LONGEST_PHONE or re.search(r"[^\W\d]", figures.replace(" ext. ", ""))
        number = None if spelled else phonenumbers.parse(figures, region)
    except phonenumbers.NumberParseException:
        number = None
    possible = phonenumbers.ValidationResult.IS_POSSIBLE
    if number is None or phonenumbers.is_possible_number_with_reason(number) != possible:
        raise Unreadable(_("I need a phone number with its area code, such as 418 555-0142."))
    return phonenumbers.format_number(number, phonenumbers.PhoneNumberFormat.INTERNATIONAL)


def has_phone(text: str) -> bool:
    """Return whether the text has three figures together. An extension or a local number is enough."""
    return bool(re.search(r"(?:\d[\s().-]{0,2}){3}", text))
