"""Only Telegram's own JSON is a verdict. Anything that a proxy answers is tried again."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bot.channels.proxy_detection import NotFromTelegram, verdict
from db.models import Attachment
from tests.harness.outages import PROXY_ANSWERS, proxy
from tests.harness.stories import on_scene

JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.text(max_size=3),
    lambda inner: (
        st.lists(inner, max_size=2)
        | st.dictionaries(st.sampled_from(["result", "description", "error_code", "parameters"]), inner)
    ),
)


@given(JSON, st.integers(200, 599), st.sampled_from(["getupdates", "sendmessage", "getme", "setwebhook"]))
def test_an_answer_without_telegrams_envelope_is_never_a_verdict(answer, status, method):
    with pytest.raises(NotFromTelegram):
        verdict(method, status, json.dumps(answer).encode())


@pytest.mark.parametrize("method", ["getme", "getupdates"])
def test_the_bot_starts_behind_a_proxy_that_answers_anything(net, method, caplog):
    ana = net.member("Ana")
    left = proxy(net, method)
    ana.say("/status")
    for _answer in PROXY_ANSWERS:
        net.skip("5s")
    assert not left
    ana.expect("Nothing waits on you")
    assert "something that is not Telegram" in caplog.text


def test_a_mayday_outlasts_every_answer_of_a_proxy(net):
    team = on_scene(net, 1)
    left = proxy(net, "sendmessage", to=team.chief)
    team.members[0].say("MAYDAY")
    assert not left
    team.chief.expect("MAYDAY: Member 001", "[Acknowledge")
    assert not any("Chris Chief" in one.text and "reach" in one.text for one in team.officer.unread)
    net.ignore(team.chief, *team.members)


def test_an_edit_and_a_tap_outlast_them_too(net):
    team = on_scene(net, 1)
    board, left = team.officer.sees("Board:", "On scene 2"), proxy(net, "editmessagetext", to=team.officer)
    team.members[0].say("/leaving")
    assert not left and "On scene 1" in board.text
    proxy(net, "answercallbackquery")
    team.members[0].forge("no.such.button")
    team.members[0].expect("no longer works")
    net.ignore(team.officer, *team.members)


@pytest.mark.parametrize("method", ["getfile", "download"])
def test_a_proxys_page_is_never_kept_as_a_photo(net, method):
    team = on_scene(net, 1)
    left = proxy(net, method)
    team.members[0].send_file("photo", "MAYDAY")
    team.chief.press("Acknowledge")
    net.skip(f"{30 * len(PROXY_ANSWERS)}s")
    assert not left
    assert net.look(lambda work: [one.content for one in work.all(Attachment)]) == [b"invented"]
    net.ignore(team.officer, team.chief, *team.members)


def test_the_bot_polls_when_a_proxy_answers_for_its_webhook(net, caplog):
    net.configure(webhook=True, public_url="https://rappel.example.org")
    ana = net.member("Ana")
    proxy(net, "setwebhook")
    ana.say("/status")
    ana.expect("Nothing waits on you")
    ana.say("/status")
    ana.expect("Nothing waits on you")
    assert "The webhook does not work" in caplog.text
