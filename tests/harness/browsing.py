"""A member's browser, without a screen."""

import re
import socket

import httpx

PATIENCE_MILLISECONDS = 120_000  # against a hang; nothing is timed


def serve_pages(net):
    """Call it before the bot starts, or restart it."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        net.configure(http_port=probe.getsockname()[1])
    net.rig.with_pages = True
    net._store.settings = net.rig.settings  # so that `look` makes links to the same port


def link_in(message):
    return re.search(r"http://127\.0\.0\.1:\S+", message.text)[0]


class Browser(httpx.Client):
    def __init__(self, net):
        transport = httpx.HTTPTransport(retries=6, verify=False)  # the pages come up just after the bot
        super().__init__(
            base_url=net.rig.settings.site_url, follow_redirects=True, transport=transport, timeout=120
        )

    def sign_in(self, link):
        """Gives the page that the link leads to, and keeps the token that its changes need."""
        assert self.get(link).status_code == 200
        page = self.post(link)
        if token := re.search(r'data-token="(\w+)"', page.text):
            self.headers["x-rappel-token"] = token[1]
        return page
