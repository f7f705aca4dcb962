"""Issues links for wall screens and keys for other systems, and takes the alerts that those hand in."""

import secrets
from datetime import timedelta
from typing import Any

from bot.cards.callouts.dispatch import summons_card
from bot.cards.common import short
from bot.engine.journal import Event
from bot.engine.work import Refusal, Work
from bot.flows.operations import desk_pages
from bot.rules import live_board as rules
from bot.rules.desks import only
from bot.rules.people.links import digest_of
from bot.wording import Text, _, labels
from db.models import HandedAlert, KeyKind, Role, Summons, SummonsKind, WallKey

SECRET_BYTES = 18
LONGEST_NAME = 60
LONGEST_TITLE = 500  # of a callout
REPEAT_WITHIN = timedelta(minutes=1)
SCREEN_DAYS = (1, 7, 30, 365)
MOST_ALERTS_A_MINUTE = 10  # for each key, so that a system caught in a loop cannot bury the officers
KEY_MADE = Event("wall.key_made", _("{kind} made: {name}"))
KEY_REVOKED = Event("wall.key_revoked", _("{kind} revoked: {name}"))

labels(KeyKind, {KeyKind.SCREEN: _("Wall link"), KeyKind.API: _("API key")})


class AlertRefused(Exception):
    def __init__(self, why: Text) -> None:
        self.why = why


class KeyReused(AlertRefused):
    pass


class TooMany(AlertRefused):
    pass


class NobodyToPage(AlertRefused):
    pass


def make_key(work: Work, kind: KeyKind, name: str, days: int | None) -> str:
    """Make a key and return its link or secret, shown only once. With no actor, it is the command line's."""
    if work.actor:
        only(
            rules.may_make(work.actor, kind),
            Role.ADMIN if kind == KeyKind.API else _("the network's officers"),
        )
    name = " ".join(name.split())
    if not 0 < len(name) <= LONGEST_NAME or not name.isprintable():
        raise Refusal(_("Give it a name of 1 to {most} characters.", most=LONGEST_NAME))
    if not (0 < days <= SCREEN_DAYS[-1] if days is not None else kind == KeyKind.API):
        raise Refusal(_("It can last from 1 to {most} days.", most=SCREEN_DAYS[-1]))
    secret = secrets.token_urlsafe(SECRET_BYTES)
    key = WallKey(kind=kind, name=name, secret_digest=digest_of(secret), created_by=work.actor)
    key.created_at = work.now
    key.expires_at = work.now + timedelta(days=days) if days else None
    KEY_MADE.record(work, None, work.add(key), kind=kind, name=name)
    return f"{work.settings.site_url}/wall/{secret}" if kind == KeyKind.SCREEN else secret


def revoke(work: Work, key: WallKey) -> None:
    if work.actor:
        only(rules.may_revoke(work.actor, key), _("whoever made it"), Role.ADMIN)
    if key.revoked_at is None:
        _end(work, key)


def revoke_unauthorised(work: Work) -> None:
    """Revoke the keys whose makers have lost their role, so that regaining it does not revive them."""
    for key in work.all(WallKey, revoked_at=None):
        if key.created_by and not rules.may_make(key.created_by, key.kind):
            _end(work, key)


def _end(work: Work, key: WallKey) -> None:
    key.revoked_at = work.now
    KEY_REVOKED.record(work, None, key, kind=key.kind, name=key.name)


def must_not_repeat(work: Work, kind: KeyKind, name: str) -> None:
    """Refuse a key like one that the actor has just made, which would leave one of the two unseen."""
    alike = (WallKey.kind == kind, WallKey.name == " ".join(name.split()), WallKey.created_by == work.member)
    if work.first(
        WallKey, *alike, WallKey.revoked_at.is_(None), WallKey.created_at > work.now - REPEAT_WITHIN
    ):
        raise Refusal(_("You have just made one with this name. If you did not see it, revoke it first."))


def intake_from_alert(work: Work) -> dict[str, Any]:
    """Return the answers that a handed-in alert gives to a callout, if a button on its card was pressed."""
    copy = work.origin.tapped_copy if work.origin else None
    if copy is None or copy.kind != summons_card.name:
        return {}
    alert = work.first(HandedAlert, summons_id=copy.subject_id)
    if alert is None or alert.summons.taken_by is not work.actor:
        return {}
    answers = alert.intake or {"title": alert.summons.text}  # an earlier version kept only the text
    return {**answers, "title": short(answers["title"], LONGEST_TITLE)}


def hand_in(
    work: Work, key: WallKey, idempotency_key: str, text: str, intake: dict[str, Any] | None = None
) -> tuple[HandedAlert, bool]:
    """Page the alert officers, who decide on any callout. Return the alert, and whether it is new."""
    own = HandedAlert.key_id == key.id
    digest = digest_of(idempotency_key)
    if known := work.first(HandedAlert, own, HandedAlert.idempotency_digest == digest):
        if known.body_digest != digest_of(text):
            raise KeyReused(_("This Idempotency-Key was already used for a different alert."))
        return known, False
    recent = HandedAlert.summons.has(Summons.sent_at > work.now - timedelta(minutes=1))
    if work.count(HandedAlert, own, recent) >= MOST_ALERTS_A_MINUTE:
        raise TooMany(_("A key can hand in {most} alerts a minute.", most=MOST_ALERTS_A_MINUTE))
    officers = desk_pages.recipients(work, SummonsKind.ALERT_OFFICER, None).members
    if not officers:
        raise NobodyToPage(_("Nobody was paged: the network has no alert officer and nobody to stand in."))
    paged = desk_pages.summon(work, SummonsKind.ALERT_OFFICER, None, officers, f"{text} ({key.name})")
    alert = HandedAlert(key_id=key.id, idempotency_digest=digest, body_digest=digest_of(text), summons=paged)
    alert.intake = intake or {}
    return work.add(alert), True
