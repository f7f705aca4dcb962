"""Checks a channel's Apprise URL, and the addresses that may be put into it."""

import re
from enum import StrEnum
from urllib.parse import quote

import phonenumbers


class Blank(StrEnum):
    """The placeholder in a URL that is filled in for each member."""

    PHONE = "{phone}"
    EMAIL = "{email}"
    ADDRESS = "{address}"  # their own, such as a topic or a user key


# None of these can hold a character that would end a part of a URL, or start a second recipient.
# No apostrophe either: Apprise would drop what precedes it, and write to someone else.
SHAPES = {
    Blank.PHONE: re.compile(r"\+[0-9]{6,15}"),
    Blank.EMAIL: re.compile(r"[A-Za-z0-9_][A-Za-z0-9_.+-]{0,63}@(?:[A-Za-z0-9-]{1,63}\.){1,8}[A-Za-z]{2,24}"),
    Blank.ADDRESS: re.compile(r"[A-Za-z0-9_][A-Za-z0-9_-]{0,63}"),
}
# Only where Apprise reads a recipient: the path, `to`, a field of a posted body, or Pushover's user key.
RECIPIENT_COMES_NEXT = re.compile(
    r"[a-z0-9]+://[^/?#]+/[^?#]*|[a-z0-9]+://[^?#]+\?(?:[^#]*&)?(?:to|:\w+)=[^&#]*", re.IGNORECASE
)


def blank_in(url: str) -> Blank:
    """Return the URL's only placeholder. Raises ValueError otherwise, or if it could choose the server."""
    found = list(re.finditer(r"\{[^{}]*\}", url))
    if len(found) != 1 or re.search(r"\s", url):
        raise ValueError("blank")
    before = url[: found[0].start()]
    blank = Blank(found[0][0])
    if not (RECIPIENT_COMES_NEXT.fullmatch(before) or url.startswith(f"pover://{Blank.ADDRESS}@")):
        raise ValueError("blank")
    return blank


def recipient(blank: Blank, written: str | None, region: str) -> str | None:
    """Return the text as one plain address, or else None. A number with an extension is a switchboard."""
    text = (written or "").strip()
    if blank == Blank.PHONE:
        try:
            number = phonenumbers.parse(text, region)
        except phonenumbers.NumberParseException:
            return None
        text = (
            ""
            if number.extension
            else phonenumbers.format_number(number, phonenumbers.PhoneNumberFormat.E164)
        )
    return text if SHAPES[blank].fullmatch(text) else None


def filled(url: str, address: str) -> str:
    blank = blank_in(url)
    if not SHAPES[blank].fullmatch(address):
        raise ValueError("address")
    return url.replace(blank, quote(address, safe=""))
