"""`rappel keys` and `rappel link`, beside a bot that runs."""

import pytest
from typer.testing import CliRunner

from bot.cli import console, live_board
from tests.harness.browsing import Browser, serve_pages


@pytest.fixture
def rappel(net, monkeypatch, tmp_path):
    serve_pages(net)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(console, "Clock", lambda: net.clock)
    settings = net.rig.settings
    variables = {"RAPPEL_DATABASE_URL": settings.database, "RAPPEL_HTTP_PORT": str(settings.http_port)}
    return lambda *arguments: CliRunner().invoke(
        live_board.app, arguments, env=variables | {"RAPPEL_LANGUAGE": "en"}
    )


def test_keys_are_made_listed_and_revoked_and_members_get_their_way_in(net, rappel):
    net.member("Émilie Côté", "dispatcher")
    net.member("Sam Patel", linked=False)
    net.start()
    browser = Browser(net)
    screen = rappel("keys", "add", "Hall", "--screen").stdout.strip()
    assert browser.get(screen).status_code == 200
    assert rappel("keys", "list").stdout == "1 · Wall link · Hall · until Jan 20, 14:00\n"
    assert rappel("keys", "revoke", "1").stdout == "Wall link revoked: Hall\n"
    assert browser.get(screen).status_code == 401
    assert rappel("keys", "revoke", "1").exit_code == 1

    assert "Send a callout" in browser.sign_in(rappel("link", "emilie cote").stdout.strip()).text
    assert browser.sign_in(rappel("link", "Sam Patel").stdout.strip()).url.path == "/desk"
    assert browser.get("/board").status_code == 403
    unknown = rappel("link", "Nobody")
    assert (unknown.exit_code, unknown.stdout) == (1, "") and "Nobody" in unknown.stderr
