"""Sends by SMS, voice, e-mail and push services, through Apprise."""

import asyncio
import logging
import re
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING
from urllib.parse import parse_qs

from bot.engine.fallback.deliveries import Letter
from bot.engine.fallback.sender import EMERGENCY_EXTRA
from bot.engine.fallback.shortening import SHORTEST_DETAILS as SHORTEST_DETAILS
from bot.engine.fallback.shortening import cut, messages
from bot.parsing.fallback import Blank, filled
from bot.settings import FallbackChannel

if TYPE_CHECKING:
    from apprise import NotifyBase

log = logging.getLogger(__name__)
SAMPLES = {Blank.PHONE: "+14185550100", Blank.EMAIL: "name@example.org", Blank.ADDRESS: "a" * 30}
READ_TIMEOUT_SECONDS = "15"  # a provider that is slower than Apprise's 4 s would be sent the page twice
PUSHOVER_REPEATS_SECONDS = "60"  # for its emergency priority, where Apprise asks for 900
SIGNS = re.compile("[\u2190-\u2bff\ufe0f\U0001f000-\U0001faff] ?")


def with_safe_defaults(url: str) -> str:
    """Return the URL with what Apprise would otherwise get wrong. Whatever it sets itself is kept."""
    address, _mark, query = url.partition("?")
    scheme, _slashes, rest = address.partition("://")
    authority, slash, path = rest.partition("/")
    login, at, host = authority.rpartition("@")
    options = {"rto": READ_TIMEOUT_SECONDS}
    if scheme.lower().startswith("mailto") and host.endswith(":465"):
        options["mode"] = "ssl"  # Apprise would wait for a greeting in the clear
    if scheme.lower().startswith("pover"):
        options["interval"] = PUSHOVER_REPEATS_SECONDS
    given = {name.lower() for name in parse_qs(query, keep_blank_values=True)}
    added = [f"{name}={value}" for name, value in options.items() if name not in given]
    query = "&".join(filter(None, [query, *added]))
    return f"{scheme}://{login.replace('@', '%40')}{at}{host}{slash}{path}?{query}"


def service_for(url: str, address: str) -> "NotifyBase | None":
    from apprise import Apprise, AppriseAsset  # slow to load, and most networks never need it

    for library in ("apprise", "urllib3"):  # they log addresses and passwords
        logging.getLogger(library).propagate = False
        logging.getLogger(library).handlers = [logging.NullHandler()]
    # With a deadline, Apprise would queue every channel on one small pool. Its sockets still time out.
    asset = AppriseAsset(app_id="Rappel", app_desc="Rappel", service_timeout=0, image_path_mask=False)
    asset.app_url = asset.image_url_mask = asset.image_url_logo = ""  # or phones fetch Apprise's logo
    return Apprise.instantiate(with_safe_defaults(filled(url, address)), asset=asset)


def is_understood(channel: FallbackChannel) -> bool:
    """Return whether Apprise can read the channel's URLs, without contacting anything."""
    urls = filter(None, (channel.url, channel.emergency_url))
    return all(service_for(url.get_secret_value(), SAMPLES[channel.blank]) is not None for url in urls)


def fitted(letter: Letter, room: int) -> str:
    """Return the first message, which holds the link."""
    return messages(letter, room)[0]


def send(channel: FallbackChannel, letter: Letter) -> bool:
    from apprise import Apprise, NotifyFormat, NotifyType

    url = (letter.emergency and channel.emergency_url) or channel.url
    service = service_for(url.get_secret_value(), letter.address)
    if service is None:
        log.error("Apprise does not understand the URL of channel %s", letter.channel)
        return False
    bodies = messages(letter, channel.longest or service.body_maxlen)
    title = cut(" ".join(letter.title.split()), service.title_maxlen) if service.title_maxlen > 0 else ""
    if channel.spoken:  # a voice would read out each sign's name, and the title twice; and it rings once
        title = ""
        bodies = [SIGNS.sub("", "\n".join(bodies))]
    kind = NotifyType.FAILURE if letter.emergency else NotifyType.WARNING
    accepted = all(Apprise(service).notify(one, title, kind, body_format=NotifyFormat.TEXT) for one in bodies)
    if not accepted:
        log.warning("Channel %s did not accept a message", letter.channel)
    return accepted


class AppriseCarrier:
    """Sends letters on threads of its own, so that a service that hangs holds up nothing else."""

    def __init__(self, channels: Mapping[str, FallbackChannel]) -> None:
        self._channels = channels
        most = sum(channel.at_once + EMERGENCY_EXTRA for channel in channels.values())
        self._threads = ThreadPoolExecutor(most or 1, "fallback")

    async def __call__(self, letter: Letter) -> bool:
        channel = self._channels[letter.channel]
        return await asyncio.get_running_loop().run_in_executor(self._threads, send, channel, letter)
