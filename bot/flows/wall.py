"""Links for wall screens, keys for other systems, and the alerts that those hand in."""

import secrets
from datetime import timedelta

from bot.engine.journal import Event
from bot.engine.work import Refusal, Work
from bot.flows.callouts import summons
from bot.rules import wall as rules
from bot.rules.desks import only
from bot.rules.people.links import digest_of
from bot.wording import Text, _, labels
from db.models import HandedAlert, KeyKind, Role, Summons, SummonsKind, WallKey

SECRET_BYTES = 18
LONGEST_NAME = 60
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
    """Gives the link or the key, which is shown this once. With no actor, it is the command line's."""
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
    key.created_at, key.expires_at = work.now, work.now + timedelta(days=days) if days else None
    KEY_MADE.record(work, None, work.add(key), kind=kind, name=name)
    return f"{work.settings.site_url}/wall/{secret}" if kind == KeyKind.SCREEN else secret


def revoke(work: Work, key: WallKey) -> None:
    if work.actor:
        only(rules.may_revoke(work.actor, key), _("whoever made it"), Role.ADMIN)
    if key.revoked_at is None:
        key.revoked_at = work.now
        KEY_REVOKED.record(work, None, key, kind=key.kind, name=key.name)


def hand_in(work: Work, key: WallKey, idempotency_key: str, text: str) -> tuple[HandedAlert, bool]:
    """Pages the alert officers, who decide on any callout. Also says whether the alert is new."""
    own, digest = HandedAlert.key_id == key.id, digest_of(idempotency_key)
    if known := work.first(HandedAlert, own, HandedAlert.idempotency_digest == digest):
        if known.body_digest != digest_of(text):
            raise KeyReused(_("This Idempotency-Key was already used for a different alert."))
        return known, False
    recent = HandedAlert.summons.has(Summons.sent_at > work.now - timedelta(minutes=1))
    if work.count(HandedAlert, own, recent) >= MOST_ALERTS_A_MINUTE:
        raise TooMany(_("A key can hand in {most} alerts a minute.", most=MOST_ALERTS_A_MINUTE))
    officers = summons.recipients(work, SummonsKind.ALERT_OFFICER, None).members
    if not officers:
        raise NobodyToPage(_("Nobody was paged: the network has no alert officer and nobody to stand in."))
    paged = summons.summon(work, SummonsKind.ALERT_OFFICER, None, officers, f"{text} ({key.name})")
    alert = HandedAlert(key_id=key.id, idempotency_digest=digest, body_digest=digest_of(text), summons=paged)
    return work.add(alert), True
