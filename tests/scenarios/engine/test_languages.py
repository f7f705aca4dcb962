"""Each reader gets their own language."""

import pytest

from bot.handlers.menus import TOPICS
from bot.handlers.registry import all_commands
from tests.harness.stories import REQUEST, call_out


def test_one_request_reads_in_each_desks_language_with_its_own_dates(net):
    cso, cog = net.member("Sam", "cso"), net.member("Gilles", "cog", language="fr")
    cso.say(REQUEST.format(number=12))
    cso.press("Send the request")
    cso.expect("When: Dec 22, 07:00", "Asked for 12 on foot")
    cog.expect(
        "Demande à transmettre : 12 à pied",
        "Quand : 22 déc., 7 h 00",
        "Demande : 12 à pied",
        "[Transmettre sous",
    )


def test_a_change_of_language_changes_menus_keys_and_cards(net):
    officer, ana = net.member("Alex", "alert_officer"), net.member("Ana")
    call_out(officer)
    ana.say("/arrived")
    assert ana.menu[0] == "mayday" and "yes" in ana.menu and "callout" not in ana.menu
    assert "callout" in officer.menu
    net.ignore(officer, ana)
    ana.say("/Langue")
    ana.press("Français")
    ana.expect("Je vous écrirai en français")
    assert "oui" in ana.menu and "🆘 Besoin d’aide" in ana.keys
    ana.say("/État")
    ana.expect("Vous êtes sur place")


def test_a_network_can_rename_its_roles(net):
    net.configure(role_names={"cog": {"fr": "Centre provincial", "en": "Provincial centre"}})
    cso, _cog = net.member("Sam", "cso"), net.member("Gil", "cog")
    cso.say(REQUEST.format(number=1))
    cso.expect("Provincial centre: Gil")


@pytest.mark.parametrize("language", ["fr", "en"])
def test_every_command_answers_under_both_its_names_when_nothing_is_going_on(net, language):
    admin = net.member("Ada", "admin", language=language)
    net.start()
    for command in all_commands():
        for name in {command.english, command.french} - {"mayday"}:
            admin.say(f"/{name.upper()}")
            replies = admin.ignore()
            assert replies and "/help" not in replies[0].text[:40], name
            admin.say("/cancel")
            admin.ignore()
    admin.say("/nonsense")
    admin.expect("/help" if language == "en" else "/aide")


def test_the_help_has_a_place_for_every_command_and_shows_only_mine(net):
    ana = net.member("Ana")
    ana.say("/help")
    assert "/callout" not in ana.expect("Safety\n/mayday", "Responding\n/yes").text
    assert sorted(" ".join(names for _heading, names in TOPICS).split()) == sorted(
        one.english for one in all_commands()
    )


def test_a_stranger_learns_nothing_and_pages_nobody(net):
    officer, stranger = net.member("Alex", "alert_officer"), net.stranger("Stan", "fr")
    net.member("Ana")
    call_out(officer)
    net.ignore(officer, "Ana")
    for text in (
        "/start",
        "/status",
        "/callout 333 fire",
        "/page 418 555-0100",
        "/arrived",
        "/help",
        "hello",
    ):
        stranger.say(text)
        stranger.expect("Ce robot sert les membres")
    stranger.say("MAYDAY")
    stranger.expect("Faites le 9-1-1")
    for data in ("c.board:1", "c.answer::1:yes", "m.declare:", "do:status", "page:1"):
        assert "2026" not in stranger.forge(data)
    assert not stranger.menu
