"""Checks the other channels for `rappel doctor`, without sending anything."""

from bot.channels.fallback import is_understood
from bot.cli.maintenance.checks import FAULT, SOUND, WARNING, Finding
from bot.engine.fallback.channel_order import usable_ways
from bot.engine.work import Work
from bot.rules.desks import members
from bot.wording import _


def check_channels(work: Work) -> list[Finding]:
    if not work.settings.channels:
        return []
    ways = [{way.key for way in usable_ways(work, member)} for member in members(work)]
    findings: list[Finding] = []
    for key, channel in work.settings.channels.items():
        count = sum(key in own for own in ways)
        if is_understood(channel):
            reach = _("Channel {name} has an address for {count} of {total} members.")
            findings.append(
                (SOUND if count else WARNING, reach.filled(name=key, count=count, total=len(ways)))
            )
        else:
            findings.append((FAULT, _("Apprise does not understand the URL of channel {name}.", name=key)))
    if work.settings.public_url is None:
        findings.append((FAULT, _("Without public_url, the links sent by other channels open on no phone.")))
    return findings
