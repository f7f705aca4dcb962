"""Reads one cell of a roster, or one answer about a member."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from datetime import date
from itertools import cycle

from bot.parsing.dates import MONTHS
from bot.parsing.numbers import read_phone
from bot.parsing.words import Unreadable, bare, fold
from bot.wording import _
from db.models import Role

Qualifications = dict[str, date | None]  # each code, and its expiry

LONGEST_NAME = 130  # Telegram allows a first and a last name of 64 each
LONGEST_CODE = 60
LARGEST_TELEGRAM_ID = 2**52
BETWEEN_GROUPS = ";"  # not a comma, which a name may hold
NO_OTHER_GROUP = "-"  # "Ridge;-" leaves the other groups, which "Ridge" keeps
MOBILE = re.compile(r"(?i)\b(?:cell|mobile|portable|iphone)")
FAX = re.compile(r"(?i)fax|t[ée]l[ée]cop")
ROLE_SPELLINGS = {
    Role.ADMIN: "administrator|administrateur|administratrice",
    Role.AQBRS: "aqbrs officer|officier de l aqbrs|officiere de l aqbrs",
    Role.ALERT_OFFICER: "officier d alerte|officiere d alerte",
    Role.DISPATCHER: "repartiteur|repartitrice",
    Role.DISPATCH_SUPERVISOR: "superviseur de repartition|superviseure de repartition",
    Role.AREA_COMMAND: "commandement de zone",
    Role.COMMANDER: "incident commander|commandant|commandante|commandant d intervention"
    "|commandante d intervention",
    Role.INCIDENT_STAFF: "personnel de direction",
    Role.COORDINATOR: "coordonnateur|coordonnatrice|coordinateur|coordinatrice",
    Role.GROUP_DISPATCHER: "repartiteur de groupe|repartitrice de groupe",
    Role.MANAGEMENT: "direction",
    Role.OPERATIONS_LEAD: "responsable des operations",
    Role.RELOCATION_LEAD: "charge de releve|chargee de releve",
    Role.DEPUTY: "adjoint|adjointe",
    Role.OPERATOR: "prepose|preposee",
}
ROLE_WORDS = {
    **{bare(role.value): role for role in Role},
    **{word: role for role, words in ROLE_SPELLINGS.items() for word in words.split("|")},
}
NO_ROLE = ("", "member", "membre", "volunteer", "benevole")
LANGUAGE_WORDS = {
    "fr": ("fr", "f", "fra", "francais", "french"),
    "en": ("en", "e", "eng", "english", "anglais"),
}
FIGURES_OF_A_DATE = re.compile(r"([0-9]{1,4})[-/. ]([0-9]{1,2})[-/. ]([0-9]{1,4})")
# Colours and cursor moves, links and titles, then character sets. A workbook writes the escape as _x001B_.
TERMINAL_CODE = re.compile(
    r"(?:\x1b|_x001[Bb]_)(?:\[[0-?]*[ -/]*[@-~]|\][^\x07\x1b\n]{0,2000}(?:\x07|\x1b\\)|[()][A-Z0-9])"
    r"|\x9b[0-9;]*m"
)
UNSEEN = re.compile("[\x00-\x08\x0e-\x1b\x7f\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff\ud800-\udfff]")


def without_terminal_codes(text: str) -> str:
    return TERMINAL_CODE.sub("", text)


def tidy(text: str) -> str:
    """Return the text on one line, with each accent in its composed form."""
    return " ".join(unicodedata.normalize("NFC", UNSEEN.sub("", without_terminal_codes(text))).split())


def read_name(text: str) -> str:
    """Read the name of a person, a group or a district."""
    name = tidy(text)
    if not bare(name):
        raise Unreadable(_("A name is needed."))
    if len(name) > LONGEST_NAME:
        raise Unreadable(
            _("That is {length} characters; the most is {longest}.", length=len(name), longest=LONGEST_NAME)
        )
    return name


def read_groups(text: str) -> str:
    """Read one group or several, the home group first, and return them as an export writes them."""
    parts = [tidy(part) for part in re.split(f"{BETWEEN_GROUPS}|:::", text)]
    names: dict[str, str] = {}
    for name in filter(bare, parts):
        names.setdefault(fold(name), read_name(name))
    if len(names) == 1 and parts[-1] == NO_OTHER_GROUP:
        return BETWEEN_GROUPS.join([*names.values(), NO_OTHER_GROUP])
    return BETWEEN_GROUPS.join(names.values()) or read_name(text)


def groups_in(cell: str | None) -> list[str]:
    """Return the names in a group cell."""
    return [name.strip() for name in (cell or "").split(BETWEEN_GROUPS) if bare(name)]


def read_roles(text: str, renamed: Mapping[str, Role]) -> frozenset[Role]:
    """Read a list of roles. `renamed` holds the network's own names for them, without accents or signs."""
    known = {**ROLE_WORDS, **renamed}
    names = [name for name in _listed(text) if bare(name) in known or bare(name) not in NO_ROLE]
    for name in names:
        if bare(name) not in known:
            roles = [role.value for role in Role]
            raise Unreadable(
                _("“{name}” is not a role. The roles are: {roles}.", name=name[:60], roles=roles)
            )
    return frozenset(known[bare(name)] for name in names)


