"""Issues personal links to the pages, and the cookies that they are exchanged for."""

import secrets
from datetime import timedelta

from bot.engine.card import Card
from bot.engine.work import Refusal, Work
from bot.rules.people.links import digest_of
from bot.wording import Minutes, Text, _
from db.models import Member, Pass, PassKind

LASTS = {PassKind.LINK: timedelta(minutes=15), PassKind.COOKIE: timedelta(hours=12)}
SECRET_BYTES = 24
LINK_IS_SPENT = _("This link has expired or was already used. Ask Rappel for a new one.")


def personal_link(work: Work, member: Member, path: str) -> str:
    """Return a link that says who the member is and no more. Each page checks their present roles."""
    return f"{work.settings.site_url}/link/{_issue(work, PassKind.LINK, member, path)}"


def link_card(work: Work, title: Text, path: str) -> Card:
    """Return a card with the actor's personal link. Send it only to their private chat."""
    terms = _("It is yours alone, and works once, within {length}.", length=Minutes(LASTS[PassKind.LINK]))
    local = _("It opens only on the computer that runs Rappel, until an admin sets public_url.")
    lines: list[Text] = [
        personal_link(work, work.member, path),
        terms,
        None if work.settings.public_url else local,
    ]
    return Card(title, lines)


def find(work: Work, kind: PassKind, secret: str) -> Pass | None:
    """Return an unexpired pass, used or not, while its holder is a member with the same account."""
    found = work.first(Pass, secret_digest=digest_of(secret), kind=kind)
    if found is None or found.expires_at <= work.now or found.member.removed_at:
        return None
    return found if found.account_id in (None, found.member.chat_id) else None


def unused_link(work: Work, secret: str) -> Pass:
    link = find(work, PassKind.LINK, secret)
    if link is None or link.used_at:
        raise Refusal(LINK_IS_SPENT)
    return link


def exchange(work: Work, secret: str, held: str = "") -> tuple[str, str]:
    """Return the cookie, and where the link leads.

    A cookie that the member's browser already holds is renewed, so that its open pages go on working.
    """
    link = unused_link(work, secret)
    link.used_at = work.now
    cookie = find(work, PassKind.COOKIE, held)
    if cookie and cookie.member is link.member:
        cookie.expires_at = work.now + LASTS[PassKind.COOKIE]
        return held, link.path
    return _issue(work, PassKind.COOKIE, link.member, link.path), link.path


def sign_out(work: Work, cookie: str) -> None:
    if found := find(work, PassKind.COOKIE, cookie):
        found.expires_at = work.now


def _issue(work: Work, kind: PassKind, member: Member, path: str) -> str:
    secret = secrets.token_hex(SECRET_BYTES)
    work.add(
        Pass(
            kind=kind,
            secret_digest=digest_of(secret),
            member=member,
            account_id=member.chat_id if member.has_account else None,
            path=path,
            expires_at=work.now + LASTS[kind],
        )
    )
    return secret
