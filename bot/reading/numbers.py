"""Head counts and phone numbers."""

import re

import phonenumbers

from bot.reading.words import Unreadable, fold
from bot.wording import _

LARGEST_COUNT = 9999
_ENGLISH = "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen"
_FRENCH = "zero un deux trois quatre cinq six sept huit neuf dix onze douze treize quatorze quinze"
NUMBER_WORDS = {
    **{word: value for value, word in enumerate(f"{_ENGLISH} sixteen seventeen eighteen nineteen".split())},
    **{word: value for value, word in enumerate(f"{_FRENCH} seize dix-sept dix-huit dix-neuf".split())},
    "twenty": 20,
    "thirty": 30,
    "forty": 40,
    "fifty": 50,
    "vingt": 20,
    "trente": 30,
    "quarante": 40,
    "cinquante": 50,
    "une": 1,
    "none": 0,
    "nobody": 0,
    "aucun": 0,
    "aucune": 0,
    "personne": 0,
}
PEOPLE = r"(?: ?(?:personnes?|people|persons?|pers\.?|benevoles?|volunteers?|chercheurs?|searchers?))?"


def read_count(text: str) -> list[int]:
    """Every reading of a head count: two for a range."""
    folded = fold(text).rstrip(".!")
    if span := re.fullmatch(rf"([0-9]{{1,4}}) ?(?:-|–|a|to|ou|or) ?([0-9]{{1,4}}){PEOPLE}", folded):
        return sorted({int(span[1]), int(span[2])})
    word = re.sub(f"(?<=.){PEOPLE}$", "", folded, count=1)
    if word in NUMBER_WORDS:
        return [NUMBER_WORDS[word]]
    if re.fullmatch("[0-9]{1,4}", word):
        return [int(word)]
    raise Unreadable(_("I need a number from 0 to {largest}, such as 12.", largest=LARGEST_COUNT))


def read_phone(text: str, region: str) -> str:
    """In international form, which Telegram makes a link to call."""
    try:
        number = phonenumbers.parse(re.sub(r"(?i)\bposte\b", "ext.", text), region)
    except phonenumbers.NumberParseException:
        number = None
    possible = phonenumbers.ValidationResult.IS_POSSIBLE
    if number is None or phonenumbers.is_possible_number_with_reason(number) != possible:
        raise Unreadable(_("I need a phone number with its area code, such as 418 555-0142."))
    return phonenumbers.format_number(number, phonenumbers.PhoneNumberFormat.INTERNATIONAL)


def has_phone(text: str) -> bool:
    """Lenient: a contact may be an extension or a local number, and is shown as typed."""
    return bool(re.search(r"(?:\d[\s().-]{0,2}){3}", text))