def read_qualifications(text: str) -> Qualifications:
    """Read a list such as "FTL:2027-05-01; SAR1" into each code and its expiry."""
    held: dict[str, tuple[str, date | None]] = {}
    for item in _listed(re.sub(r"(?<=[0-9a-z]), *(?=[0-9]{4}\b)", " ", text)):  # "May 1, 2028" is one date
        code, _colon, written = (part.strip() for part in item.partition(":"))
        if not bare(code) or len(code) > LONGEST_CODE or FIGURES_OF_A_DATE.search(code):
            raise Unreadable(
                _("“{text}” is not a qualification. Write FTL, or FTL:2027-05-01.", text=item[:60])
            )
        expiry = read_expiry(written) if written else None
        if held.setdefault(fold(code), (code, expiry))[1] != expiry:
            raise Unreadable(_("{code} is given twice, with different expiries.", code=code))
    return dict(held.values())


def written_qualifications(held: Qualifications) -> list[str]:
    return [f"{code}:{expiry.isoformat()}" if expiry else code for code, expiry in held.items()]


def read_expiry(text: str) -> date:
    """Read a date with its year, and refuse one that could be day first or month first."""
    dates = set()
    for year, month, day in _readings(re.sub(r"[ t]00:00(:00)?$", "", fold(text))):
        try:
            dates.add(date(year, month, day))
        except ValueError:
            continue
    if len(dates) > 1:
        first, second = (one.isoformat() for one in sorted(dates))
        why = _("“{text}” could be day first or month first. Write {first} or {second}.")
        raise Unreadable(why.filled(text=text, first=first, second=second))
    if not dates:
        raise Unreadable(_("“{text}” is not a date. Write it as 2027-05-01.", text=text[:60]))
    return dates.pop()


def _readings(text: str) -> list[tuple[int, int, int]]:
    """Return each year, month and day that the text could mean. A year needs its four figures."""
    if figures := FIGURES_OF_A_DATE.fullmatch(text):
        first, second, third = map(int, figures.groups())
        if len(figures[1]) == 4:
            return [(first, second, third)]
        return [(third, second, first), (third, first, second)] if len(figures[3]) == 4 else []
    words = re.findall("[a-z]+|[0-9]+", re.sub(r"(?<=[0-9])(er|st|nd|rd|th)\b", "", text))
    months = [number for number, names in enumerate(MONTHS, 1) if set(words) & set(names.split("|"))]
    years = [int(word) for word in words if word.isdigit() and len(word) == 4]
    days = [int(word) for word in words if word.isdigit() and len(word) <= 2]
    return [(years[0], months[0], days[0])] if len(words) == 3 and years and months and days else []


def read_language(text: str) -> str:
    word = bare(text).partition(" ")[0] if re.fullmatch(r"\w+([-_]\w\w| \(.*\))?", tidy(text)) else ""
    for code, words in LANGUAGE_WORDS.items():
        if word in words:
            return code
    raise Unreadable(_("The language must be fr or en."))


def read_roster_phone(text: str, region: str) -> str:
    """Read a phone number. Of several in one cell, it is the one marked as a mobile, else the first."""
    parts = [tidy(part) for part in re.split(r":::|;(?! ?ext)|\n| / | ou | or ", text)]
    numbers = [part for part in parts if len(re.findall("[0-9]", part)) >= 7]
    chosen = next(filter(MOBILE.search, numbers), numbers[0]) if len(numbers) > 1 else _first(text)
    return read_phone(_figures(chosen), region)


def best_phone(cells: Iterable[tuple[str, str]]) -> str:
    """Return the first mobile among cells and their labels, else the first number that is no fax."""
    numbers = [
        (number.strip(), label)
        for cell, labels in cells
        for number, label in zip(cell.split(":::"), cycle(labels.split(":::")), strict=False)
        if number.strip() and not FAX.search(label)
    ]
    numbers.sort(key=lambda one: not MOBILE.search(one[1]))
    return numbers[0][0] if numbers else ""


def read_email(text: str) -> str:
    address = _first(text).lower().removeprefix("mailto:")
    if not re.fullmatch(r"[^@\s,;<>]+@[^@\s,;<>.]+(\.[^@\s,;<>.]+)+", address):
        raise Unreadable(_("I need one e-mail address, such as name@example.org."))
    return address


def read_member_number(text: str) -> str:
    return re.sub(r"^([0-9]+)[.,]0$", r"\1", tidy(text))


def read_telegram_id(text: str) -> int:
    figures = re.sub(r"[ ,](?=[0-9]{3})", "", _figures(tidy(text)))
    if not re.fullmatch("[0-9]{1,16}", figures) or not 0 < int(figures) < LARGEST_TELEGRAM_ID:
        raise Unreadable(_("A Telegram id is a number, not a @username. Leave it empty and use /invite."))
    return int(figures)


def _figures(text: str) -> str:
    """Undo what a spreadsheet does to a long number, and refuse one that has lost figures."""
    if power := re.fullmatch(r"([0-9])[.,]([0-9]+)[eE]\+?([0-9]{1,2})", text):
        if len(power[2]) != int(power[3]):
            raise Unreadable(_("The spreadsheet rounded this to {text}. Format it as text.", text=text))
        return power[1] + power[2]
    return re.sub(r"^([0-9]+)[.,]00?$", r"\1", text)


def _first(text: str) -> str:
    """Return the first of the values that Google Contacts puts in one cell."""
    return tidy(text.split(":::")[0])


def _listed(text: str) -> list[str]:
    return [item for item in map(tidy, re.split(r"[;,\n]|:::", text)) if item]
