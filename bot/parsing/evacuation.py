"""Reads the words after /evacuation, and the shift times and line numbers of a plan file."""

import re
from enum import Enum, auto

from bot.parsing.words import bare
from db.models import Phase


class Order(Enum):
    ALERT = auto()
    CANCEL = auto()
    CLOSE = auto()
    PLANNED = auto()
    IMMEDIATE = auto()
    LOCKDOWN = auto()
    RETURN = auto()
    CARRIER_LOSS = auto()
    ROLL_CALL = auto()
    OUT = auto()
    ROLES = auto()
    LOG = auto()
    REPORT = auto()
    BOOKLET = auto()


WORDS = {
    Order.ALERT: "alerte?",
    Order.CANCEL: "cancel(?:l?ed|lation)?|annul(?:ation|e[erz]?)",
    Order.PLANNED: "planned|planifiee?",
    Order.IMMEDIATE: "immediate?|immediate(?:ly|ment)",
    Order.LOCKDOWN: "lock ?down|confinement",
}
# Only when alone: "close to the door" and "report of smoke" are hazards.
ALONE = {
    Order.CLOSE: "close|fermer|fermeture",
    Order.RETURN: "return|retour",
    Order.CARRIER_LOSS: "carrier(?: loss)?|outage|fournisseur|rupture(?: de services?)?|panne",
    Order.ROLL_CALL: "roll ?call|appel|denombrement",
    Order.OUT: "out|safe|sortie?|dehors",
    Order.ROLES: "roles?",
    Order.LOG: "log|journal",
    Order.REPORT: "report|rapport",
    Order.BOOKLET: "booklets?|cahiers?",
}
LOCKDOWN_WORDS = {
    Phase.SHOOTER: "(?:active )?shooter(?: inside)?|tireur(?: actif)?",
    Phase.CRIME_OUTSIDE: "(?:crime )?outside|(?:crime )?(?:a l )?exterieur",
    Phase.HAZMAT: "hazmat|hazardous materials?|matieres? dangereuses?",
    Phase.OWN_CRIMINAL: "criminal|criminel(?:le)?",
    Phase.OWN_OTHER: "other|autre",
}
# Narrow, since a fire must ring: not "flames shooting", "heat gun" or "béton armé".
ATTACKER = re.compile(
    r"\b(?:shooters?|gunm[ae]n|gun ?shots?|gunfire|shots fired|(?:with|has) a (?:gun|rifle|knife|weapon)"
    r"|armed (?:man|men|woman|person|intruder|suspect)|tireu(?:rs?|se)|fusillade|coups? de feu|armes? a feu"
    r"|avec une? (?:arme|fusil|couteau)|(?:homme|femme|personne|individu|intru|suspect)s? armee?s?)\b"
)
# A word with its accents, composed or not; "lock down" counts as one.
FIRST_WORD = re.compile(r"(?is)[\W_]*(lock[ -]down\b|[\w\u0300-\u036f]*)[\s,.:;!–—-]*(.*)")


def read_order(text: str) -> tuple[Order | None, str]:
    """Return the order that the text begins with and the rest as typed, or None and the whole text."""
    for alone, words in ALONE.items():
        if re.fullmatch(words, bare(text)):
            return alone, ""
    order, rest = _leading(text)
    if order == Order.ALERT and _leading(rest) == (Order.CANCEL, ""):  # "alerte annulée"
        return Order.CANCEL, ""
    return order, rest


def read_lockdown(text: str) -> tuple[Phase | None, str]:
    """Return the kind of lockdown that the text names, and the hazard if it says more than that.

    "Other" and "outside" count only when alone: "other side, a man with a gun" must never ring.
    """
    for phase, words in LOCKDOWN_WORDS.items():
        if re.fullmatch(words, bare(text)):
            return phase, ""
    for phase in (Phase.SHOOTER, Phase.HAZMAT):
        leads = re.match(rf"(?:{LOCKDOWN_WORDS[phase]})\b", bare(text))
        if leads and not (phase == Phase.SHOOTER and re.search("outside|exterieur|dehors", bare(text))):
            return phase, text.strip()
    return None, text.strip()


def names_an_attacker(hazard: str) -> bool:
    return ATTACKER.search(bare(hazard)) is not None


def _leading(text: str) -> tuple[Order | None, str]:
    if found := FIRST_WORD.fullmatch(text):
        for order, words in WORDS.items():
            if re.fullmatch(words, bare(found[1])):
                return order, found[2].strip()
    return None, text.strip()


def read_clock(value: object) -> str:
    """Read a shift's start, such as "7:00", "07h30", "23 h" or a TOML time, and return it as "07:00"."""
    found = re.fullmatch(r"([0-9]{1,2}) ?[:h] ?([0-5][0-9])?(?::00)?", " ".join(str(value).lower().split()))
    if not found or (int(found[1]), int(found[2] or 0)) > (24, 0):
        raise ValueError("clock")
    return f"{int(found[1]) % 24:02}:{found[2] or '00'}"


def places_in(text: str) -> dict[tuple[str | int, ...], int]:
    """Return the line of each table and key of a valid TOML text, which tomllib does not keep."""
    lines: dict[tuple[str | int, ...], int] = {}
    counts: dict[tuple[str | int, ...], int] = {}
    table: tuple[str | int, ...] = ()
    in_long_string = False
    for number, line in enumerate(text.split("\n"), start=1):
        path: tuple[str | int, ...] = ()
        if in_long_string or line.lstrip().startswith("#"):
            pass
        elif header := re.fullmatch(r"\s*(\[\[?)([^\[\],=]+)\]\]?\s*(?:#.*)?", line):
            table = _dotted(header[2])
            if header[1] == "[[":
                counts[table] = counts.get(table, -1) + 1
                table = (*table, counts[table])
            path = table
        elif key := re.match(r"""\s*([\w"'. -]+?)\s*=""", line):
            path = (*table, *_dotted(key[1]))
        for length in range(1, len(path) + 1):
            lines.setdefault(path[:length], number)
        in_long_string ^= (line.count('"""') + line.count("'''")) % 2 == 1
    return lines


def _dotted(name: str) -> tuple[str, ...]:
    return tuple(part.strip().strip("\"'") for part in name.split("."))
