"""An invitation, from the link in the officer's chat to the newcomer's first callout."""

import re
from urllib.parse import parse_qs, urlsplit

import pytest

from bot.practice.simulator.world import BOT
from tests.harness.stories import call_out


def made_link(officer, name):
    officer.say(f"/invite {name}")
    officer.press("Make the link")
    link = re.search(r"https://\S+", officer.expect("?start=").text)[0]
    officer.expect("Scan this")
    return link


def open_link(phone, link):
    """Do as Telegram does: it sends /start with the link's payload, if that is one that it accepts."""
    address = urlsplit(link)
    (payload,) = parse_qs(address.query)["start"]
    assert (address.netloc, address.path) == ("t.me", f"/{BOT['username']}")
    assert re.fullmatch(r"[A-Za-z0-9_-]{1,64}", payload)
    return phone.say(f"/start {payload}")


@pytest.mark.parametrize(
    ("language", "welcome", "skip", "question"),
    [("en", "Welcome to Rappel", "Skip", "Can you go?"), ("fr", "Bienvenue dans Rappel", "Passer", "[Oui]")],
)
def test_someone_who_never_wrote_to_the_bot_joins_and_is_paged(net, admin, language, welcome, skip, question):
    link, noa = made_link(admin, "Noa Neuf"), net.stranger("noa_phone", language)
    noa.chat.refusal = "bot can't initiate conversation with a user"
    with net.bot_down():
        start = open_link(noa, link)
        net.skip("10m")
    noa.expect(welcome, "Noa Neuf")
    noa.press(skip)
    admin.expect("Noa Neuf has joined")
    assert noa.menu[0] == "mayday"
    noa.ignore()
    noa.react(start)
    noa.expect_nothing()

    open_link(noa, link)
    assert noa.ignore() and not admin.unread, "a second tap on the link enrols nobody again"
    thief = net.stranger("Someone Else")
    open_link(thief, link)
    (refusal,) = thief.ignore()
    assert "Welcome" not in refusal.text

    call_out(admin)
    noa.expect(question)
    thief.expect_nothing()
    admin.ignore()
